package mixture_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/jumpvol/jumpvol/internal/numeric/mixture"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

func TestLogDensitiesAreGonums(t *testing.T) {
	scale := mat.NewSymDense(3, []float64{2, 0.5, -0.3, 0.5, 1, 0.2, -0.3, 0.2, 0.4})
	centres := [][]float64{{0, 1, 2}, {-3, 0, 1}, {1, 1, 1}}
	// The powers are whole, a whole number of halves, and neither.
	freedoms, weights := []float64{15, 20, 17.3}, []float64{0.6, 0.3, 0.1}
	var m mixture.Mixture
	for k := range centres {
		m = append(m, mixture.NewComponent(centres[k], scale, freedoms[k]))
		m[k].Weight = weights[k]
	}
	random := rng.New(1)
	points := [][]float64{{1e16, 0, 0}} // Its density is below the least sum that is taken as it is.
	for range 50 {
		points = append(points, m.Widened(3).Rand(random))
	}
	for i, got := range m.LogDensities(points) {
		sum := 0.0
		for k := range centres {
			law, _ := distmv.NewStudentsT(centres[k], scale, freedoms[k], nil)
			sum += weights[k] * law.Prob(points[i])
		}
		if !testenv.Near(got, math.Log(sum), 1e-9) {
			t.Errorf("at %v: got %v, want %v", points[i], got, math.Log(sum))
		}
	}
}
