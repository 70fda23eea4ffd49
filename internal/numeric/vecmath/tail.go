package vecmath

import (
	"math"
	"sync"

	"github.com/jumpvol/jumpvol/internal/numeric/chebyshev"
)

// MaxJumps is the largest jump count that has a [Tail].
const MaxJumps = 64

// MostJumps is the largest count that a day may have. Its moments take the tails of two more.
const MostJumps = MaxJumps - 2

// Standardize returns the factor that turns a normal of the given variance into a
// standard one, and what becomes of a jump's size then. That loading is never
// zero: the least one changes no digit that matters.
func Standardize(variance, jump float64) (scale, loading float64) {
	const leastLoading = 1e-10
	scale = 1 / math.Sqrt(variance)
	loading = jump * scale
	if math.Abs(loading) < leastLoading {
		loading = leastLoading
	}
	return scale, loading
}

// The degrees of a [Tail]'s polynomials. A node's mass enters the likelihood
// directly; its shares are normalised, so their error cancels.
const (
	MassTailDegree  = 14
	ShareTailDegree = 7
)

// A Tail evaluates the integral over a gamma jump of shape n,
//
//	Tail(x, k) = kⁿ H(x),   H(x) = ∫₀^∞ uⁿ⁻¹ exp(x u − u²/2) du / (n−1)!
//
// The recurrence in n cancels for negative x. There, H(x) = tⁿ 2^P(t) instead,
// with t = Knee/(Knee + |x|) and P a polynomial, which has an even relative
// accuracy out to x = −∞. For positive x the integral over the whole line is a
// normal moment, so H(x) = √(2π) exp(x²/2) E(x+Z)ⁿ⁻¹/(n−1)! + (−1)ⁿ H(−x).
type Tail struct {
	// Every number is repeated across the lanes, ready to be an operand.
	Knee Vec
	// P's coefficients, the constant first.
	MassPolynomial  [MassTailDegree + 1]Vec
	SharePolynomial [ShareTailDegree + 1]Vec
	// Sign is (−1)ⁿ.
	Sign Vec
	// The same in single precision.
	PairKnee, PairSign PairVec
	PairPolynomial     [ShareTailDegree + 1]PairVec
	PairReciprocals    [MaxPairJumps][2]float32
	// ExtraDepth is how many more nats the upper tail needs than for n = 1.
	ExtraDepth Vec
	// Reciprocals[m] is 1/(m+1).
	Reciprocals [MaxJumps]float64
	Jumps       int
}

var tails [MaxJumps]struct {
	once sync.Once
	tail *Tail
}

// TailFor returns the shared Tail for 1 to [MaxJumps] jumps.
func TailFor(jumps int) *Tail {
	entry := &tails[jumps-1]
	entry.once.Do(func() { entry.tail = newTail(jumps) })
	return entry.tail
}

func newTail(jumps int) *Tail {
	n := float64(jumps)
	knee := 1.5 + 2*math.Sqrt(n)
	tail := &Tail{
		Knee: Repeat(knee), Sign: Repeat(float64(1 - 2*(jumps%2))), ExtraDepth: Repeat(2.5 * (n - 1)), Jumps: jumps,
	}
	exact := func(t float64) float64 { return (logTailIntegral(n, knee/t-knee) - n*math.Log(t)) * math.Log2E }
	for _, polynomial := range [][]Vec{tail.MassPolynomial[:], tail.SharePolynomial[:]} {
		for i, c := range chebyshev.Fit(len(polynomial)-1, exact) {
			polynomial[i] = Repeat(c)
		}
	}
	for m := range tail.Reciprocals {
		tail.Reciprocals[m] = 1 / float64(m+1)
	}
	tail.PairKnee, tail.PairSign = narrow(tail.Knee), narrow(tail.Sign)
	for i, c := range tail.SharePolynomial {
		tail.PairPolynomial[i] = narrow(c)
	}
	tail.PairReciprocals = narrow(Vec(tail.Reciprocals[:]))
	return tail
}

func narrow(v Vec) (narrowed PairVec) {
	for l, x := range v {
		narrowed[l] = [2]float32{float32(x), float32(x)}
	}
	return narrowed
}

// logTailIntegral is log H(−a), by the trapezoid rule in log u around the mode.
func logTailIntegral(n, a float64) float64 {
	mode := 2 * n / (a + math.Sqrt(a*a+4*n))
	exponent := func(u float64) float64 { return n*math.Log(u) - a*u - u*u/2 }
	step, sum := 0.15/math.Sqrt(n), 0.0
	for i := -200; i <= 60; i++ {
		sum += math.Exp(exponent(mode*math.Exp(float64(i)*step)) - exponent(mode))
	}
	logFactorial, _ := math.Lgamma(n)
	return exponent(mode) + math.Log(sum*step) - logFactorial
}

// Density is 2^log2Weight √(2π) times the density at z of a standard normal plus
// loading times the gamma. That is 2^log2Weight exp(−z²/2) Tail(x, unit), with
// unit = 1/|loading| and x = (z loading − 1) unit.
func (tail *Tail) Density(log2Weight, z, loading float64) float64 {
	unit := 1 / math.Abs(loading)
	x := (z*loading - 1) * unit
	// x² − z² is factored, for the two may agree in every digit.
	return tail.times(log2Weight-z*z*HalfLog2E, log2Weight-unit*(2*x+unit)*HalfLog2E, x, unit)
}

// times returns 2^exponent Tail(x, unit), given whole = exponent + x² log₂(e)/2.
func (tail *Tail) times(exponent, whole, x, unit float64) float64 {
	log2Factor, power, moment := tail.parts(tail.MassPolynomial[:], x, unit)
	mirrored := exp2(exponent+log2Factor) * power
	if x <= 0 {
		return mirrored
	}
	return exp2(whole+Log2SqrtTwoPi)*moment + tail.Sign[0]*mirrored
}

// parts returns P(t), (t unit)ⁿ and the normal moment times unitⁿ.
func (tail *Tail) parts(coefficients []Vec, x, unit float64) (log2Factor, power, moment float64) {
	t := tail.Knee[0] / (tail.Knee[0] + math.Abs(x))
	for i := len(coefficients) - 1; i >= 0; i-- {
		log2Factor = log2Factor*t + coefficients[i][0]
	}
	power, moment = t*unit, unit
	previous := 0.0
	for m := range tail.Jumps - 1 {
		power *= t * unit
		moment, previous = (x*moment+unit*previous)*unit*tail.Reciprocals[m], moment
	}
	return log2Factor, power, moment
}
