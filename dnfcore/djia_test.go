package dnfcore

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
)

func TestLikelihoodsOnTheDJIA(t *testing.T) {
	defer func(best *vecmath.Kernels) { kernels = best }(kernels)
	for _, ref := range reference.OnDJIA(t).Discrete() {
		t.Run(ref.String(), func(t *testing.T) {
			m, returns := ref.Open(t)
			values := testenv.Must(m.Set(ref.Params))
			for _, k := range vecmath.Available() {
				kernels = k
				l := testenv.Must(NewLikelihood(m, returns, Settings{}))
				whole := testenv.Must(l.At(values))
				daily := floats.Sum(testenv.Must(l.Daily(t.Context(), values)))
				t.Logf("%s: %+.5f", k.Name, whole-ref.Loglik)
				if !testenv.Near(whole, ref.Loglik, ref.Tolerance) || !testenv.Near(daily, ref.Loglik, ref.Tolerance) {
					t.Errorf("%s: got %.4f, and %.4f day by day; want %.4f", k.Name, whole, daily, ref.Loglik)
				}
			}
		})
	}
}
