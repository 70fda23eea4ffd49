package forecast

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/charfn"
	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/model"
)

// A Case is one parameter set after the last return, with equally likely states
// that may drive the next, in order of their level. Its dynamics begin on that day; see [model.After].
type Case struct {
	Dynamics model.Dynamics
	States   []model.State
}

// Labels of the random streams.
const (
	streamStates = iota + 100
	streamPaths
)

// Cases filters the series under each parameter set, and draws that many states
// for it, or one if fewer are asked for.
func (p Posterior) Cases(ctx context.Context, seed uint64, states int) (cases []Case, err error) {
	_, err = eachSet(ctx, p, func(i int, d model.Dynamics) (Case, error) {
		drawn, err := p.drawStates(d, rng.New(seed, streamStates, uint64(i)), max(states, 1))
		slices.SortStableFunc(drawn, func(a, b model.State) int { return cmp.Compare(a.Level, b.Level) })
		return Case{model.After(d, p.Returns), drawn}, err
	}, func(_ int, c Case) { cases = append(cases, c) })
	return cases, err
}

// drawStates filters the whole series, and draws the state that will drive the next return.
func (p Posterior) drawStates(d model.Dynamics, random *rand.Rand, count int) ([]model.State, error) {
	if model.IsDiscreteTime(d) {
		f, err := p.gridFilterAt(d, len(p.Returns))
		if err != nil {
			return nil, err
		}
		return f.Draw(random, count), nil
	}
	f, err := p.fourierFilterAt(d, len(p.Returns))
	if err != nil {
		return nil, err
	}
	mean, sd := f.Variance()
	variance := distuv.Gamma{Alpha: mean * mean / (sd * sd), Beta: mean / (sd * sd), Src: random}
	states := make([]model.State, count)
	for i := range states {
		states[i].Level = variance.Rand()
	}
	return states, nil
}

// gridFilterAt returns a grid filter that has taken in the returns before a day.
func (p Posterior) gridFilterAt(d model.Dynamics, day int) (*dnfcore.Filter, error) {
	f, err := dnfcore.NewFilter(d, p.Grid)
	if err != nil {
		return nil, err
	}
	return f, f.Skim(p.Returns[:day])
}

// fourierFilterAt is gridFilterAt for a model in continuous time.
func (p Posterior) fourierFilterAt(d model.Dynamics, day int) (*charfn.Filter, error) {
	core, days := model.Split(d)
	f, err := charfn.NewFilter(core)
	if err != nil {
		return nil, err
	}
	for t := range day {
		if _, err := f.Step(days.At(p.Returns, t).Return); err != nil {
			return nil, err
		}
	}
	return f, nil
}
