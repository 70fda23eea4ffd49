package forecast

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/charfn"
	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/model"
)

// A returnLaw is the law of the next log return under one parameter set. Value
// at risk and expected shortfall need no more of it, whatever its family.
type returnLaw interface {
	// CDF is the probability of a return below y.
	CDF(y float64) (float64, error)
	// Put is the mean of max(1 − exp(return − y), 0).
	Put(y float64) (float64, error)
	// volatility is the annual one at the mean level of the state that drives the return.
	volatility() float64
}

// A fourierLaw is a continuous-time model's law of the return, by Fourier inversion.
type fourierLaw struct {
	filter *charfn.Filter
	// mean is what the model's terms add to the return.
	mean float64
}

func (l fourierLaw) CDF(y float64) (float64, error) { return l.filter.CDF(y - l.mean) }
func (l fourierLaw) Put(y float64) (float64, error) { return l.filter.Put(y - l.mean) }

func (l fourierLaw) volatility() float64 {
	variance, _ := l.filter.Variance()
	return math.Sqrt(variance)
}

// A gridLaw mixes a discrete model's law of the return over the filter's law of the state.
type gridLaw struct {
	given         model.Predictive
	states        []model.State
	probabilities []float64
}

func (l gridLaw) CDF(y float64) (float64, error) { return l.mix(l.given.CDF, y), nil }
func (l gridLaw) Put(y float64) (float64, error) { return l.mix(l.given.Put, y), nil }

func (l gridLaw) volatility() float64 {
	var mean model.State
	for i, state := range l.states {
		mean.Level += l.probabilities[i] * state.Level
	}
	return l.given.Volatility(mean)
}

func (l gridLaw) mix(figure func(model.State, float64) float64, y float64) (mean float64) {
	for i, state := range l.states {
		mean += l.probabilities[i] * figure(state, y)
	}
	return mean
}

// filterThrough filters the whole series. It returns the law of the next return,
// and independent draws of the state that will drive it.
func (p Posterior) filterThrough(d model.Dynamics, random *rand.Rand, count int) (returnLaw, []model.State, error) {
	next := model.PredictiveOf(model.After(d, p.Returns), 0, 0)
	if model.IsDiscreteTime(d) {
		f, err := p.gridFilterAt(d, len(p.Returns))
		if err != nil {
			return nil, nil, err
		}
		states, probabilities := f.NextStates()
		return gridLaw{next, states, probabilities}, f.Draw(random, count), nil
	}
	f, err := p.fourierFilterAt(d, len(p.Returns))
	if err != nil {
		return nil, nil, err
	}
	mean, sd := f.Variance()
	variance := distuv.Gamma{Alpha: mean * mean / (sd * sd), Beta: mean / (sd * sd), Src: random}
	states := make([]model.State, count)
	for i := range states {
		states[i].Level = variance.Rand()
	}
	return fourierLaw{f.Clone(), next.MeanTerm()}, states, nil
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
