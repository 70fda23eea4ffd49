package charfn

import (
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
)

func TestLikelihoodsOnTheDJIA(t *testing.T) {
	for _, ref := range reference.OnDJIA(t).Continuous() {
		m, returns := ref.Open(t)
		l := testenv.Must(NewLikelihood(m, returns, 0))
		got := testenv.Must(l.Evaluate(t.Context(), [][]float64{testenv.Must(m.Set(ref.Params))}))[0]
		t.Logf("%s: %+.5f", ref, got.LogLikelihood-ref.Loglik)
		if got.Err != nil || !testenv.Near(got.LogLikelihood, ref.Loglik, ref.Tolerance) {
			t.Errorf("%s: got %v, want %v", ref, got, ref.Loglik)
		}
	}
}
