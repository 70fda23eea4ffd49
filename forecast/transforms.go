package forecast

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/model"
)

// Transforms returns each day's [Day.Transform], which is all that [Calibration]
// needs. It is quicker than [Posterior.Filter].
func (p Posterior) Transforms(ctx context.Context) ([]float64, error) {
	follow := func(_ int, d model.Dynamics) (path, error) {
		if model.IsDiscreteTime(d) {
			return p.filterOnGrid(d, 0, false)
		}
		return p.filterByTransform(d, 0)
	}
	sums := make([]float64, len(p.Returns))
	used, err := eachSet(ctx, p, follow, func(_ int, one path) { floats.Add(sums, one.transforms) })
	if err != nil {
		return nil, err
	}
	floats.Scale(1/float64(used), sums)
	return sums, nil
}
