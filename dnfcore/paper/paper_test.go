package paper_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/dnfcore/paper"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
)

// Far from zero, dropping and reflecting are the same model. The paper's error
// goes as the square of its cells, so doubling the grid must about quarter it.
func TestConvergesQuadraticallyToTheGridFilter(t *testing.T) {
	values := []float64{0.04, 30, 0.05, 0.5, -0.5, 10, -0.01, 0.02, 0.01, -1, 60, 8, -0.3}
	for name, coarse := range map[string]paper.Settings{
		"sv": {N: 40}, "svyj": {N: 40, R: 4}, "svcj": {N: 40, K: 40, R: 3}, "svcjsi": {N: 24, M: 12, K: 12, R: 3},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m := testenv.Must(model.Lookup(name, model.TradingDays))
			set, returns := values[:len(m.Parameters())], []float64{}
			for _, p := range testenv.Must(model.Simulate(testenv.Must(m.Dynamics(set)), 30, rng.New(1))) {
				returns = append(returns, p.Return)
			}
			want := testenv.Must(testenv.Must(dnfcore.NewLikelihood(m, returns, dnfcore.Settings{})).At(set))
			errorAt := func(s paper.Settings) float64 {
				return floats.Sum(testenv.Must(testenv.Must(paper.NewLikelihood(m, returns, s)).Daily(t.Context(), set))) - want
			}
			first, second := errorAt(coarse), errorAt(paper.Settings{N: 2 * coarse.N, M: 2 * coarse.M, K: 2 * coarse.K, R: coarse.R})
			if !testenv.Near(second, 0, math.Abs(first)/3) {
				t.Errorf("the error goes from %.4f to %.4f", first, second)
			}
		})
	}
}

func TestEvaluateSumsTheDays(t *testing.T) {
	m, returns := testenv.Must(model.Lookup("sv", model.TradingDays)), []float64{0.01, -0.02, 0.005}
	l, set := testenv.Must(paper.NewLikelihood(m, returns, paper.Default())), m.Guess(returns)
	got, want := testenv.Must(l.Evaluate(t.Context(), [][]float64{set}))[0], floats.Sum(testenv.Must(l.Daily(t.Context(), set)))
	if got.Err != nil || !testenv.Near(got.LogLikelihood, want, 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
}
