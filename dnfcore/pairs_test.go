package dnfcore

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

func TestSinglePrecisionIsHarmless(t *testing.T) {
	compared, unresolved := 0, 0
	testenv.Property(t, 300, func(t *rapid.T) {
		m, seed := lookup(rapid.SampledFrom([]string{"sv", "svyj", "svcj", "logsvlj"}).Draw(t, "model")), rapid.Uint64().Draw(t, "seed")
		scale, random := math.Pow(10, rapid.Float64Range(-1.5, 1).Draw(t, "decades")), rng.New(seed)
		returns, _ := simulate(testenv.Must(lookup("svyj").Dynamics([]float64{0.04, 6, 0.03, 0.4, -0.7, 4, -0.02, 0.03})), 250, seed)
		for i := range returns {
			returns[i] *= scale
		}
		values := m.Guess(returns)
		for i := range values {
			values[i] *= math.Exp(0.7 * random.NormFloat64())
		}
		d, err := m.Dynamics(values)
		if err != nil {
			t.Skip("outside the support")
		}
		single, double := testenv.Must(NewFilter(d, Settings{})), testenv.Must(NewFilter(d, Settings{}))
		// An observer keeps a filter in double precision.
		double.engine.observer = func(window, int, int, []vecmath.Node) {}
		if double.Run(returns) != nil {
			unresolved++
			return
		}
		compared++
		err = single.Run(returns)
		// Pairs reach a node further now and then, so the two differ by what pruning may cost.
		if got, want := single.LogLikelihood(), double.LogLikelihood(); err != nil || !testenv.Near(got, want, 1e-4+double.Now.Pruned) {
			t.Fatalf("%s at %v: got %.6f, %v; want %.6f, with a pruned mass of %.1g", m.Name(), values, got, err, want, double.Now.Pruned)
		}
	})
	if compared <= 20*unresolved {
		t.Errorf("%d cases were compared, and %d unresolved", compared, unresolved)
	}
}
