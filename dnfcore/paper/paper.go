// Package paper is the filter of Bégin and Boudreault (2019) as their equation 8
// has it: cell probabilities on fixed grids, with the mass that a step takes
// below zero dropped. It is here to reproduce their results. Package dnfcore is
// far faster and more accurate, and reflects at zero, so its values differ.
package paper

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/internal/filtering/evaluate"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

// Settings are the paper's grid. A zero field takes its value from [Default].
type Settings struct {
	// N, M and K count the nodes of the variance, the intensity and the
	// variance jump. R is the most jumps in a day.
	N, M, K, R int
	// Threads limits the threads; zero means every core. A parameter set has one.
	Threads int
}

// Default is the grid on which the paper estimates its models.
func Default() Settings { return Settings{N: 50, M: 50, K: 20, R: 2} }

// maxSteps bounds the table of steps, N² (1 + R K) + M², and so the memory.
const maxSteps = 40_000_000

// A Likelihood evaluates a square-root model on a series. It implements
// [model.DailyLikelihood] and is safe for concurrent use.
type Likelihood struct {
	model    *model.Model
	returns  []float64
	settings Settings
}

// NewLikelihood returns the likelihood of decimal log returns.
func NewLikelihood(m *model.Model, returns []float64, s Settings) (*Likelihood, error) {
	core, _ := model.Split(m.Example())
	d, ok := core.(model.SquareRoot)
	if !ok {
		return nil, fmt.Errorf("%w: the paper's filter covers the discrete square-root models alone, such as svcj", model.ErrWrongFilter)
	}
	s.N, s.M, s.K, s.R = cmp.Or(s.N, Default().N), cmp.Or(s.M, Default().M), cmp.Or(s.K, Default().K), cmp.Or(s.R, Default().R)
	sizes := 1.0
	if d.Nu > 0 {
		sizes = float64(s.K)
	}
	if min(s.N, s.M, s.K) < 2 || s.R < 1 || s.R > 100 || float64(s.N)*float64(s.N)*(1+float64(s.R)*sizes)+float64(s.M)*float64(s.M) > maxSteps {
		return nil, fmt.Errorf("the grid N = %d, M = %d, K = %d, R = %d is out of range: N, M and K start at 2, R runs from 1 to 100, and N² (1 + R K) + M² can be at most %d",
			s.N, s.M, s.K, s.R, maxSteps)
	}
	if err := evaluate.CheckSeries(m, returns); err != nil {
		return nil, err
	}
	return &Likelihood{m, slices.Clone(returns), s}, nil
}

// Evaluate implements [model.Likelihood].
func (l *Likelihood) Evaluate(ctx context.Context, sets [][]float64) ([]model.Evaluation, error) {
	return evaluate.EachByDays(ctx, l.settings.Threads, sets, l)
}

// Daily implements [model.DailyLikelihood].
func (l *Likelihood) Daily(ctx context.Context, values []float64) ([]float64, error) {
	dynamics, err := l.model.Dynamics(values)
	if err != nil {
		return nil, err
	}
	core, days := model.Split(dynamics)
	d, _ := core.(model.SquareRoot)
	f := newFilter(d, l.settings)
	densities := make([]float64, len(l.returns))
	for t, y := range days.Residuals(l.returns) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		densities[t] = math.Log(f.step(y))
		if !(math.Abs(densities[t]) < math.MaxFloat64) {
			return nil, fmt.Errorf("%w: return %d lies beyond the paper's grid; raise N and R, or use the filter dnf", model.ErrUnresolved, t+1)
		}
	}
	return densities, nil
}

type filter struct {
	model.SquareRoot
	variance, intensity axis
	// mass[l N + i] is the probability of intensity l and variance i.
	mass, next []float64
	// outcomes[i] lists the jumps and the next variances from variance i, and
	// intensitySteps[l] the next intensities from intensity l.
	outcomes       [][]outcome
	intensitySteps []steps
	powers         []vecmath.Vec
}

type outcome struct {
	jumps int
	// probability is that of the jump's cell, given the count.
	size, probability float64
	steps
}

