package optimum

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/testenv"
)

func counted(f func(x []float64) float64, count *int) Function {
	return func(points [][]float64) (values []float64, _ error) {
		for _, x := range points {
			values = append(values, f(x))
		}
		*count += len(points)
		return values, nil
	}
}

// banana is highest, at zero, where every coordinate is one.
func banana(x []float64) (value float64) {
	for i := 1; i < len(x); i++ {
		bend, offset := x[i]-x[i-1]*x[i-1], 1-x[i-1]
		value -= 500*bend*bend + 5*offset*offset
	}
	return value
}

func TestMaximizeFollowsACurvedValley(t *testing.T) {
	var count int
	peak := testenv.Must(Maximize(counted(banana, &count), []float64{-1.2, 1, 0.5}, 1e-4))
	if !(peak.Value > -1e-3 && floats.EqualApprox(peak.Point, []float64{1, 1, 1}, 0.03)) {
		t.Errorf("got %v", peak)
	}
}

func TestMaximizeReachesAFarPeak(t *testing.T) {
	var count int
	far := func(x []float64) float64 { return -math.Hypot(1, x[0]-3000) - x[1]*x[1] }
	if peak := testenv.Must(Maximize(counted(far, &count), []float64{0, 1}, 1e-3)); !(peak.Value > -1.001) {
		t.Errorf("got %v", peak)
	}
}

func TestRoughnessAndEdgesDoNotProlongAClimb(t *testing.T) {
	var count int
	rough := func(x []float64) float64 {
		if x[0] > 2.2 {
			return math.Inf(-1)
		}
		return -10*math.Pow(floats.Distance(x, []float64{2, 1, -1, 0, 3}, 2), 2) + 0.02*math.Sin(1e5*floats.Sum(x))
	}
	// That many evaluations are twenty gradients.
	if peak := testenv.Must(Maximize(counted(rough, &count), make([]float64, 5), 0.2)); !(peak.Value > -0.2) || count > 200 {
		t.Errorf("got %v after %d evaluations", peak, count)
	}
}

func TestMaximizePassesAnErrorOn(t *testing.T) {
	failure := errors.New("stopped")
	for allowed := range 8 {
		var count int
		f := func(points [][]float64) ([]float64, error) {
			if allowed--; allowed < 0 {
				return nil, failure
			}
			return counted(banana, &count)(points)
		}
		if _, err := Maximize(f, []float64{-1.2, 1}, 1e-4); !errors.Is(err, failure) {
			t.Errorf("got %v", err)
		}
	}
}
