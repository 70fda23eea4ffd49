package gpu

import (
	"math"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
)

// The first return is about its own mean, where the atom on the floor gives much of its density.
func TestTheFloorAgreesWithTheCPU(t *testing.T) {
	for _, name := range []string{"sv", "svcj", "svcjsi"} {
		m := testenv.Must(model.Lookup(name, model.TradingDays))
		var sets [][]float64
		for _, sigma := range []float64{0.5, 0.7, 1, 2, 5} {
			sets = append(sets, []float64{0, 4, 0.03, sigma, -0.6, 4, 0, 0.02, 0.01, -1, 3, 4, -0.3}[:len(m.Parameters())])
		}
		l := open(t, m, []float64{0, 0.002, -0.004, 0.003}, Settings{Precision: Single})
		got, want := testenv.Must(l.Evaluate(t.Context(), sets)), testenv.Must(l.cpu.Evaluate(t.Context(), sets))
		for i := range sets {
			if got[i].Err != nil || !(math.Abs(got[i].LogLikelihood-want[i].LogLikelihood) <= mostDifference) {
				t.Errorf("%s at %v: got %v, want %v", name, sets[i], got[i], want[i])
			}
		}
		if l.OnDevice() < 3 {
			t.Errorf("%s: only %d sets ran on the device", name, l.OnDevice())
		}
	}
}
