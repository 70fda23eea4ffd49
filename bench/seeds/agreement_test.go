package main

import (
	"math"
	"testing"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
)

func TestOnlyHonestErrorsAgree(t *testing.T) {
	for name, c := range map[string]struct {
		stated, outlier float64
		want            bool
	}{
		"honest": {1, 0, true}, "errors too small": {0.7, 0, false}, "one figure off": {1, 9, false}, "not a number": {1, math.NaN(), false},
	} {
		random, runs := rng.New(1), make([][]estimate, 3)
		for i := range runs {
			for range 300 {
				runs[i] = append(runs[i], estimate{value: random.NormFloat64(), err: c.stated})
			}
		}
		runs[0][0].value += c.outlier
		if got := amongSeeds(runs).agree(); got != c.want {
			t.Errorf("%s: agreement is %v", name, got)
		}
	}
}
