package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
)

// A Book is positions in options, valued in each scenario of one date. The first scenario is the unchanged one.
type Book struct {
	Date      string         `json:"date"`
	Positions []Position     `json:"positions"`
	Scenarios []BookScenario `json:"scenarios"`
}

// A Position is a holding of one option. Its expiry is empty if it was given in days.
type Position struct {
	Type       string  `json:"type"`
	Strike     float64 `json:"strike"`
	Expiry     string  `json:"expiry"`
	Days       float64 `json:"days"`
	Quantity   float64 `json:"quantity"`
	Multiplier float64 `json:"multiplier"`
}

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
}

// Title says what is valued.
func (b Book) Title() string {
	title := fmt.Sprintf("The book of %d positions", len(b.Positions))
	if len(b.Positions) == 1 {
		title = "The book of one position"
	}
	if b.Date != "" {
		title += " on " + b.Date
	}
	return title
}

// HasBands is false for given parameters.
func (b Book) HasBands() bool { return b.Scenarios[0].ValueLow.Exists() }

// Table has a row for each scenario.
func (b Book) Table() Table {
	t := Table{Header: []string{"scenario", "spot", "value", "change"}, TextColumns: 1}
	if b.HasBands() {
		t.Header = append(t.Header, "95% band of the change")
	}
	for i, s := range b.Scenarios {
		row := []string{s.Label, Beside(s.Spot, b.Scenarios[0].Spot/100), b.Money(s.Value), "", ""}
		if i > 0 {
			row[3], row[4] = b.Gain(s.Change), b.Band(s.Worth)
		}
		t.Add(row[:len(t.Header)]...)
	}
	return t
}

// PositionsTable has a row for each position in one scenario.
func (b Book) PositionsTable(s BookScenario) Table {
	t := Table{Header: []string{"position", "days", "value", "change"}, TextColumns: 1}
	for k, p := range b.Positions {
		t.Add(fmt.Sprintf("%+.10g %s %.8g", p.Quantity, p.Type, p.Strike), fmt.Sprint(p.Days), b.Money(s.Positions[k].Value), b.Gain(s.Positions[k].Change))
	}
	t.Add("the book", "", b.Money(s.Value), b.Gain(s.Change))
	return t
}

// Notes are the lines under the table.
func (b Book) Notes() []string {
	notes := []string{"Values are in the spot's unit. A scenario moves the spot by its shock and its move, and no time passes."}
	if b.HasBands() {
		notes = append(notes, "The band is that of each posterior draw's own change. It shows doubt about the parameters and today's volatility, not the risk of further moves.")
	}
	return notes
}

// Money writes an amount with its thousands marked, and with decimals that show four digits of the book's largest.
func (b Book) Money(x float64) string {
	largest := 1e-4
	for _, s := range b.Scenarios {
		largest = max(largest, math.Abs(s.Value), math.Abs(s.Change))
	}
	digits := Fixed(math.Abs(x), max(3-int(math.Floor(math.Log10(largest))), 0))
	whole, _, _ := strings.Cut(digits, ".")
	for at := len(whole) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	if x < 0 && strings.ContainsAny(digits, "123456789") {
		return "-" + digits
	}
	return digits
}

// Gain is [Book.Money] with a plus sign on a gain.
func (b Book) Gain(x float64) string { return signed(b.Money(x)) }

// Band writes the band of a change.
func (b Book) Band(w Worth) string {
	return b.Gain(float64(w.ChangeLow)) + " to " + b.Gain(float64(w.ChangeHigh))
}

// Sheet has, for each scenario, a row for each position and then one of type "book" for their sum.
func (b Book) Sheet() Sheet {
	positionNames := []string{"strike", "expiry", "days", "quantity", "multiplier"}
	sheet := Sheet{Header: slices.Concat(
		[]string{"scenario", "date", "spot", "type"}, positionNames, []string{"value", "value_q025", "value_q975", "change", "change_q025", "change_q975"},
	)}
	for _, s := range b.Scenarios {
		scenario := slices.Concat(textCells(s.Name, b.Date), numberCells(s.Spot))
		for k, p := range b.Positions {
			sheet.Add(scenario, textCells(p.Type), numberCells(p.Strike), textCells(p.Expiry), numberCells(p.Days, p.Quantity, p.Multiplier), s.Positions[k].cells())
		}
		sheet.Add(scenario, textCells("book"), make([]Cell, len(positionNames)), s.cells())
	}
	return sheet
}

func (w Worth) cells() []Cell {
	return slices.Concat(numberCells(w.Value), numberCells(w.ValueLow, w.ValueHigh), numberCells(w.Change), numberCells(w.ChangeLow, w.ChangeHigh))
}
