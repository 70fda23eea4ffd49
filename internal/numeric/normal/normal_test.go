package normal

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestCDFAgreesWithTheErrorFunction(t *testing.T) {
	for z := -12.0; z < 12; z += 0.00037 {
		got, want := CDF(z), distuv.UnitNormal.CDF(z)
		if !(math.Abs(got-want) <= min(1e-11, 1e-7*want)) {
			t.Fatalf("at %v: got %v, want %v", z, got, want)
		}
	}
	if CDF(math.Inf(-1)) != 0 || CDF(math.Inf(1)) != 1 || !math.IsNaN(CDF(math.NaN())) {
		t.Error("infinities must give 0 and 1, and a NaN must stay one")
	}
}
