package kriging_test

import (
	"math"
	"testing"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/sampler/internal/kriging"
)

// wavy draws points of a log density that is quadratic in all but one direction, in six dimensions.
func wavy(count int, seed uint64) []kriging.Point {
	random, points := rng.New(seed), make([]kriging.Point, count)
	for i := range points {
		p := &points[i]
		for range 6 {
			z := random.NormFloat64()
			p.Input = append(p.Input, z)
			p.Value -= z * z / 2
		}
		p.Value += 5000 + 2*math.Sin(1.5*(p.Input[0]+p.Input[1]))
	}
	return points
}

func inputsOf(points []kriging.Point) (inputs [][]float64) {
	for _, p := range points {
		inputs = append(inputs, p.Input)
	}
	return inputs
}

func TestASurfacePredictsNewPoints(t *testing.T) {
	// The counts are no multiples of a vector's length, and the last points are added later.
	points, fresh := wavy(501, 1), wavy(203, 2)
	fit := kriging.NewFit(points[:400])
	for _, p := range points[400:] {
		fit.Add(p)
	}
	values, _ := fit.Surface().At(inputsOf(fresh))
	squares := 0.0
	for i, p := range fresh {
		miss := values[i] - p.Value
		squares += miss * miss
	}
	// The best quadratic misses by 1.4.
	if miss := math.Sqrt(squares / float64(len(fresh))); !(miss < 0.3) {
		t.Errorf("the root mean square error is %v", miss)
	}
}

func TestRemotenessGrowsAwayFromThePoints(t *testing.T) {
	points := wavy(300, 1)
	_, remoteness := kriging.NewFit(points).Surface().At([][]float64{points[7].Input, make([]float64, 6), {5, 5, -5, 5, 5, -5}})
	if !(math.Abs(remoteness[0]) < 1e-9 && remoteness[1] < 1 && remoteness[2] > 5) {
		t.Errorf("got %v for a known point, the centre and a far corner", remoteness)
	}
}

func TestFitRefusesWhatItCannotUse(t *testing.T) {
	points := wavy(100, 1)
	if kriging.NewFit(nil) != nil || kriging.NewFit(points[:10]) != nil {
		t.Error("a surface was fitted to too few points")
	}
	points[1].Input[0] = math.NaN()
	if kriging.NewFit(points).Surface() != nil {
		t.Error("a surface was fitted to NaN")
	}
}
