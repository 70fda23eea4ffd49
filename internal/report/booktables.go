package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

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
	t := Table{Header: slices.Concat([]string{"position", "days", "value", "change"}, greekNames), TextColumns: 1}
	// Each Greek shows four digits of its largest.
	var largest [4]float64
	for _, w := range append(slices.Clone(s.Positions), s.Worth) {
		for i, x := range w.values() {
			largest[i] = max(largest[i], math.Abs(x))
		}
	}
	money := b.largestAmount()
	add := func(name, days string, w Worth) {
		row := []string{name, days, amount(w.Value, money), signed(amount(w.Change, money))}
		for i, x := range w.values() {
			row = append(row, amount(x, largest[i]))
		}
		t.Add(row...)
	}
	for k, p := range b.Positions {
		add(p.name(), p.daysLabel(), s.Positions[k])
	}
	add("the book", "", s.Worth)
	return t
}

// GreeksSection has the unchanged book, position by position.
func (b Book) GreeksSection() Text {
	const change = 3
	t := b.PositionsTable(b.Scenarios[0])
	t.Header = slices.Delete(t.Header, change, change+1)
	for i, row := range t.Rows {
		t.Rows[i] = slices.Delete(row, change, change+1)
	}
	return Text{"The Greeks", t, []string{"Delta is in units of the underlying, and gamma is its change as the spot rises by 1. Vega is for a point of implied volatility, and theta for a calendar day."}}
}

// AsRead has each position's terms and price.
func (b Book) AsRead() Text {
	t := Table{Header: []string{"type", "style", "expiry", "days", "strike", "quantity", "multiplier", "model price", "quote", "gap"}, TextColumns: 3}
	isQuoted := slices.ContainsFunc(b.Positions, func(p Position) bool { return p.Quote.Exists() })
	if !isQuoted {
		t.Header = t.Header[:len(t.Header)-2]
	}
	price := func(x float64) string { return Beside(x, b.Scenarios[0].Spot/1000) }
	for _, p := range b.Positions {
		strike := ""
		if p.Style != "" {
			strike = fmt.Sprintf("%.8g", p.Strike)
		}
		row := []string{
			p.Type, p.Style, p.Expiry, p.daysLabel(), strike, fmt.Sprintf("%+.10g", p.Quantity), fmt.Sprintf("%.10g", p.Multiplier),
			price(p.ModelPrice), price(float64(p.Quote)), signed(price(float64(p.Gap))),
		}
		t.Add(row[:len(t.Header)]...)
	}
	section := Text{Heading: "The book as it was read", Cells: t}
	if isQuoted {
		section.Lines = append(section.Lines, "A quoted position starts from its quote. Its gap to the model is carried into every scenario, in implied volatility.")
	}
	if slices.ContainsFunc(b.Positions, func(p Position) bool { return p.Extrapolated }) {
		section.Lines = append(section.Lines, extrapolatedNote)
	}
	if b.Expired > 0 {
		section.Lines = append(section.Lines, fmt.Sprintf("Left out: %s.", counted(b.Expired, "expired position")))
	}
	if b.Skipped > 0 {
		section.Lines = append(section.Lines, fmt.Sprintf("Left out: %s that held no position, such as a subtotal.", counted(b.Skipped, "row")))
	}
	return section
}

// Sections are the book in its scenarios, as it was read, its Greeks, and any ladder.
func (b Book) Sections() []Section {
	if b.Ladder == nil {
		return []Section{b, b.AsRead(), b.GreeksSection()}
	}
	return []Section{b, b.AsRead(), b.GreeksSection(), b.LadderSection()}
}

// Notes are the lines under the table.
func (b Book) Notes() []string {
	notes := []string{"Values are in the spot's unit. A scenario moves the spot by its shock and its move, and no time passes unless it says so."}
	if b.HasBands() {
		notes = append(notes, "The band is that of each posterior draw's own change. It shows doubt about the parameters and today's volatility, not the risk of further moves.")
	}
	return notes
}

// Money writes an amount with its thousands marked, and with decimals that show four digits of the book's largest.
func (b Book) Money(x float64) string { return amount(x, b.largestAmount()) }

func (b Book) largestAmount() (largest float64) {
	for _, s := range b.Scenarios {
		largest = max(largest, math.Abs(s.Value), math.Abs(s.Change))
	}
	for _, w := range b.Scenarios[0].Positions {
		largest = max(largest, math.Abs(w.Value))
	}
	for _, rung := range b.Ladder {
		largest = max(largest, math.Abs(rung.Change))
	}
	return largest
}

// amount marks the thousands, and has the decimals that show four digits of the largest.
func amount(x, largest float64) string {
	if largest < 1e-9 {
		return "0"
	}
	digits := Fixed(math.Abs(x), max(3-int(math.Floor(math.Log10(max(largest, 1e-4)))), 0))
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
