package dnfcore

import (
	"math"
	"math/rand/v2"
	"sync"

	"github.com/jumpvol/jumpvol/model"
)

// A LeanFilter is a [Filter] for use by the thousand, a day at a time. It gives the same
// numbers in far less memory: it borrows its scratch space, and lets go of large tables.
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

// A workspace is the part of an engine that holds nothing from one day to the next.
type workspace struct {
	engine     engine
	prediction prediction
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func (e *engine) borrow() *workspace {
	space := workspaces.Get().(*workspace) //nolint:forcetypeassert // The pool holds nothing else.
	e.swapScratch(&space.engine)
	return space
}

func (e *engine) giveBack(space *workspace) {
	e.swapScratch(&space.engine)
	workspaces.Put(space)
	if e.table.isWasteful(e.counts, e.source, e.resolution.Accuracy) {
		dynamics, finest := e.table.dynamics, e.table.finest
		e.table = table{}
		e.table.reset(dynamics, finest)
	}
}

func (e *engine) swapScratch(other *engine) {
	swap(&e.outflows, &other.outflows)
	swap(&e.sources, &other.sources)
	swap(&e.tails, &other.tails)
	swap(&e.cells, &other.cells)
	swap(&e.scratch, &other.scratch)
	swap(&e.pairs, &other.pairs)
	swap(&e.summed, &other.summed)
	swap(&e.targets, &other.targets)
	swap(&e.nodes, &other.nodes)
	swap(&e.general.sources, &other.general.sources)
	if e.intensity.grid == nil {
		return
	}
	x, y := &e.intensity, &other.intensity
	swap(&x.probes, &y.probes)
	swap(&x.sums, &y.sums)
	swap(&x.intensityStep, &y.intensityStep)
	for n := range x.counts {
		if n == len(y.counts) {
			y.counts = append(y.counts, intensityCount{})
		}
		swap(&x.counts[n].sources, &y.counts[n].sources)
		swap(&x.counts[n].tilts, &y.counts[n].tilts)
		swap(&x.counts[n].masses, &y.counts[n].masses)
	}
}

func swap[T any](a, b *T) { *a, *b = *b, *a }

// isWasteful reports whether the table is far larger than a day with so many counts on a window
// needs, or large because the window is wide, as it is for a few days only.
func (t *table) isWasteful(counts int, w window, accuracy float64) bool {
	// These count blocks of sources, of about 600 bytes each. A band is as large as perBand of them.
	const small, large, perBand = 96, 320, 4
	const slack, margin, wide = 4, 2, 16
	held := perBand * cap(t.bands.bands)
	if held > 0 {
		counts += perBand
	}
	for n := range t.laws {
		held += cap(t.laws[n].sources)
	}
	if held > small && held > slack*counts*(w.blocks()+margin) {
		return true
	}
	density := math.Sqrt(max(accuracy, 1))
	return float64(w.blocks()) > wide*density && float64(held) > large*density
}
