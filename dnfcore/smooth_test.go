package dnfcore_test

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
)

// A filter forgets its start, so a series that begins later, and is one stretch, has the same states.
func TestTheSmootherJoinsItsStretches(t *testing.T) {
	const days, late, forgotten = 1100, 100, 1000
	for _, name := range []string{"logsvj", "svcj"} {
		s := reference.Simulate(name, days, 1)
		d := testenv.Must(s.Model.Dynamics(s.Values))
		whole := testenv.Must(dnfcore.Smooth(d, s.Returns, dnfcore.Settings{}))
		part := testenv.Must(dnfcore.Smooth(d, s.Returns[late:], dnfcore.Settings{}))
		for day := forgotten; day < days; day++ {
			x, y := whole[day], part[day-late]
			got, want := floats.Dot(x.Volatilities, x.Probabilities), floats.Dot(y.Volatilities, y.Probabilities)
			if !testenv.Near(got, want, 1e-5) || !testenv.Near(x.JumpProbability, y.JumpProbability, 1e-5) {
				t.Fatalf("%s, day %d: the volatility is %v, want %v; a jump has %v, want %v", name, day, got, want, x.JumpProbability, y.JumpProbability)
			}
		}
	}
}
