package page

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/chart"
)

// bookAnswers are its value, and its worst change if it has scenarios or a ladder.
func bookAnswers(b *report.Book) []answer {
	if b == nil {
		return nil
	}
	answers := []answer{{Label: "The book's value", Figure: b.Money(b.Scenarios[0].Value), Text: "Unchanged, in the spot's unit."}}
	if len(b.Scenarios) > 1 {
		worst := slices.MinFunc(b.Scenarios[1:], func(x, y report.BookScenario) int { return cmp.Compare(x.Change, y.Change) })
		text := worst.Label + "."
		if b.HasBands() {
			text += " 95% band: " + b.Band(worst.Worth) + "."
		}
		return append(answers, answer{Label: "The book's worst change", Figure: b.Gain(worst.Change), Text: text})
	}
	return answers
}

// bookParts are the positions and any ladder. They are empty without a book.
func bookParts(b *report.Book) (positions, ladder part) {
	if b == nil {
		return positions, ladder
	}
	positions = part{Heading: "The book", Sections: []report.Section{b.AsRead(), b.GreeksSection()}}
	if b.Ladder == nil {
		return positions, ladder
	}
	heat := &chart.HeatMap{}
	for _, move := range report.LadderSpotMoves() {
		heat.Columns = append(heat.Columns, fmt.Sprintf("%.0f", 100*move))
	}
	for _, shift := range report.LadderVolShifts() {
		heat.Rows = append(heat.Rows, fmt.Sprintf("%.0f", 100*shift))
	}
	for _, rung := range b.Ladder {
		heat.Values, heat.Labels = append(heat.Values, rung.Change), append(heat.Labels, b.Gain(rung.Change))
	}
	title := fmt.Sprintf("The book's change, from %s (orange is a loss) to %s", b.Gain(slices.Min(heat.Values)), b.Gain(slices.Max(heat.Values)))
	return positions, part{
		Heading: "Ladder", ChartsFirst: true, Sections: []report.Section{b.LadderSection()},
		Charts: []chart.Chart{{Name: "ladder", Title: title, XLabel: "move of the spot, %", YLabel: "shift of volatility, points", Wide: true, Tall: true, HeatMap: heat}},
	}
}

func bookInWords(b report.Book, s report.BookScenario) string {
	text := "The book then gains " + b.Money(s.Change)
	if s.Change < 0 {
		text = "The book then loses " + b.Money(-s.Change)
	}
	if b.HasBands() {
		text += fmt.Sprintf(" (95%% band of the change: %s)", b.Band(s.Worth))
	}
	return text + "."
}