func newFilter(d model.SquareRoot, s Settings) *filter {
	start := d.Start()
	f := &filter{SquareRoot: d, variance: rootAxis(start.Mean(), start.StdDev(), s.N), intensity: axis{d.Omega}}
	varies := d.Xi > 0 && d.Omega > 0
	if varies {
		f.intensity = rootAxis(d.Omega, d.Xi*math.Sqrt(d.Omega/(2*d.Chi)), s.M)
	} else {
		f.RhoLambda = 0
	}
	firstVariances := f.variance.flooredGamma(start.Mean(), start.StdDev(), d.StartFloor())
	for l, intensity := range f.intensity {
		share, next := 1.0, steps{shocks: []float64{0}, probabilities: []float64{1}}
		if varies {
			share = f.intensity.gammaCell(l, 2*d.Chi*d.Omega/(d.Xi*d.Xi), d.Xi*d.Xi/(2*d.Chi))
			next = f.intensity.steps(intensity+d.Chi*(d.Omega-intensity)*d.Period, d.Xi*math.Sqrt(intensity*d.Period))
		}
		f.intensitySteps = append(f.intensitySteps, next)
		for _, mass := range firstVariances {
			f.mass = append(f.mass, share*mass)
		}
	}
	jumps := jumpOutcomes(d, s)
	for _, v := range f.variance {
		outcomes := slices.Clone(jumps)
		for k := range outcomes {
			outcomes[k].steps = f.variance.steps(v+d.Kappa*(d.Theta-v)*d.Period+outcomes[k].size, d.Sigma*math.Sqrt(v*d.Period))
		}
		f.outcomes = append(f.outcomes, outcomes)
	}
	f.next, f.powers = make([]float64, len(f.mass)), make([]vecmath.Vec, vecmath.Blocks(s.N))
	return f
}

// jumpOutcomes spaces the variance jump evenly, over the range of a sum of R jumps.
func jumpOutcomes(d model.SquareRoot, s Settings) []outcome {
	outcomes, most := []outcome{{probability: 1}}, float64(s.R)
	sizes := axis(floats.Span(make([]float64, s.K), nearZero, d.Nu*(most+reach(s.K)*math.Sqrt(most))))
	for n := 1; n <= min(s.R, d.MaxJumps()); n++ {
		if d.Nu == 0 {
			outcomes = append(outcomes, outcome{jumps: n, probability: 1})
			continue
		}
		for k, size := range sizes {
			outcomes = append(outcomes, outcome{jumps: n, size: size, probability: sizes.gammaCell(k, float64(n), d.Nu)})
		}
	}
	return outcomes
}

var kernels = vecmath.Best()

// step is equation 8. It returns the density of y.
func (f *filter) step(y float64) float64 {
	clear(f.next)
	for l, intensity := range f.intensity {
		counts := distuv.Poisson{Lambda: max(intensity*f.Period, 1e-300)}
		for k := range f.outcomes[0] {
			probability := counts.Prob(float64(f.outcomes[0][k].jumps))
			for i := range f.variance {
				if o := &f.outcomes[i][k]; len(o.shocks) > 0 {
					f.add(y, l, i, o, f.mass[l*len(f.variance)+i]*probability*o.probability)
				}
			}
		}
	}
	density := floats.Sum(f.next)
	floats.ScaleTo(f.mass, 1/density, f.next)
	return density
}

// add sums the terms of one source and one jump outcome over the next states.
func (f *filter) add(y float64, l, i int, o *outcome, mass float64) {
	const negligible = 1e-60
	if mass < negligible {
		return
	}
	v, n, h := f.variance[i], float64(o.jumps), f.Period
	residual := y - (f.Mu-v/2)*h - f.Alpha*n - f.RhoZ*o.size
	if f.Omega > 0 {
		residual += f.Compensator() * f.intensity[l] * h
	}
	deviation, variance := math.Sqrt(v*h), v*h*(1-f.Rho*f.Rho-f.RhoLambda*f.RhoLambda)+n*f.Delta*f.Delta
	mass /= math.Sqrt(2 * math.Pi * variance)
	powers, others := f.powers[:vecmath.Blocks(len(o.shocks))], &f.intensitySteps[l]
	densities, curvature, leverage := vecmath.Flat(powers)[:len(o.shocks)], -vecmath.HalfLog2E/variance, deviation*f.Rho
	for m, shock := range others.shocks {
		clear(powers[len(powers)-1:])
		rest := residual - deviation*f.RhoLambda*shock
		for j, own := range o.shocks {
			densities[j] = (rest - leverage*own) * (rest - leverage*own) * curvature
			if densities[j] < -500 { // Its products would be slow subnormal numbers.
				densities[j] = vecmath.MinExponent - 1
			}
		}
		kernels.Exp2(powers)
		floats.Mul(densities, o.probabilities)
		floats.AddScaled(f.next[(others.first+m)*len(f.variance)+o.first:][:len(densities)], mass*others.probabilities[m], densities)
	}
}
