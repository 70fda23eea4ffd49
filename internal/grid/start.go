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
	if l.Reflects() {
		// A gamma's upper tail is exponential, with scale variance/mean.
		return max(mean-reach, 0), mean + reach + depth*deviation*deviation/mean
	}
	return mean - reach, mean + reach
}

// StartMasses fills masses with the starting law on the nodes from first on.
func StartMasses(masses []float64, l Lattice, law model.Start, first int) {
	// A law that would fall between nodes is widened. One that is narrow for its
	// mean is normal, and its gamma density would lose its digits.
	mean, deviation := law.Mean(), law.StdDev()
	low, high := StartRange(l, law, 18)
	if least := math.Sqrt(l.LeastVariance(0.5).At(mean)); deviation < 1e-4*mean || deviation < least && low != 0 {
		law = distuv.Normal{Mu: mean, Sigma: max(deviation, least)}
	}
	for i := range masses {
		state, weight := l.Node(first + i)
		masses[i] = math.Exp(law.LogProb(state)) * weight
	}
	if gamma, ok := law.(distuv.Gamma); ok && first == 0 {
		// A gamma of small shape has real mass below the first node, of which
		// the trapezoid rule has counted half a node's worth.
		state, _ := l.Node(0)
		masses[0] += max(gamma.CDF(state)-masses[0]/2, 0)
	}
	// What lies beyond the lattice's limit stays there, where no return is likely.
	if low >= -l.Limit() && high <= l.Limit() {
		floats.Scale(1/floats.Sum(masses), masses)
	}
}

// SingularDays is how many days need nodes near zero on account of the start.
// A gamma of shape under 0.7 has its mass spread over many decades of variance,
// and the drift lifts it from there within three days.
func SingularDays(l Lattice, law model.Start) int {
	if l.Reflects() && law.StdDev() > 1.2*law.Mean() {
		return 3
	}
	return 0
}
