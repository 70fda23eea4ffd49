package conjugate

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Regression is the normal-inverse-gamma posterior of y = a + b x + √variance ε.
//
// It is kept as a covariance, so that a fixed coefficient is one whose
// covariance is zero. A Shape of zero means that the variance is fixed at Scale.
type Regression struct {
	A, B float64
	// The covariance of (a, b) is the variance times these.
	AA, AB, BB   float64
	Shape, Scale float64
}

// Predict returns the mean of y at x, and its variance as a multiple of the noise's.
func (r *Regression) Predict(x float64) (mean, inflation float64) {
	return r.A + r.B*x, 1 + max(r.AA+x*(2*r.AB+x*r.BB), 0)
}

// Add takes in one observation, by recursive least squares.
func (r *Regression) Add(x, y float64) {
	mean, inflation := r.Predict(x)
	withA := r.AA + x*r.AB
	withB := r.AB + x*r.BB
	weight := 1 / inflation
	scaledResidual := (y - mean) * weight
	r.A += withA * scaledResidual
	r.B += withB * scaledResidual
	r.AA -= withA * withA * weight
	r.AB -= withA * withB * weight
	r.BB -= withB * withB * weight
	if r.Shape > 0 {
		r.Shape += 0.5
		r.Scale += scaledResidual * (y - mean) / 2
	}
}

// DrawVariance draws the noise's variance.
func (r *Regression) DrawVariance(random *rand.Rand) float64 {
	if r.Shape == 0 {
		return r.Scale
	}
	// The bound keeps a vague prior's draws finite.
	return min(r.Scale/distuv.Gamma{Alpha: r.Shape, Beta: 1, Src: random}.Rand(), 1e12)
}

// Draw draws the coefficients and the noise's standard deviation.
func (r *Regression) Draw(random *rand.Rand) (a, b, deviation float64) {
	deviation = math.Sqrt(r.DrawVariance(random))
	a = r.A
	b = r.B
	rest := r.BB
	if r.AA > 0 {
		shock := deviation * random.NormFloat64() / math.Sqrt(r.AA)
		a += r.AA * shock
		b += r.AB * shock
		rest = r.BB - r.AB*r.AB/r.AA
	}
	if rest > 0 {
		b += deviation * math.Sqrt(rest) * random.NormFloat64()
	}
	return a, b, deviation
}

// LogPredictive is the log density of y at x: Student's t, or a normal if the variance is fixed.
func (r *Regression) LogPredictive(x, y float64) float64 {
	mean, inflation := r.Predict(x)
	if r.Shape == 0 {
		return centredNormal(y-mean, r.Scale*inflation)
	}
	above, _ := math.Lgamma(r.Shape + 0.5)
	below, _ := math.Lgamma(r.Shape)
	spread := 2 * r.Scale * inflation
	return above - below - math.Log(math.Pi*spread)/2 - (r.Shape+0.5)*math.Log1p((y-mean)*(y-mean)/spread)
}

// VarianceAfter is a typical variance of y at x, were the noise's to have seen that y.
func (r *Regression) VarianceAfter(x, y float64) float64 {
	mean, inflation := r.Predict(x)
	if r.Shape == 0 {
		return r.Scale * inflation
	}
	return (2*r.Scale*inflation + (y-mean)*(y-mean)) / (2*r.Shape + 1)
}

// centredNormal is the log density of a normal with mean zero.
func centredNormal(x, variance float64) float64 {
	return -x*x/(2*variance) - math.Log(2*math.Pi*variance)/2
}
