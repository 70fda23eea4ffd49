package forecast

import (
	"math"
	"math/big"
	"math/rand/v2"
	"sync"
)

// An axis is one coordinate of a randomly shifted Kronecker sequence, which spreads points more evenly than chance does.
type axis struct{ step, shift uint64 }

// startAxes counts those that begin a path, and evenPeriods the periods whose draws have axes. Later ones are left to chance.
const startAxes, evenPeriods = 4, 32

// axisSteps are the fractional parts of the roots of the primes: those of the start, and two for each period.
var axisSteps = sync.OnceValue(func() (steps []uint64) {
	for n := int64(2); len(steps) < startAxes+2*evenPeriods; n++ {
		if big.NewInt(n).ProbablyPrime(0) {
			_, fraction := math.Modf(math.Sqrt(float64(n)))
			steps = append(steps, uint64(fraction*0x1p53)<<11)
		}
	}
	return steps
})

func newAxis(dimension int, random *rand.Rand) axis {
	return axis{axisSteps()[dimension], random.Uint64()}
}

// at is point i's uniform. Folding the interval at its middle makes any integrand periodic, which such a sequence favours.
func (a axis) at(i int) float64 {
	x := (float64(int64((uint64(i)*a.step+a.shift)>>12)) + 0.5) * 0x1p-51
	return min(x, 2-x)
}

// periodDraws give the paths their shocks in one period.
//
// The level's shocks come in blocks of 1, 1, 3, 5, 11 and 11 periods, which end at the usual horizons. A block's first draw decides their
// sum, as in a Brownian bridge. Few draws then decide most of a horizon's return, and few can be spread very evenly.
type periodDraws struct {
	random *rand.Rand
	// inBlock counts the block's periods from this one on. It is zero after the last block.
	inBlock     float64
	beginsBlock bool
	// sum is used only by the first period of a block, and part by all but the last.
	sum, part, scale axis
}

func newPeriodDraws(period int, random *rand.Rand) periodDraws {
	d, start := periodDraws{random: random}, 0
	for _, end := range [...]int{1, 2, 5, 10, 21, evenPeriods} {
		if period < end {
			d.inBlock, d.beginsBlock = float64(end-period), period == start
			// The block's last period has no draw of its own, which leaves its axis for the sum.
			d.sum, d.part, d.scale = newAxis(startAxes+2*(end-1), random), newAxis(startAxes+2*period, random), newAxis(startAxes+2*period+1, random)
			break
		}
		start = end
	}
	return d
}

// at gives path i its level's shock and its uniform. The path keeps what the block's shocks have still to add up to.
func (d *periodDraws) at(i int, blockLeft *float64) (shock, uniform float64) {
	if d.inBlock == 0 {
		return d.random.NormFloat64(), d.random.Float64()
	}
	if d.beginsBlock {
		*blockLeft = math.Sqrt(d.inBlock) * Score(d.sum.at(i))
	}
	shock = *blockLeft / d.inBlock
	if d.inBlock > 1 {
		shock += math.Sqrt(1-1/d.inBlock) * Score(d.part.at(i))
	}
	*blockLeft -= shock
	return shock, d.scale.at(i)
}
