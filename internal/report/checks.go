package report

import (
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

// A Status is what came of a check. Only [Passed] vouches for anything.
type Status string

// The statuses.
const (
	Passed  Status = "passed"
	Failed  Status = "failed"
	NotMade Status = "not made"
)

// A Check is one reason to trust or doubt a result.
type Check struct {
	Name   string `json:"name"`
	Status Status `json:"status"`
	// warnings say what is wrong and what to do. Only a check that passed has none.
	warnings []string
}

// Warnings say what is wrong and what to do.
func (c Check) Warnings() []string { return slices.Clone(c.warnings) }

func passed(name string) Check { return Check{Name: name, Status: Passed} }

func failed(name string, warnings ...string) Check { return Check{name, Failed, warnings} }

func notMade(name, reason string) Check {
	return Check{name, NotMade, []string{fmt.Sprintf("the check of %s could not be made: %s", name, reason)}}
}

// Checks are all that were due, whether or not they could be made.
type Checks []Check

// ChecksOf checks a finished run: its data, its computation and its model's fit.
// Every warning about a run comes from here.
func ChecksOf(run *runstore.Run) Checks { return ChecksFor(run, forecast.Long) }

// ChecksFor is [ChecksOf] with the value at risk of either side.
func ChecksFor(run *runstore.Run, side forecast.Side) Checks {
	return slices.Concat(Checks{checkData(run.Data)}, methodChecks(run), checkRegressorScales(run), checkPosterior(run), checkForecasts(run, side))
}

// methodChecks are those of the computation, and those that the run's release or filter could not make.
func methodChecks(run *runstore.Run) Checks {
	return slices.Concat(ComputationChecks(run), checkAge(run), checkFilter(run.Settings.Filter))
}

// Warnings are those of [ChecksOf].
func Warnings(run *runstore.Run) []string { return ChecksOf(run).Warnings() }

// ComputationChecks ask whether the draws are those of the posterior. A run has
// converged if all of them passed.
func ComputationChecks(run *runstore.Run) Checks {
	if run.Command == runstore.Learn {
		return checkLearner(run)
	}
	return checkSampler(run)
}

const dataCheck = "the data"

func checkData(data runstore.Data) Check {
	if len(data.Warnings) > 0 {
		return failed(dataCheck, data.Warnings...)
	}
	return passed(dataCheck)
}

// checkFilter speaks of the filters whose error nothing measures. Chains can
// converge on such a likelihood, but it need not be the model's.
func checkFilter(filter string) Checks {
	if filter != "paper" && filter != "smooth" {
		return nil
	}
	return Checks{notMade("the filter's error", "--filter "+filter+" has no measure of it. Compare with a run by --filter dnf")}
}

// Passed reports whether every check was made and found no fault.
func (checks Checks) Passed() bool { return len(checks.Unpassed()) == 0 }

// Unpassed names the checks that failed or could not be made.
func (checks Checks) Unpassed() (names []string) {
	for _, c := range checks {
		if c.Status != Passed {
			names = append(names, c.Name)
		}
	}
	return names
}

// Warnings is empty, but not nil, if all the checks passed.
func (checks Checks) Warnings() []string {
	warnings := []string{}
	for _, c := range checks {
		warnings = append(warnings, c.warnings...)
	}
	return warnings
}

// Table has a row for each check.
func (checks Checks) Table() Table {
	t := Table{Header: []string{"check of", "result"}, TextColumns: 2}
	for _, c := range checks {
		t.Add(c.Name, string(c.Status))
	}
	return t
}
