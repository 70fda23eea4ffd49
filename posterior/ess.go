package posterior

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
)

// ess is the number of draws divided by their autocorrelation time. That time
// is held above 1/log10(draws), because its estimate is unstable for antithetic
// chains.
func (s segments) ess() float64 {
	if s.length < 3 || degenerate(s.values) {
		return math.NaN()
	}
	within, total := s.variances()
	covariance := newAutocovariance(s)
	tau := autocorrelationTime(s.length, func(lag int) float64 {
		return 1 - (within-covariance.at(lag))/total
	})
	draws := float64(len(s.values))
	return draws / max(tau, 1/math.Log10(draws))
}

// autocorrelationTime is Geyer's (1992) initial monotone sequence estimate of
// 1 + 2 Σ ρ(t) for segments of the given length. For a reversible chain the
// pairs ρ(2k) + ρ(2k+1) are positive and decreasing, so the sum stops at the
// first pair that is not positive, and no pair counts for more than the last.
func autocorrelationTime(length int, rho func(lag int) float64) float64 {
	lag := 0
	even := 1.0
	pair := 1 + rho(1)
	sum := 0.0
	ceiling := math.Inf(1)
	for pair > 0 && lag < length-5 {
		ceiling = min(ceiling, pair)
		sum += ceiling
		lag += 2
		even = rho(lag)
		pair = even + rho(lag+1)
	}
	if lag == 0 {
		// With no pair to go on, count every other draw, as R does.
		return 2
	}
	// Adding the next even lag averages the sums that end on an odd and on an
	// even lag, which steadies the estimate for antithetic chains.
	if pair < 0 {
		even = max(even, 0)
	}
	return 2*sum - 1 + even
}

// directLags is about the number of dot products that cost as much as a pair of
// Fourier transforms. Chains that mix well never need more lags.
const directLags = 128

// autocovariance is the mean over segments of Σ x(t) x(t+lag) / length, where
// each segment is centred on its own mean.
type autocovariance struct {
	centred segments
	all     []float64 // by lag; nil until a long lag is asked for
}

func newAutocovariance(s segments) *autocovariance {
	centred := segments{slices.Clone(s.values), s.length}
	for i := range centred.count() {
		floats.AddConst(-mean(s.at(i)), centred.at(i))
	}
	return &autocovariance{centred: centred}
}

func (a *autocovariance) at(lag int) float64 {
	if lag >= directLags {
		if a.all == nil {
			a.all = a.transform()
		}
		return a.all[lag]
	}
	var sum float64
	for i := range a.centred.count() {
		x := a.centred.at(i)
		sum += floats.Dot(x[lag:], x[:len(x)-lag])
	}
	return sum / float64(len(a.centred.values))
}

// transform gives every lag at once, as the inverse transform of the summed
// power spectra. Padding to twice the length keeps lags from wrapping around.
func (a *autocovariance) transform() []float64 {
	size := 1 << bits.Len(uint(2*a.centred.length-1))
	fft := fourier.NewFFT(size)
	padded := make([]float64, size)
	spectrum := make([]complex128, size/2+1)
	power := make([]complex128, size/2+1)
	for i := range a.centred.count() {
		copy(padded, a.centred.at(i))
		for k, c := range fft.Coefficients(spectrum, padded) {
			power[k] += complex(real(c)*real(c)+imag(c)*imag(c), 0)
		}
	}
	all := fft.Sequence(padded, power)[:a.centred.length]
	floats.Scale(1/(float64(size)*float64(len(a.centred.values))), all)
	return all
}
