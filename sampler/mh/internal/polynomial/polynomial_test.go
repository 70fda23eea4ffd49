package polynomial

import (
	"math"
	"slices"
	"testing"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

func sample(count int, f func(x []float64) float64) (points [][]float64, targets, weights []float64) {
	random := rng.New(1)
	for range count {
		x := []float64{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}
		points, targets, weights = append(points, x), append(targets, f(x)), append(weights, 0.1+random.Float64())
	}
	return points, targets, weights
}

func TestAPolynomialIsRecovered(t *testing.T) {
	f := func(x []float64) float64 { return 2 + math.Pow(1+x[0]-2*x[1]+0.5*x[2], 4) - x[0]*x[1]*x[2] }
	points, targets, weights := sample(60, f)
	p, _ := Fit(points, targets, weights, 4)
	if x := []float64{1.5, -1, 2}; !testenv.Near(p.Predict([][]float64{x})[0]/f(x), 1, 1e-9) {
		t.Errorf("got %v, want %v", p.Predict([][]float64{x})[0], f(x))
	}
	if got, want := p.Predict([][]float64{{0, -3 * p.Radius, 0}})[0], 3*f([]float64{0, -p.Radius, 0}); !testenv.Near(got/want, 1, 1e-9) {
		t.Errorf("at three times the radius: got %v, want %v", got, want)
	}
	if p, _ := Fit(points[:20], targets[:20], weights[:20], 4); p != nil {
		t.Error("20 points determined 35 coefficients")
	}
}

func TestHeldOutErrorsAreThoseOfFitsWithoutThePoint(t *testing.T) {
	points, targets, weights := sample(40, func(x []float64) float64 { return math.Sin(x[0]) * math.Exp(x[1]-x[2]) })
	_, heldOut := Fit(points, targets, weights, 2)
	for i := range points {
		got := heldOut[i]
		others := slices.Clone(weights)
		others[i] = 0
		p, _ := Fit(points, targets, others, 2)
		if want := targets[i] - p.Predict(points[i : i+1])[0]; !testenv.Near(got, want, 1e-9) {
			t.Errorf("point %d: got %v, want %v", i, got, want)
		}
	}
}
