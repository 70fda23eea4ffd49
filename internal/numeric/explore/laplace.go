package explore

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/jumpvol/jumpvol/internal/numeric/optimum"
)

var errNoCurvature = errors.New("the curvature at the mode could not be measured: check the data, the priors and the fixed values")

// inverseCurvature is the covariance of Laplace's approximation at a peak, but
// in no direction wider than the prior.
func (s Space) inverseCurvature(peak optimum.Peak) (*mat.SymDense, error) {
	scales, err := optimum.Scales(s.LogDensity, peak)
	if err != nil {
		return nil, err
	}
	dim := len(scales)
	widths := slices.Clone(s.Widths)
	curvature, err := optimum.Curvature(s.LogDensity, peak, floats.ScaleTo(make([]float64, dim), 0.5, scales))
	if err != nil {
		return nil, err
	}
	for i := range dim {
		// The bounds keep the matrix well conditioned under a very vague prior.
		widths[i] = min(max(widths[i], scales[i]), 300*scales[i])
		for j := range i + 1 {
			entry := curvature.At(i, j)
			switch {
			case isFinite(entry):
			case i == j:
				entry = 1 / (scales[i] * scales[i])
			default:
				entry = 0
			}
			curvature.SetSym(i, j, entry*widths[i]*widths[j])
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(curvature, true) {
		return nil, errNoCurvature
	}
	covariance := mat.NewSymDense(dim, nil)
	for k, value := range eigen.Values(nil) {
		direction := mat.Col(nil, k, eigen.RawQ())
		floats.Mul(direction, widths)
		covariance.SymRankOne(covariance, 1/max(math.Abs(value), 1), mat.NewVecDense(dim, direction))
	}
	return covariance, nil
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
