package testenv

import (
	"math"
	"testing"
)

func TestOnlyNumbersAreNear(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, c := range []struct {
		got, want, tolerance float64
		near                 bool
	}{
		{1, 1, 0, true}, {1, 1.5, 0.5, true}, {1, 2, 0.5, false}, {2, 1, 0.5, false},
		{nan, 1, 1, false}, {1, nan, 1, false}, {1, 1, nan, false},
		{inf, inf, 1, false}, {-inf, 1, inf, false}, {1, 2, inf, false},
	} {
		if Near(c.got, c.want, c.tolerance) != c.near {
			t.Errorf("want %+v", c)
		}
	}
}
