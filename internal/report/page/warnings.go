package page

import (
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/internal/report"
)

// A runWarning is one run's warning, split into the words that name the fault and the sentences that follow.
type runWarning struct {
	run, whole, fault string
	sentences         []string
}

func split(run, warning string) runWarning {
	sentences := strings.Split(warning, ". ")
	fault, details, hasDetails := strings.Cut(sentences[0], ": ")
	if !hasDetails {
		return runWarning{run, warning, fault, sentences[1:]}
	}
	sentences[0] = details
	return runWarning{run, warning, fault, sentences}
}

// condensed gives each fault once, after the names of the runs that have it, though their figures differ.
// What the runs' warnings share is said once, and the rest run by run.
func condensed(subjects []Subject) (warnings []string) {
	var faults []string
	groups := map[string][]runWarning{}
	for _, s := range subjects {
		for _, warning := range s.allWarnings() {
			r := split(s.Name(), warning)
			faults = report.AppendNew(faults, r.fault)
			groups[r.fault] = append(groups[r.fault], r)
		}
	}
	for _, fault := range faults {
		warnings = append(warnings, condense(groups[fault])...)
	}
	return warnings
}

func condense(group []runWarning) []string {
	var runs, wholes []string
	for _, r := range group {
		runs = report.AppendNew(runs, r.run)
		wholes = report.AppendNew(wholes, r.whole)
	}
	names := strings.Join(runs, ", ") + ": "
	if len(wholes) == 1 || len(runs) == 1 {
		for i := range wholes {
			wholes[i] = names + wholes[i]
		}
		return wholes
	}
	isShared := func(sentence string) bool {
		return !slices.ContainsFunc(group, func(r runWarning) bool { return !slices.Contains(r.sentences, sentence) })
	}
	text := []string{names + group[0].fault}
	for _, r := range group {
		if own := slices.DeleteFunc(slices.Clone(r.sentences), isShared); len(own) > 0 {
			text = append(text, "For "+r.run+": "+strings.Join(own, ". "))
		}
	}
	shared := slices.DeleteFunc(slices.Clone(group[0].sentences), func(sentence string) bool { return !isShared(sentence) })
	if len(shared) > 0 {
		text = append(text, "For each: "+strings.Join(shared, ". "))
	}
	return []string{strings.Join(text, ".\n")}
}
