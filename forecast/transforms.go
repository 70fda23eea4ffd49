package forecast

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/model"
)

// Transforms returns each day's [Day.Transform], which is all that [Calibration]
// needs. It is quicker than [Posterior.Filter].
func (p Posterior) Transforms(ctx context.Context) ([]float64, error) {
	follow := func(_ int, d model.Dynamics) (transforms []float64, err error) {
		next, err := p.follow(d, 0, false)
		for err == nil && len(transforms) < len(p.Returns) {
			var stretch path
			stretch, err = next()
			transforms = append(transforms, stretch.transforms...)
		}
		return transforms, err
	}
	sums := make([]float64, len(p.Returns))
	used, err := eachSet(ctx, p, follow, func(_ int, one []float64) { floats.Add(sums, one) })
	if err != nil {
		return nil, err
	}
	floats.Scale(1/float64(used), sums)
	return sums, nil
}
