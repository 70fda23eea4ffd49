package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
)

// significance is the p-value below which a difference is beyond chance.
const significance = 0.05

// judgeRisks says whether each run's value at risk and expected shortfall pass.
func (s Scores) judgeRisks() string {
	var sentences []string
	for _, m := range s.Models {
		if !m.IsBaseline {
			sentences = append(sentences, fmt.Sprintf("The VaR and ES of %s %s.", m.Name, m.record.outcome()))
		}
	}
	return strings.Join(sentences, " ")
}

// judge sets the best run against the best baseline.
func (s Scores) judge() (winner string, decisive bool, verdict string) {
	runs, baseline := s.ranked(false), s.ranked(true)[0]
	best := runs[0]
	d := best.Against(baseline.Name)
	runName, baselineName := "the run", "the best baseline, "+baseline.Name+","
	if len(runs) > 1 {
		runName = "the best run, " + best.Name + ","
	}
	winner, ahead, behind, threshold := baseline.Name, baselineName, runName, significance
	if d.Difference > 0 {
		// The best of several runs has had several tries, so Bonferroni's bound applies.
		winner, ahead, behind, threshold = best.Name, runName, baselineName, significance/float64(len(runs))
	}
	decisive = float64(d.PValue) < threshold
	lead := fmt.Sprintf("%s is ahead of %s by %.1f nats", ahead, behind, math.Abs(float64(d.Difference)))
	switch {
	case !d.PValue.Exists():
		verdict = fmt.Sprintf("No winner can be named: %s, but the %s are too few to test that.", lead, s.Span().Plural())
	case decisive:
		verdict = fmt.Sprintf("The winner is %s: %s, which is beyond chance (%s).", winner, lead, pClause(d.PValue))
	case d.PValue < significance:
		verdict = fmt.Sprintf("No clear winner: %s, which is within chance for the best of %d runs (%s).", lead, len(runs), pClause(d.PValue))
	default:
		verdict = fmt.Sprintf("No clear winner: %s, which is within chance (%s).", lead, pClause(d.PValue))
	}
	if len(runs) > 1 && d.PValue.Exists() {
		second := best.Against(runs[1].Name)
		side := "within"
		if second.PValue < significance {
			side = "beyond"
		}
		verdict += fmt.Sprintf(" Among the runs, %s leads %s by %.1f nats, which is %s chance (%s).", best.Name, second.Against, second.Difference, side, pClause(second.PValue))
	}
	return winner, decisive, verdict
}

const leastShownP = 0.001

// PValue writes a p-value for a table.
func PValue(p jsonfloat.Value) string {
	if p < leastShownP {
		return fmt.Sprint("<", leastShownP)
	}
	return Fixed(float64(p), 3)
}

func pClause(p jsonfloat.Value) string {
	if p < leastShownP {
		return fmt.Sprint("p < ", leastShownP)
	}
	return "p = " + PValue(p)
}
