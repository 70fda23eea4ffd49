package posterior_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/posterior"
)

func TestDescribeRecoversANormalFromAGrid(t *testing.T) {
	values := []posterior.Weighted{{Value: math.Inf(1)}}
	for x := 9.0; x > -5; x -= 0.01 {
		values = append(values, posterior.Weighted{Value: x, Weight: math.Exp(-(x - 2) * (x - 2) / 2)})
	}
	m := posterior.Describe(values)
	if !floats.EqualApprox([]float64{m.Mean, m.SD, m.Q025, m.Median, m.Q975}, []float64{2, 1, 2 - 1.959964, 2, 2 + 1.959964}, 1e-4) {
		t.Errorf("got %+v", m)
	}
	if got, want := posterior.Describe([]posterior.Weighted{{Value: 3, Weight: 2}}), (posterior.Marginal{Mean: 3, Q025: 3, Median: 3, Q975: 3}); got != want {
		t.Errorf("one value: got %+v", got)
	}
}
