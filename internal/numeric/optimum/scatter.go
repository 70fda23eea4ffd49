package optimum

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Scatter returns a further start: the best of some draws. Given a known peak,
// the draws keep its value for the coordinates that the function pins down far
// more narrowly than they vary.
func Scatter(f Function, draw func() ([]float64, error), peak []float64) ([]float64, error) {
	const candidates = 16
	starts := make([][]float64, candidates)
	for i := range starts {
		var err error
		if starts[i], err = draw(); err != nil {
			return nil, err
		}
	}
	if peak != nil {
		if err := keepPinned(f, starts, peak); err != nil {
			return nil, err
		}
	}
	values, err := f(starts)
	if err != nil {
		return nil, err
	}
	return starts[floats.MaxIdx(values)], nil
}

func keepPinned(f Function, starts [][]float64, peak []float64) error {
	values, err := f([][]float64{peak})
	if err != nil || math.IsInf(values[0], -1) {
		return err
	}
	scales, err := Scales(f, Peak{peak, values[0]})
	for i, scale := range scales {
		distance := 0.0
		for _, start := range starts {
			distance += math.Abs(start[i]-peak[i]) / float64(len(starts))
		}
		if distance > 8*scale {
			for _, start := range starts {
				start[i] = peak[i]
			}
		}
	}
	return err
}
