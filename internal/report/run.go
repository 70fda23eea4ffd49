package report

import (
	"strings"

	"github.com/jumpvol/jumpvol/internal/runstore"
)

// Summary is the table of a finished run of either kind.
func Summary(run *runstore.Run) Section {
	if run.Command == runstore.Learn {
		return NewLearning(run)
	}
	return NewPosterior(run)
}

// WarningsOfAll lists the runs' warnings, each once. With several runs, each
// warning begins with the folders of those that have it.
func WarningsOfAll(runs []*runstore.Run) []string {
	var each [][]string
	for _, run := range runs {
		each = append(each, Warnings(run))
	}
	return MergeWarnings(runs, each)
}

// MergeWarnings is [WarningsOfAll] for any warnings, given a list for each run.
func MergeWarnings(runs []*runstore.Run, each [][]string) []string {
	if len(runs) == 1 {
		return each[0]
	}
	warnings, dirs := []string{}, map[string][]string{}
	for i, run := range runs {
		for _, warning := range each[i] {
			warnings = AppendNew(warnings, warning)
			dirs[warning] = append(dirs[warning], run.Name())
		}
	}
	for i, warning := range warnings {
		warnings[i] = strings.Join(dirs[warning], ", ") + ": " + warning
	}
	return warnings
}
