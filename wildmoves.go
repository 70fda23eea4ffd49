package jumpvol

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/series"
)

// checkWildMoves refuses a move that may be a split or a slipped decimal point. One such day would be
// learnt as a crash, and would set the risk figures for years. The days that a run has learnt are not judged again.
func (d Data) checkWildMoves() error {
	if d.Confirmed || d.reading.Simulated {
		return nil
	}
	s := d.series()
	if s.Check() != nil {
		return nil //nolint:nilerr // Admitting the data says what is wrong.
	}
	days := slices.DeleteFunc(s.Suspects(d.options.Confirm), func(t int) bool { return d.resumed != nil && t < d.resumed.learnt })
	if len(days) == 0 {
		return nil
	}
	return badInput(wildMoveError(s, days, d.isFromFile()))
}

func wildMoveError(s series.Series, days []int, isFromFile bool) error {
	const mostNamed = 10
	var labels []string
	for _, t := range days[:min(len(days), mostNamed)] {
		labels = append(labels, s.Label(t))
	}
	when, others := "on "+labels[0], ""
	if s.Dates == nil {
		when = "in return " + labels[0]
	}
	if len(days) > 1 {
		others = fmt.Sprintf(", and %d such moves in all", len(days))
	}
	cure := "give --confirm " + strings.Join(labels, ",")
	if !isFromFile {
		cure = "mark the data as confirmed"
	}
	return fmt.Errorf("%s the price is %.3g times the one before, which looks like an unadjusted split or a slipped decimal point%s: "+
		"correct it or choose adjusted prices with --column or, if the move is real, %s", when, math.Exp(s.Returns[days[0]]), others, cure)
}
