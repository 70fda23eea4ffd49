package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
)

// A Book is positions in options, valued in each scenario of one date. The first scenario is the unchanged one.
type Book struct {
	Date      string         `json:"date"`
	Positions []Position     `json:"positions"`
	Scenarios []BookScenario `json:"scenarios"`
	Ladder    []Rung         `json:"ladder,omitempty"`
	// Expired counts the positions that were left out as such, and Skipped the rows that held none.
	Expired int `json:"expired"`
	Skipped int `json:"skipped_rows"`
}

// A Position is a holding as it was read. Its expiry is empty if it was given in days.
type Position struct {
	Type       string  `json:"type"`
	Strike     float64 `json:"strike"`
	Expiry     string  `json:"expiry"`
	Days       float64 `json:"days"`
	Quantity   float64 `json:"quantity"`
	Multiplier float64 `json:"multiplier"`
	// Style is empty but for an option.
	Style string `json:"style"`
	// ModelPrice is for one unit of the underlying. If the position is quoted, it starts from Quote, which is Gap more.
	ModelPrice float64         `json:"model_price"`
	Quote      jsonfloat.Value `json:"quote"`
	Gap        jsonfloat.Value `json:"gap"`
	// Extrapolated says that it expires after the last quoted maturity.
	Extrapolated bool `json:"extrapolated"`
}

// name is short, as in "-50 put 2100".
func (p Position) name() string {
	if p.Style == "" {
		return fmt.Sprintf("%+.10g %s", p.Quantity, p.Type)
	}
	return fmt.Sprintf("%+.10g %s %.8g", p.Quantity, p.Type, p.Strike)
}

func (p Position) daysLabel() string {
	if p.Days == 0 {
		return ""
	}
	return daysLabel(p.Days, p.Extrapolated)
}

// Greeks are the first and the second derivative of a value in the spot, and its
// change for a point more of every implied volatility, and for a calendar day that passes.
type Greeks struct {
	Delta float64 `json:"delta"`
	Gamma float64 `json:"gamma"`
	Vega  float64 `json:"vega"`
	Theta float64 `json:"theta"`
}

var greekNames = []string{"delta", "gamma", "vega", "theta"}

func (g Greeks) values() []float64 { return []float64{g.Delta, g.Gamma, g.Vega, g.Theta} }

// A BookScenario has the worth of the whole book, and of each position in the book's order.
type BookScenario struct {
	Name  string  `json:"name"`
	Label string  `json:"-"`
	Spot  float64 `json:"spot"`
	Worth
	Positions []Worth `json:"positions"`
}

// Worth is a posterior mean value and its change from the unchanged scenario, each with a 95% credible band.
type Worth struct {
	Value      float64         `json:"value"`
	ValueLow   jsonfloat.Value `json:"value_q025"`
	ValueHigh  jsonfloat.Value `json:"value_q975"`
	Change     float64         `json:"change"`
	ChangeLow  jsonfloat.Value `json:"change_q025"`
	ChangeHigh jsonfloat.Value `json:"change_q975"`
	Greeks
}

// Sheet has, for each scenario, a row for each position and then one of type "book" for their sum. A ladder adds rows of type "ladder".
func (b Book) Sheet() Sheet {
	positionNames, laterNames := []string{"strike", "expiry", "days", "quantity", "multiplier"}, []string{"style", "model_price", "quote", "gap", "extrapolated"}
	sheet := Sheet{Header: slices.Concat(
		[]string{"scenario", "date", "spot", "type"}, positionNames, []string{"value", "value_q025", "value_q975", "change", "change_q025", "change_q975"},
		greekNames, laterNames, []string{"spot_move", "vol_shift"},
	)}
	noRung := make([]Cell, 2)
	for _, s := range b.Scenarios {
		scenario := slices.Concat(textCells(s.Name, b.Date), numberCells(s.Spot))
		for k, p := range b.Positions {
			sheet.Add(scenario, textCells(p.Type), numberCells(p.Strike), textCells(p.Expiry), numberCells(p.Days, p.Quantity, p.Multiplier), s.Positions[k].cells(),
				textCells(p.Style), numberCells(p.ModelPrice), numberCells(p.Quote, p.Gap), textCells(fmt.Sprint(p.Extrapolated)), noRung)
		}
		sheet.Add(scenario, textCells("book"), make([]Cell, len(positionNames)), s.cells(), make([]Cell, len(laterNames)), noRung)
	}
	for _, r := range b.Ladder {
		today, none := b.Scenarios[0], math.NaN()
		sheet.Add(textCells("ladder", b.Date), numberCells(today.Spot*(1+r.SpotMove)), textCells("ladder"), make([]Cell, len(positionNames)),
			numberCells(today.Value+r.Change, none, none, r.Change, none, none), make([]Cell, len(greekNames)+len(laterNames)), numberCells(r.SpotMove, r.VolShift))
	}
	return sheet
}

func (w Worth) cells() []Cell {
	return slices.Concat(numberCells(w.Value), numberCells(w.ValueLow, w.ValueHigh), numberCells(w.Change), numberCells(w.ChangeLow, w.ChangeHigh), numberCells(w.values()...))
}
