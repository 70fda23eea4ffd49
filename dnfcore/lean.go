package dnfcore

import (
	"math/rand/v2"

	"github.com/jumpvol/jumpvol/model"
)

// A LeanFilter is a [Filter] for use by the thousand, a day at a time. It gives the same
// numbers in far less memory: it borrows its scratch space and its tables of laws.
type LeanFilter struct {
	filter *Filter
	// previous is the prediction that led to the filter's, if isKnown. The day is explained by taking it in again.
	previous prediction
	isKnown  bool
	// replayed explains a day that had to be tried again, and so came from another prediction.
	replayed *model.Explanation
	ahead    lookahead
}

// Lean returns an independent lean filter in the same state.
func (f *Filter) Lean() *LeanFilter { return &LeanFilter{filter: f.Clone()} }

// Clone returns an independent filter in the same state, which can explain the same day.
func (l *LeanFilter) Clone() *LeanFilter {
	clone := &LeanFilter{filter: l.filter.Clone(), isKnown: l.isKnown, replayed: l.replayed}
	clone.previous.copyFrom(&l.previous)
	return clone
}

// CDF is [Filter.CDF].
func (l *LeanFilter) CDF(y float64) float64 {
	defer l.filter.engine.giveBack(l.filter.engine.borrow())
	return l.filter.CDF(y)
}

// Draw is [Filter.Draw].
func (l *LeanFilter) Draw(source rand.Source, count int) []model.State {
	return l.filter.Draw(source, count)
}

// NextStates is [Filter.NextStates].
func (l *LeanFilter) NextStates() (states []model.State, probabilities []float64) {
	return l.filter.NextStates()
}

// MarshalBinary is [Filter.MarshalBinary].
func (l *LeanFilter) MarshalBinary() ([]byte, error) { return l.filter.MarshalBinary() }

// Step is [Filter.Step]. If it is given later returns, it works some days ahead, which saves time and changes no number.
func (l *LeanFilter) Step(returns []float64) (float64, error) {
	f := l.filter
	if day := l.ahead.take(returns); day != nil {
		l.previous, f.Now, day.prediction = f.Now, day.prediction, l.previous
		l.isKnown, l.replayed = true, nil
		f.keepCheckpoints()
		return day.logDensity, nil
	}
	defer f.engine.giveBack(f.engine.borrow())
	l.previous.copyFrom(&f.Now)
	retries := f.retries()
	logDensity, err := f.Step(returns)
	l.isKnown, l.replayed = err == nil, nil
	if err == nil && f.retries() != retries {
		x, _ := f.Explain()
		l.replayed = &x
	}
	if err == nil {
		l.ahead.fill(f, returns)
	}
	return logDensity, err
}

// retries holds all that a retry may change, of which it changes at least one.
type retries struct {
	depth, spared                                         float64
	deepUntil, nearZeroUntil, intensityLevel, refinements int
}

func (p *progress) retries() retries {
	return retries{p.Depth, p.Spared, p.DeepUntil, p.NearZeroUntil, p.IntensityLevel, p.Refinements}
}

// Explain is [Filter.Explain], given the returns of the last step.
func (l *LeanFilter) Explain(returns []float64) (model.Explanation, bool) {
	switch {
	case !l.isKnown || len(returns) <= l.previous.Days:
		return model.Explanation{}, false
	case l.replayed != nil:
		return *l.replayed, true
	}
	f, day := l.filter, l.previous.Days
	space := f.engine.borrow()
	defer f.engine.giveBack(space)
	space.prediction.copyFrom(&l.previous)
	f.engine.advance(&space.prediction, returns, f.pruningOn(day))
	return f.Explain()
}
