package report

import (
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
)

// A VarianceSwap is the volatility that a strip of all the options of a maturity pays for: the model's VIX.
type VarianceSwap struct {
	Days       float64         `json:"days"`
	Volatility jsonfloat.Value `json:"volatility"`
}

// A TermPoint is one maturity of the term structure. Fitted is nil without a fit, and Market where nothing is quoted.
type TermPoint struct {
	Days         float64 `json:"days"`
	Extrapolated bool    `json:"extrapolated"`
	History      Levels  `json:"history"`
	Fitted       *Levels `json:"fitted"`
	Market       *Levels `json:"market"`
}

// Levels are the implied volatility at the forward, and that of a [VarianceSwap].
type Levels struct {
	AtTheMoney   jsonfloat.Value `json:"at_the_money"`
	VarianceSwap jsonfloat.Value `json:"variance_swap"`
}

// A TermCurve is one source's levels, which are nil at maturities that it lacks.
type TermCurve struct {
	Name   string
	Levels []*Levels
}

// StartName is what the model is called before any fit to quotes.
func (s Smiles) StartName() string {
	switch {
	case s.Market != nil:
		return s.Market.StartName()
	case s.Source == "":
		return "given"
	}
	return "history"
}

// TermCurves are the model's, and with quotes the fit's and the market's.
func (s Smiles) TermCurves() []TermCurve {
	curves := []TermCurve{{Name: s.StartName()}, {Name: "fitted"}, {Name: "market"}}
	for _, p := range s.Term {
		for i, levels := range []*Levels{&p.History, p.Fitted, p.Market} {
			curves[i].Levels = append(curves[i].Levels, levels)
		}
	}
	return slices.DeleteFunc(curves, func(c TermCurve) bool {
		return !slices.ContainsFunc(c.Levels, func(l *Levels) bool { return l != nil })
	})
}

// extrapolatedNote explains [daysLabel].
const extrapolatedNote = "* marks a maturity beyond the last that is quoted, whose figures are extrapolated."

func daysLabel(days float64, isExtrapolated bool) string {
	if isExtrapolated {
		return fmt.Sprintf("%.6g*", days)
	}
	return fmt.Sprintf("%.6g", days)
}

// TermSection has a row for each maturity.
func (s Smiles) TermSection() Text {
	t, curves := Table{Header: []string{"days"}}, s.TermCurves()
	for _, figure := range []string{"ATM", "swap"} {
		for _, c := range curves {
			t.Header = append(t.Header, figure+", "+c.Name)
		}
	}
	for i, p := range s.Term {
		var atTheMoney, swaps []string
		for _, c := range curves {
			levels := Levels{jsonfloat.Missing(), jsonfloat.Missing()}
			if c.Levels[i] != nil {
				levels = *c.Levels[i]
			}
			atTheMoney, swaps = append(atTheMoney, percent(levels.AtTheMoney, 1)), append(swaps, percent(levels.VarianceSwap, 1))
		}
		t.Add(slices.Concat([]string{daysLabel(p.Days, p.Extrapolated)}, atTheMoney, swaps)...)
	}
	section := Text{"The term structure, % a year", t, []string{"ATM is the implied volatility at the forward. The variance swap's rate is made as the VIX is, from options of all strikes."}}
	if s.HasSeveralDates() {
		section.Heading += ", on " + s.Scenarios[0].Date
	}
	if slices.ContainsFunc(s.Term, func(p TermPoint) bool { return p.Extrapolated }) {
		section.Lines = append(section.Lines, extrapolatedNote)
	}
	return section
}
