package kriging_test

import (
	"math"
	"testing"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/sampler/ibis/internal/kriging"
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

func TestASurfacePredictsNewPoints(t *testing.T) {
	surface, squares := kriging.Fit(wavy(500, 1)), 0.0
	fresh, scratch := wavy(200, 2), surface.Scratch()
	for _, p := range fresh {
		squares += math.Pow(surface.At(p.Input, scratch)-p.Value, 2)
	}
	// The best quadratic misses by 1.4.
	if miss := math.Sqrt(squares / float64(len(fresh))); !(miss < 0.3) {
		t.Errorf("the root mean square error is %v", miss)
	}
}

func TestFitRefusesWhatItCannotUse(t *testing.T) {
	points := wavy(100, 1)
	if kriging.Fit(nil) != nil || kriging.Fit(points[:10]) != nil {
		t.Error("a surface was fitted to too few points")
	}
	points[0].Value = math.Inf(-1)
	if kriging.Fit(points) == nil {
		t.Error("a likelihood of zero was refused")
	}
	points[1].Input[0] = math.NaN()
	if kriging.Fit(points) != nil {
		t.Error("a surface was fitted to NaN")
	}
}
