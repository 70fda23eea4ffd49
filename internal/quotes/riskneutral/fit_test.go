package riskneutral

import (
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
)

func TestNewsMovesTheFitAsItMovedHistory(t *testing.T) {
	posterior := func(variance, omega, alpha float64) Posterior {
		c := Case{
			model.SquareRoot{Kappa: 5, Theta: 0.04, Sigma: 0.5, Rho: -0.6, Omega: omega, Alpha: alpha, Delta: 0.02},
			model.State{Level: variance, Intensity: omega},
		}
		return Posterior{Centre: c, Draws: []Case{c}}
	}
	history := posterior(0.04, 2, -0.01)
	f := Fit{Posterior: posterior(0.01, 0.5, -0.1), history: history, space: space{history.Centre}}
	for name, c := range map[string]struct{ news, want Posterior }{
		"none":    {history, f.Posterior},
		"a crash": {posterior(0.09, 3, -0.02), posterior(0.06, 0.75, -0.11)},
		"calm":    {posterior(0.02, 2, -0.01), posterior(0.005, 0.5, -0.1)},
	} {
		after := f.After(c.news)
		for _, got := range []Case{after.Centre, after.Draws[0]} {
			for i, want := range f.Figures(c.want.Centre) {
				if value := f.Figures(got)[i].Value; !testenv.Near(value, want.Value, 1e-12) {
					t.Errorf("%s: %s is %g, not %g", name, want.Name, value, want.Value)
				}
			}
		}
	}
}
