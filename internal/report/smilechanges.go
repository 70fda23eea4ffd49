package report

import (
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
)

// SetAgainst fills in the change of each volatility from that of a scenario with the same strikes and maturities.
func (s *Scenario) SetAgainst(base Scenario) {
	s.Against = base.Name
	for i := range s.Points {
		s.Points[i].IVChange = s.Points[i].IV - base.Points[i].IV
	}
}

// Base returns the scenario that another is set against, if there is one.
func (s Smiles) Base(of Scenario) (base Scenario, found bool) {
	i := slices.IndexFunc(s.Scenarios, func(other Scenario) bool { return other.Name == of.Against })
	if i < 0 {
		return base, false
	}
	return s.Scenarios[i], true
}

// HasSeveralDates reports whether the scenarios differ in their date.
func (s Smiles) HasSeveralDates() bool {
	return slices.ContainsFunc(s.Scenarios, func(other Scenario) bool { return other.Date != s.Scenarios[0].Date })
}

// Label is a scenario's name, without its date if all have the same.
func (s Smiles) Label(of Scenario) string {
	if s.HasSeveralDates() {
		return of.Name
	}
	return of.Label
}

// below is the implied volatility 10% below the spot.
func (r Ratios) below() jsonfloat.Value { return r.AtSpot * r.Predictive[1] }

// Points writes a change of volatility in percentage points.
func Points(change jsonfloat.Value) string { return signed(rounded(change, 1)) }

// Moving lists the scenarios but for the what-ifs that change no smile.
func (s Smiles) Moving() []Scenario {
	return slices.DeleteFunc(slices.Clone(s.Scenarios), func(scenario Scenario) bool { return scenario.KeepsSmile })
}

// Overview has a row for each scenario and maturity, with the volatility at the spot, 10% below it, and of a variance swap.
func (s Smiles) Overview() Text {
	t := Table{Header: []string{"scenario", "days", "at the spot", "10% below", "variance swap"}, TextColumns: 1}
	figures := func(of Scenario, m int) []jsonfloat.Value {
		return []jsonfloat.Value{of.Ratios[m].AtSpot, of.Ratios[m].below(), of.VarianceSwaps[m].Volatility}
	}
	for _, scenario := range s.Moving() {
		base, hasBase := s.Base(scenario)
		for m, r := range scenario.Ratios {
			row := []string{s.Label(scenario), daysLabel(r.Days, r.Extrapolated)}
			for i, figure := range figures(scenario, m) {
				cell := percent(figure, 1)
				if hasBase {
					cell += " (" + Points(figure-figures(base, m)[i]) + ")"
				}
				row = append(row, cell)
			}
			t.Add(row...)
		}
	}
	overview := Text{"Implied volatility, % a year", t, s.extrapolation()}
	switch {
	case s.HasSeveralDates():
		overview.Lines = append(overview.Lines, "In brackets is the change, in points: of a date from the first date, and of a what-if from its own date.")
	case len(s.Moving()) > 1:
		overview.Lines = append(overview.Lines, "In brackets is the change, in points, from the unchanged smile.")
	}
	return overview
}

// Changes has a row for each strike, and for each maturity a scenario's volatility and its change.
func (s Smiles) Changes(scenario Scenario) Table {
	t := Table{Header: []string{"strike"}}
	for _, r := range scenario.Ratios {
		days := daysLabel(r.Days, r.Extrapolated)
		t.Header = append(t.Header, days+" days, %", "change at "+days)
	}
	strikes := len(scenario.Points) / len(scenario.Ratios)
	for k := range strikes {
		row := []string{fmt.Sprintf("%.8g", scenario.Points[k].Strike)}
		for m := range scenario.Ratios {
			p := scenario.Points[m*strikes+k]
			row = append(row, percent(p.IV, 1), Points(p.IVChange))
		}
		t.Add(row...)
	}
	return t
}
