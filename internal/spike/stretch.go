package spike

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/evaluate"
	"github.com/jumpvol/jumpvol/internal/rng"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
)

const (
	// The stretch reaches this many standard deviations of mu to either side, and
	// gives the spike up to mostShare of that range.
	deviations, mostShare = 2.5, 0.4
	// The share fades out between these shapes. From 1/4 on, importance weights
	// have a finite variance without any stretch.
	fullShape, mildShape = 0.2, 0.35
	// nearest, as a share of the reach, stands for all distances below it. The
	// stretched density is constant there, and the filter cannot go much nearer.
	nearest = 1e-6
)

// A Stretch is a change of variable in mu, for a sampler. With a small shape most
// of a posterior can lie within 1e-6 of the spike, spread over many decades, and
// no smooth proposal finds it. In the stretched mu the density is bounded. Away
// from the spike nothing changes, to the last bit, and the zero value changes nothing.
type Stretch struct {
	prior *priors.Prior
	// mu is its index in a parameter set.
	mu           int
	first, reach float64
}

// For returns the stretch that suits a target.
func For(target sampler.Target) (Stretch, error) {
	prior := target.Prior
	example, ok := prior.Model().Example().(model.SquareRoot)
	if !ok || len(target.Returns) < 2 || !slices.Contains(prior.Names(), "mu") {
		return Stretch{}, nil
	}
	s := Stretch{prior: prior, mu: slices.Index(prior.Model().ParameterNames(), "mu"), first: target.Returns[0]}
	random, mus := rng.New(0), make([]float64, 200)
	for i := range mus {
		values, err := prior.Rand(random)
		if err != nil {
			return Stretch{}, err
		}
		mus[i] = values[s.mu]
	}
	s.reach = deviations / math.Hypot(1/errorOfMu(target.Returns, example.Period), 1/stat.StdDev(mus, nil))
	return s, nil
}

// Of returns the target in the stretched mu. It has the same prior and the same evidence.
func (s Stretch) Of(target sampler.Target) sampler.Target {
	for _, l := range []*model.Likelihood{&target.Likelihood, &target.Guide, &target.Finer} {
		if s.prior != nil && *l != nil {
			*l = stretched{s, *l}
		}
	}
	return target
}

// Undo turns a parameter set of the stretched target, and its log density in
// the prior's coordinates, into those of the target itself.
func (s Stretch) Undo(values []float64, logDensity float64) ([]float64, float64) {
	actual, logFactor, moved := s.undo(values)
	if !moved {
		return values, logDensity
	}
	_, before := s.prior.Constrain(s.prior.Unconstrain(values))
	_, after := s.prior.Constrain(s.prior.Unconstrain(actual))
	return actual, logDensity - logFactor - before + after
}

// undo also gives the log of what the stretch multiplies the likelihood by.
func (s Stretch) undo(values []float64) (actual []float64, logFactor float64, moved bool) {
	if s.prior == nil {
		return values, 0, false
	}
	dynamics, err := s.prior.Model().Dynamics(values)
	centre, shape := locate(dynamics, s.first)
	if err != nil || !(shape < mildShape) {
		return values, 0, false
	}
	offset := values[s.mu] - centre
	actual, reach := slices.Clone(values), s.reach
	isAllowed := func(mu float64) bool {
		actual[s.mu] = mu
		return !math.IsInf(s.prior.LogDensity(actual), -1)
	}
	// The stretch must map the prior's support onto itself.
	for ; math.Abs(offset) < reach && reach > s.reach/100; reach /= 2 {
		if isAllowed(centre-reach) && isAllowed(centre+reach) {
			share := mostShare * min((mildShape-shape)/(mildShape-fullShape), 1)
			distance, slope := invert(math.Abs(offset)/reach, share, 2*shape)
			actual[s.mu] = centre + math.Copysign(reach*distance, offset)
			return actual, s.prior.LogDensity(actual) - s.prior.LogDensity(values) - math.Log(slope), true
		}
	}
	return values, 0, false
}

// invert solves (1 − share) r + share r^power = u for r, which is at least
// nearest, and gives the left side's slope there. In ln r that side is convex,
// so Newton's method comes down to the root from above.
func invert(u, share, power float64) (r, slope float64) {
	for r = 1; ; {
		even, steep := (1-share)*r, share*math.Pow(r, power)
		step := (even + steep - u) / (even + power*steep)
		if !(step > 1e-12) || r == nearest {
			return r, (even + power*steep) / r
		}
		r = max(r*math.Exp(-step), nearest)
	}
}

// stretched is a likelihood of the stretched mu.
type stretched struct {
	stretch Stretch
	actual  model.Likelihood
}

func (l stretched) BatchSize() int { return evaluate.BatchSize(l.actual) }

func (l stretched) Evaluate(ctx context.Context, sets [][]float64) ([]model.Evaluation, error) {
	actual, logFactors := make([][]float64, len(sets)), make([]float64, len(sets))
	for i, values := range sets {
		actual[i], logFactors[i], _ = l.stretch.undo(values)
	}
	results, err := l.actual.Evaluate(ctx, actual)
	for i := range results {
		results[i].LogLikelihood += logFactors[i]
	}
	return results, err
}
