package report

import (
	"math"
	"math/rand/v2"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/model"
)

// jumpSize is the root mean square of what one jump adds to a log return.
func jumpSize(dynamics model.Dynamics) float64 {
	core, _ := model.Split(dynamics)
	if model.IsGeneral(core) {
		return simulatedJumpSize(dynamics)
	}
	switch d := core.(type) {
	case model.Discrete:
		state := model.State{Level: model.LevelOf(d, 0.2), Intensity: d.MeanIntensity()} // The size is the same at any level.
		calm, jump := d.Law(state, 0), d.Law(state, 1)
		// The variance's jump is exponential, so its part of the return has this mean and this sd.
		loaded := jump.JumpLoading * jump.JumpScale
		mean := jump.ReturnMean - calm.ReturnMean + loaded
		variance := jump.ReturnVariance - calm.ReturnVariance + loaded*loaded
		return math.Sqrt(mean*mean + variance)
	case model.Bates:
		square := 0.0
		for _, size := range d.Sizes {
			square += size.Weight * (size.Mean*size.Mean + size.Deviation*size.Deviation)
		}
		return math.Sqrt(square)
	}
	return simulatedJumpSize(dynamics)
}

// simulatedJumpSize draws single periods from the mean of the first state. It is NaN if none of them reports one jump.
func simulatedJumpSize(d model.Dynamics) float64 {
	const enoughJumps, mostPeriods = 50, 100_000
	if !(d.MeanIntensity() > 0) {
		return math.NaN()
	}
	random := rand.New(rng.New(1))
	start := model.State{Level: d.Start().Mean(), Intensity: d.MeanIntensity()}
	var count, squares float64
	for i := 0; i < mostPeriods && count < enoughJumps; i++ {
		state := start
		if period := model.Advance(d, &state, random); period.Jumps == 1 && period.ReturnJump != 0 {
			count++
			squares += period.ReturnJump * period.ReturnJump
		}
	}
	return math.Sqrt(squares / count)
}
