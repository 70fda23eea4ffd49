package report

import (
	"fmt"
	"slices"
)

// A Rung is a book's change after a move of the spot, as a share of it, and a shift of every implied volatility.
type Rung struct {
	SpotMove float64 `json:"spot_move"`
	VolShift float64 `json:"vol_shift"`
	Change   float64 `json:"change"`
}

// LadderSpotMoves are those of every ladder. Each has a rung for each of [LadderVolShifts].
func LadderSpotMoves() []float64 { return []float64{-0.2, -0.15, -0.1, -0.05, 0, 0.05, 0.1, 0.15, 0.2} }

// LadderVolShifts are in decimal volatility.
func LadderVolShifts() []float64 { return []float64{-0.05, 0, 0.05, 0.1, 0.15, 0.2} }

// LadderSection has a row for each move of the spot.
func (b Book) LadderSection() Text {
	t := Table{Header: []string{"spot"}}
	for _, shift := range LadderVolShifts() {
		t.Header = append(t.Header, "vol "+signed(Fixed(100*shift, 0)))
	}
	for rungs := range slices.Chunk(b.Ladder, len(LadderVolShifts())) {
		row := []string{fmt.Sprint(signed(Fixed(100*rungs[0].SpotMove, 0)), "%")}
		for _, rung := range rungs {
			row = append(row, b.Gain(rung.Change))
		}
		t.Add(row...)
	}
	return Text{"The book's change over the spot and the volatility", t, []string{"Each column adds so many points to every implied volatility. No time passes, and nothing is learnt."}}
}
