package grid

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/model"
)

// StartRange returns the states within which the starting law falls by depth nats.
func StartRange(l Lattice, law model.Start, depth float64) (low, high float64) {
	mean, deviation := law.Mean(), law.StdDev()
	reach := math.Sqrt(2*depth) * deviation
	low, high = mean-reach, mean+reach
	if l.Reflects() {
		// A gamma's upper tail is exponential, with scale variance/mean.
		low, high = max(low, 0), high+depth*deviation*deviation/mean
	}
	// Those hold for a normal and a gamma. Another law may have longer tails.
	const mostDoublings = 6
	isWithin := func(state float64) bool { return law.LogProb(state)+math.Log(deviation) > -depth }
	for i := 0; i < mostDoublings && deviation > narrowStart*math.Abs(mean) && isWithin(high); i++ {
		high += high - mean
	}
	for i := 0; i < mostDoublings && !l.Reflects() && isWithin(low); i++ {
		low -= mean - low
	}
	return low, high
}

// Below narrowStart of its mean, the deviation of a gamma is lost in rounding.
const narrowStart = 1e-4

// StartMasses fills masses with the starting law on the nodes from first on.
// A square-root variance gets its floor.
func StartMasses(masses []float64, l Lattice, law model.Start, first int) {
	// A law that would fall between nodes is widened. One that is narrow for its
	// mean is normal, and its gamma density would lose its digits.
	mean, deviation := law.Mean(), law.StdDev()
	low, high := StartRange(l, law, 18)
	if least := leastDeviation(l, mean); l.Reflects() && deviation < narrowStart*mean || deviation < least && low != 0 {
		law = distuv.Normal{Mu: mean, Sigma: max(deviation, least)}
	}
	for i := range masses {
		state, weight := l.Node(first + i)
		masses[i] = math.Exp(law.LogProb(state)) * weight
	}
	if root, ok := l.(*rootLattice); ok {
		applyFloor(masses, root, law, first)
	}
	// What lies beyond the lattice's limit stays there, where no return is likely.
	if low >= -l.Limit() && high <= l.Limit() {
		floats.Scale(1/floats.Sum(masses), masses)
	}
}

// leastDeviation is that of a law which does not fall between the nodes.
func leastDeviation(l Lattice, state float64) float64 {
	const nodes = 0.5
	if _, ok := l.(elasticLattice); ok {
		return nodes * SpacingAt(l, state)
	}
	return math.Sqrt(l.LeastVariance(nodes).At(state))
}

// gregory holds the factors on the first nodes with which the trapezoid rule is of
// sixth order at an end where the integrand does not vanish (Gregory's rule).
var gregory = [...]float64{95.0 / 288, 317.0 / 240, 23.0 / 30, 793.0 / 720, 157.0 / 160}

// applyFloor turns a law's trapezoid masses into those of the law with its lower
// part raised to the lattice's anchor. The anchor is a node at any parameters, so
// the atom lies exactly on the floor, and the masses move smoothly.
func applyFloor(masses []float64, l *rootLattice, law model.Start, first int) {
	for i := range masses {
		switch above := first + i - l.shape.anchorIndex; {
		case above < 0:
			masses[i] = 0
		case above < len(gregory):
			masses[i] *= gregory[above]
		}
	}
	cumulative, ok := law.(interface{ CDF(state float64) float64 })
	if i := l.shape.anchorIndex - first; ok && i >= 0 && i < len(masses) {
		floor, _ := l.Node(l.shape.anchorIndex)
		masses[i] += cumulative.CDF(floor)
	}
}

// SingularDays is how many days need nodes near zero on account of the start.
// Under a gamma of shape below 0.7, the floor lies where the ordinary nodes are
// sparse, and they would miss up to 0.03 nats. The drift lifts the mass from there within three days.
func SingularDays(l Lattice, law model.Start) int {
	if l.Reflects() && law.StdDev() > 1.2*law.Mean() {
		return 3
	}
	return 0
}
