package forecast

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/sampler"
)

// An Outlook is all that is known after the last return: parameter sets, each with its law of the next state.
type Outlook struct {
	// Next is the law of the next return.
	Next Law
	// Used and LeftOut count the parameter sets that the filter could and could not resolve.
	Used, LeftOut int

	starts         []start
	periodsPerYear float64
}

// A start is one parameter set. Its dynamics begin on the day after the last return.
type start struct {
	dynamics model.Dynamics
	// weight is the set's probability, up to a factor. Those of its states sum to one.
	weight        float64
	states        []model.State
	probabilities []float64
	// next is its law of the next return, once that is known.
	next Law
}

// Outlook filters the series under every parameter set. The sets should be in their chains' order, for a
// [DrawError] to allow for autocorrelation. The result does not depend on the threads.
func (p Posterior) Outlook(ctx context.Context) (Outlook, error) {
	if err := p.check(); err != nil {
		return Outlook{}, err
	}
	// A rejected proposal leaves equal sets in a row, which are filtered once.
	var sets [][]float64
	var copies []int
	for i, set := range p.Sets {
		if i == 0 || !slices.Equal(set, p.Sets[i-1]) {
			sets, copies = append(sets, set), append(copies, 0)
		}
		copies[len(copies)-1]++
	}
	starts, errs := make([]start, len(sets)), make([]error, len(sets))
	if err := parallel.For(ctx, p.Grid.Threads, len(sets), func(i int) { starts[i], errs[i] = p.startOf(sets[i]) }); err != nil {
		return Outlook{}, err
	}
	o := Outlook{periodsPerYear: p.Model.PeriodsPerYear()}
	for i, s := range starts {
		if isFatal(errs[i]) {
			return Outlook{}, errs[i]
		}
		if errs[i] == nil {
			s.weight = float64(copies[i])
			o.starts, o.Used = append(o.starts, s), o.Used+copies[i]
		}
	}
	o.LeftOut = len(p.Sets) - o.Used
	err := p.account(o.Used, cmp.Or(errs...))
	if err == nil {
		o.Next, err = poolOf(o.starts)
	}
	return o, err
}

func (p Posterior) startOf(set []float64) (s start, err error) {
	d, err := p.Model.Dynamics(set)
	if err != nil {
		return s, err
	}
	s.dynamics = model.After(d, p.Returns)
	if model.IsDiscreteTime(d) {
		f, err := p.gridFilterAt(d, len(p.Returns))
		if err != nil {
			return s, err
		}
		s.states, s.probabilities = f.NextStates()
		s.next, err = s.nextLaw(p.Model.PeriodsPerYear())
		return s, err
	}
	f, err := p.fourierFilterAt(d, len(p.Returns))
	if err != nil {
		return s, err
	}
	s.states, s.probabilities = f.NextStates()
	mean := model.PredictiveOf(s.dynamics, 0, 0).MeanTerm()
	variance, _ := f.Variance()
	s.next, err = Tabulate(func(y float64) float64 {
		probability, err := f.CDF(y - mean)
		if err != nil {
			return math.NaN()
		}
		return probability
	}, mean, math.Sqrt(variance/p.Model.PeriodsPerYear()))
	return s, err
}

func (s *start) nextLaw(periodsPerYear float64) (Law, error) {
	if s.next.Exists() {
		return s.next, nil
	}
	mixture, given := newDayMixture(), model.PredictiveOf(s.dynamics, 0, 0)
	for j, state := range s.states {
		mixture.add(s.probabilities[j], &given, state)
	}
	return mixture.law(periodsPerYear)
}

func poolOf(starts []start) (Law, error) {
	laws, weights := make([]Law, len(starts)), make([]float64, len(starts))
	for i, s := range starts {
		laws[i], weights[i] = s.next, s.weight
	}
	return pool(laws, weights)
}

// OutlookOf is that of a learner's cases after the returns. Its next law is that of [NextDayOf].
func OutlookOf(m *model.Model, cases []sampler.Case, returns []float64) (Outlook, error) {
	next, err := NextDayOf(m, cases, returns)
	if err != nil {
		return Outlook{}, err
	}
	o := Outlook{Next: next.Law, Used: len(cases), periodsPerYear: m.PeriodsPerYear()}
	for i, c := range cases {
		s := start{dynamics: next.all.dynamics[i], weight: floats.Sum(c.Probabilities), states: c.States}
		if s.weight > 0 {
			s.probabilities = floats.ScaleTo(make([]float64, len(c.States)), 1/s.weight, c.Probabilities)
			o.starts = append(o.starts, s)
		}
	}
	return o, nil
}

// batchLaws has the next return's law under each of a few batches of sets in a row. Their scatter shows what another sample would give.
func (o Outlook) batchLaws(ctx context.Context, threads int) ([]Law, error) {
	const mostBatches = 10
	starts, errs := slices.Clone(o.starts), make([]error, len(o.starts))
	if err := parallel.For(ctx, threads, len(starts), func(i int) { starts[i].next, errs[i] = starts[i].nextLaw(o.periodsPerYear) }); err != nil {
		return nil, err
	}
	laws := make([]Law, min(mostBatches, len(starts)))
	for k := range laws {
		if errors.Join(errs...) == nil {
			laws[k], errs[k] = poolOf(starts[k*len(starts)/len(laws) : (k+1)*len(starts)/len(laws)])
		}
	}
	return laws, cmp.Or(errs...)
}
