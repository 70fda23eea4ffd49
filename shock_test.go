package jumpvol_test

import (
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/option"
)

func TestALargerFallNeverGivesALowerVolatilityOrASmallerLoss(t *testing.T) {
	type values = map[string]float64
	for name, fixed := range map[string]values{
		"svyj":   {"mu": 0.05, "kappa": 4, "theta": 0.03, "sigma": 0.4, "rho": -0.7, "omega": 2, "alpha": -0.06, "delta": 0.05},
		"logsvj": {"alpha_v": 0, "beta_v": 0.95, "sigma_v": 0.2, "lambda": 0.02, "mu_z": -4, "sigma_z": 5},
	} {
		t.Run(name, func(t *testing.T) {
			run := learnQuickly(t, djia("1989", "1989"), jumpvol.Model{Name: name, Fixed: fixed})
			got := testenv.Must(run.Smile(t.Context(), jumpvol.SmileOptions{
				Market: option.Market{Spot: 100}, Days: []float64{30}, Strikes: []float64{100}, Draws: 20, Shocks: []float64{-0.03, -0.06, -0.08, -0.105, -0.15, -0.25},
				Positions: []jumpvol.Position{{Strike: 90, Days: 30, Quantity: -1}},
			}))
			volatility := func(scenario int) float64 { return got.Curves[scenario].Quotes[0].Volatility }
			for i := 2; i < len(got.Curves); i++ {
				if !(volatility(i) > volatility(i-1) && got.Book[i].Change < got.Book[i-1].Change) {
					t.Errorf("%s gives %g and %g, after %g and %g", got.Book[i].Scenario, volatility(i), got.Book[i].Change, volatility(i-1), got.Book[i-1].Change)
				}
			}
			if rise := volatility(4) - volatility(0); !(rise > 0.06) {
				t.Errorf("a fall of 10%% raises the volatility by %g", rise)
			}
		})
	}
}

func TestACrashThatTheModelForgetsGetsAWarning(t *testing.T) {
	for phi, forgets := range map[float64]bool{0.1: true, 0.97: false} {
		run := learnQuickly(t, djia("1989", "1989"), jumpvol.Model{Name: "logsv", Fixed: map[string]float64{"mu": -0.5, "phi": phi, "sigma": 0.25}})
		got := testenv.Must(run.Smile(t.Context(), jumpvol.SmileOptions{Strikes: []float64{100}, Draws: 20, Shocks: []float64{-0.105}}))
		if warnings := strings.Join(got.Warnings(), "\n"); strings.Contains(warnings, "understates a crash") != forgets {
			t.Errorf("at a persistence of %g, the warnings are %q", phi, warnings)
		}
	}
}
