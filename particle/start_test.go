package particle_test

import (
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/particle"
)

// Three quarters of these first variances are on the floor, and the first return is about its own mean.
func TestEstimatesAgreeWithTheGridOnTheFloor(t *testing.T) {
	values := []float64{0, 4, 0.03, 2.2, -0.6, 4, 0, 0.02, 0.01, -1, 3, 4, -0.3}
	for _, name := range []string{"sv", "svyj", "svcj", "svcjsi"} {
		m := testenv.Must(model.Lookup(name, model.TradingDays))
		s := reference.Simulation{Model: m, Values: values[:len(m.Parameters())], Returns: []float64{0, 0.002, -0.004, 0.003}}
		for _, method := range []particle.Method{particle.Bootstrap, particle.Adapted} {
			if sd := agrees(t, s, method); !(sd < 0.1) {
				t.Errorf("%s, %v: the estimate has an sd of %v", name, method, sd)
			}
		}
	}
}
