package jumpvol

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/series"
)

// checkZeros refuses data that are best explained by a variance that keeps
// leaping to zero. A zero return then has no bound to its density, and with
// enough of them no ordinary mode is left. The conjugate methods search for none.
// Each halt that was left out counts as the shortest one, however long it was.
func checkZeros(returns []float64, halts int, prior *priors.Prior, method string) error {
	const mostShare, fewest = 0.1, 10
	zeros := floats.Count(func(y float64) bool { return y == 0 }, returns) + halts*series.ShortestHalt
	days := len(returns) + halts*series.ShortestHalt
	isConjugate := slices.Contains([]string{"gibbs", "storvik", "practical"}, method)
	hasFewZeros := zeros < fewest || float64(zeros) <= mostShare*float64(days)
	if hasFewZeros || isConjugate || !hasFreeStepSize(prior, returns) {
		return nil
	}
	return fmt.Errorf("%d of the %d returns are exactly zero, as in a thinly traded or pegged price. No model here allows that: its likelihood "+
		"grows without bound as the variance goes to zero, so estimates would not converge. Give --drop-repeats "+
		"or use weekly prices; --keep-zeros tries anyway", zeros, days)
}

// hasFreeStepSize reports whether a free parameter sets the size of the state's steps.
// Halving such a one changes them by far more than the noise of simulation.
func hasFreeStepSize(prior *priors.Prior, returns []float64) bool {
	const leastChange = 0.3
	m := prior.Model()
	values, _ := prior.Constrain(prior.Nearest(m.Guess(returns)))
	dynamics, err := m.Dynamics(values)
	if err != nil {
		return prior.Dim() > 0
	}
	from := model.State{Level: dynamics.Start().Mean(), Intensity: dynamics.MeanIntensity()}
	usual := stepSize(dynamics, from)
	for k := range prior.Dim() {
		free := prior.Free(values)
		free[k] /= 2
		halved, err := m.Dynamics(prior.Set(free))
		if err == nil && math.Abs(stepSize(halved, from)-usual) > leastChange*usual+1e-9*math.Abs(from.Level) {
			return true
		}
	}
	return false
}

// stepSize is the standard deviation of the next level, over periods without a jump.
func stepSize(d model.Dynamics, from model.State) float64 {
	const periods = 2000
	random := rand.New(rng.New(1))
	var levels []float64
	for range periods {
		state := from
		if model.Advance(d, &state, random).Jumps == 0 {
			levels = append(levels, state.Level)
		}
	}
	return stat.StdDev(levels, nil)
}
