package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

// Trust is what a run's checks mean for a reader who is no statistician.
type Trust struct {
	// IsSound says that the data and the computation passed all their checks. The model may still fit badly.
	IsSound bool
	// Findings has a sentence for each kind of check that did not pass.
	Findings []string
}

// TrustOf reads the checks of a run, which are those of [ChecksOf].
func TrustOf(run *runstore.Run, checks Checks) Trust {
	return trustOf(checks, methodChecks(run).Unpassed())
}

func trustOf(checks Checks, ofComputation []string) Trust {
	t := Trust{IsSound: true}
	var unmade, others []string
	for _, c := range checks {
		isBasic := c.Name == dataCheck || slices.Contains(ofComputation, c.Name)
		if isBasic && c.Status != Passed {
			t.IsSound = false
		}
		switch {
		case c.Status == Passed:
		case c.Status == NotMade:
			unmade = AppendNew(unmade, c.Name)
		case c.Name == dataCheck:
			t.Findings = AppendNew(t.Findings, "The data look doubtful, and every figure rests on them.")
		case isBasic:
			t.Findings = AppendNew(t.Findings, "The computation failed a check, so any figure may be wrong.")
		case c.Name == riskCheck:
			t.Findings = AppendNew(t.Findings, "The value at risk fails a test against the losses that followed, so the true risk may differ from what is shown.")
		case c.Name == jumpsCheck:
			t.Findings = AppendNew(t.Findings, "What the model calls jumps says nothing about crashes.")
		default:
			others = AppendNew(others, c.Name)
		}
	}
	if others != nil {
		t.Findings = append(t.Findings, "A check found fault with "+strings.Join(others, ", and with ")+".")
	}
	if unmade != nil {
		t.Findings = append(t.Findings, "Nothing vouches for "+strings.Join(unmade, ", or for ")+": that check could not be made.")
	}
	return t
}

// FoundSmallJumps reports whether the jumps are no larger than an ordinary return.
func (checks Checks) FoundSmallJumps() bool {
	return slices.ContainsFunc(checks, func(c Check) bool { return c.Name == jumpsCheck && c.Status == Failed })
}

// JumpsInWords gives a figure of a few words for the jumps that a run found, and the sentences that explain it.
// The checks are those of [ChecksOf]. The states may be nil.
func JumpsInWords(run *runstore.Run, checks Checks, states []forecast.Day) (figure, text string) {
	const setsUsed, daysNamed = 400, 3
	period := periodOfRun(run)
	i := slices.IndexFunc(checks, func(c Check) bool { return c.Name == jumpsCheck })
	m := run.Prior.Model()
	switch {
	case m.IsAbsent() || i >= 0 && checks[i].Status == NotMade:
		return "unknown", "The size of the jumps could not be measured."
	case m.Example().MeanIntensity() == 0:
		return "not modelled", "This model has no jumps, so it cannot find any."
	}
	j := jumpsOf(run, run.Prior.Sets(run.FinalDraws().Spaced(setsUsed)))
	switch {
	case checks.FoundSmallJumps():
		return "only small", j.smallInWords(period)
	case j.perYear == 0:
		return "not modelled", "The rate of jumps is held at zero, so the model cannot find any."
	case states == nil || i < 0 || math.IsNaN(j.size):
		return "unknown", "The jumps could not be worked out."
	}
	var days []int
	for t, state := range states {
		if state.JumpProbability > 0.5 {
			days = append(days, t)
		}
	}
	expected := fmt.Sprintf("The model expects about %s a year, typically of %s%%.", twoDigits(j.perYear), twoDigits(100*j.size))
	if len(days) == 0 {
		return "none", fmt.Sprintf("No %s is more likely than not to have had one. %s With none seen, that owes much to the prior.", period, expected)
	}
	returns := run.Series.Returns
	slices.SortStableFunc(days, func(a, b int) int { return cmp.Compare(math.Abs(returns[b]), math.Abs(returns[a])) })
	var largest []string
	for _, t := range days[:min(daysNamed, len(days))] {
		largest = append(largest, fmt.Sprintf("%s on %s", PriceMove(returns[t]), DayName(run, t)))
	}
	return counted(len(days), string(period)), fmt.Sprintf("On each, a jump is more likely than not. Largest price moves: %s. %s", strings.Join(largest, ", "), expected)
}

// smallInWords also says how much of the risk such jumps carry, since many of them can rival the volatility.
func (j jumps) smallInWords(period Period) string {
	return fmt.Sprintf("The model's jumps are the size of an ordinary %s's move or less. They are not crashes, so none is listed. "+
		"Together they have a volatility of about %s%%, which the figure for volatility leaves out.", period, twoDigits(100*j.size*math.Sqrt(j.perYear)))
}

// PriceMove writes a log return as the change of the price.
func PriceMove(logReturn float64) string {
	return strings.Replace(fmt.Sprintf("%+.1f%%", 100*math.Expm1(logReturn)), "-", "−", 1)
}

// DayName is a day's date, or in an undated series the number of its return.
func DayName(run *runstore.Run, day int) string {
	if run.Series.Dates == nil {
		return "return " + run.Series.Label(day)
	}
	return run.Series.Label(day)
}
