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

// Overview has a row for each scenario and maturity, with the volatility at the spot and 10% below it.
func (s Smiles) Overview() Table {
	t := Table{Header: []string{"scenario", "days", "at the spot", "10% below"}, TextColumns: 1}
	for _, scenario := range s.Scenarios {
		base, hasBase := s.Base(scenario)
		for m, r := range scenario.Ratios {
			atSpot, below := percent(r.AtSpot, 1), percent(r.below(), 1)
			if hasBase {
				atSpot += " (" + Points(r.AtSpot-base.Ratios[m].AtSpot) + ")"
				below += " (" + Points(r.below()-base.Ratios[m].below()) + ")"
			}
			t.Add(s.Label(scenario), fmt.Sprint(r.Days), atSpot, below)
		}
	}
	return t
}

// Changes has a row for each strike, and for each maturity a scenario's volatility and its change.
func (s Smiles) Changes(scenario Scenario) Table {
	t := Table{Header: []string{"strike, % of the spot"}}
	for _, r := range scenario.Ratios {
		t.Header = append(t.Header, fmt.Sprintf("%g days, %%", r.Days), fmt.Sprintf("%g days, change", r.Days))
	}
	strikes := len(scenario.Points) / len(scenario.Ratios)
	for k := range strikes {
		row := []string{fmt.Sprintf("%.4g", 100*scenario.Points[k].Strike/s.Spot)}
		for m := range scenario.Ratios {
			p := scenario.Points[m*strikes+k]
			row = append(row, percent(p.IV, 1), Points(p.IVChange))
		}
		t.Add(row...)
	}
	return t
}
