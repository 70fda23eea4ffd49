package report

import "github.com/jumpvol/jumpvol/internal/runstore"

// Summary is the table of a finished run of either kind.
func Summary(run *runstore.Run) Section {
	if run.Command == runstore.Learn {
		return NewLearning(run)
	}
	return NewPosterior(run)
}

// Warnings are the doubts about a finished run of either kind.
func Warnings(run *runstore.Run) []string {
	if run.Command == runstore.Learn {
		return NewLearning(run).Warnings
	}
	return NewPosterior(run).Warnings
}
