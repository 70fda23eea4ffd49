// Package conjugate holds the conditional laws of Johannes, Polson and Stroud
// (2006), section 2, which their three samplers share. Returns are in percent.
package conjugate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
)

// Percent turns decimal returns into this package's.
const Percent = 100

// StartVariance is that of the log variance before the first day, whose mean is zero.
const StartVariance = 4

// Parameters are those of logsvj.
type Parameters struct {
	Alpha, Beta, Sigma  float64
	Lambda, MuZ, SigmaZ float64
}

// Set returns the parameters in the model's order.
func (p Parameters) Set() []float64 {
	return []float64{p.Alpha, p.Beta, p.Sigma, p.Lambda, p.MuZ, p.SigmaZ}
}

// Statistics are sufficient for the parameters, given the states.
type Statistics struct {
	// Volatility regresses a log variance on the one before, and Size a jump on a constant.
	Volatility, Size Regression
	// The jump probability is Beta(Jumps, Calms), or fixed at Jumps if Calms is zero.
	Jumps, Calms float64
}

// Add takes in one day: the log variances of the day before and of the day, and its jump.
func (s *Statistics) Add(previous, logVariance float64, jump Jump) {
	s.Volatility.Add(previous, logVariance)
	if jump.Occurs {
		s.Size.Add(0, jump.Size)
	}
	switch {
	case s.Calms == 0:
	case jump.Occurs:
		s.Jumps++
	default:
		s.Calms++
	}
}

// JumpProbability is the predictive probability of a jump.
func (s *Statistics) JumpProbability() float64 {
	if s.Calms == 0 {
		return s.Jumps
	}
	return s.Jumps / (s.Jumps + s.Calms)
}

// Draw draws the parameters.
func (s *Statistics) Draw(random *rand.Rand) (p Parameters) {
	p.Alpha, p.Beta, p.Sigma = s.Volatility.Draw(random)
	p.MuZ, _, p.SigmaZ = s.Size.Draw(random)
	if p.Lambda = s.Jumps; s.Calms > 0 {
		p.Lambda = min(distuv.Beta{Alpha: s.Jumps, Beta: s.Calms, Src: random}.Rand(), math.Nextafter(1, 0))
	}
	return p
}

// FromPrior returns the statistics of no data. It refuses another model or a
// prior that is not conjugate, and names the alternative, such as "--method ibis".
func FromPrior(prior *priors.Prior, alternative string) (Statistics, error) {
	if name := prior.Model().Name(); name != "logsvj" {
		return Statistics{}, fmt.Errorf("model %s is %w, which covers logsvj alone: use %s", name, sampler.ErrUnsupported, alternative)
	}
	t := translation{statements: prior.Statements(), fixed: prior.Fixed()}
	s := Statistics{Volatility: t.regression("alpha_v", "beta_v", "sigma_v"), Size: t.regression("mu_z", "", "sigma_z")}
	s.Jumps, s.Calms = t.probability("lambda")
	if t.refused != "" {
		return s, fmt.Errorf("the prior %s is %w, which needs the conjugate form %s: use that, or %s", t.refused, sampler.ErrUnsupported, t.wanted, alternative)
	}
	return s, nil
}

// A translation reads priors as conjugate ones, and notes one that is not.
type translation struct {
	statements      []priors.Statement
	fixed           map[string]float64
	refused, wanted string
}

func (t *translation) statement(name string) (s priors.Statement, isFree bool) {
	if i := slices.IndexFunc(t.statements, func(s priors.Statement) bool { return s.Parameter == name }); i >= 0 {
		return t.statements[i], true
	}
	return s, false
}

func (t *translation) refuse(s priors.Statement, wanted string) {
	t.refused, t.wanted = s.String(), wanted
}

func (t *translation) probability(name string) (jumps, calms float64) {
	switch s, isFree := t.statement(name); {
	case !isFree:
		return t.fixed[name], 0
	case !s.Squared && s.Family == "beta" && slices.Equal(s.Arguments[2:], []float64{0, 1}):
		return s.Arguments[0], s.Arguments[1]
	case !s.Squared && s.Family == "uniform" && slices.Equal(s.Arguments, []float64{0, 1}):
		return 1, 1
	default:
		t.refuse(s, name+"=beta(A,B)")
		return 0, 0
	}
}

func (t *translation) regression(intercept, slope, deviation string) (r Regression) {
	switch s, isFree := t.statement(deviation); {
	case !isFree:
		// A jump of one exact size is taken to vary by a trifle.
		r.Scale = max(t.fixed[deviation]*t.fixed[deviation], 1e-16)
	case s.Squared && s.Family == "invgamma":
		r.Shape, r.Scale = s.Arguments[0], s.Arguments[1]
	default:
		t.refuse(s, deviation+"^2=invgamma(SHAPE,SCALE)")
	}
	coefficient := func(name string) (mean, covariance float64) {
		switch s, isFree := t.statement(name); {
		case !isFree:
			return t.fixed[name], 0
		case s.Family == "normal" && s.ScaledBy == deviation:
			return s.Arguments[0], s.Arguments[1] * s.Arguments[1]
		case s.Family == "normal" && s.ScaledBy == "" && r.Shape == 0:
			return s.Arguments[0], s.Arguments[1] * s.Arguments[1] / r.Scale
		default:
			t.refuse(s, fmt.Sprintf("%s=normal(MEAN,FACTOR*%s)", name, deviation))
			return 0, 0
		}
	}
	r.A, r.AA = coefficient(intercept)
	r.B, r.BB = coefficient(slope)
	return r
}
