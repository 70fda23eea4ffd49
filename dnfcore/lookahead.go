package dnfcore

import "math"

// A lookahead holds a filter's next few days. A thousand filters do not fit the processor's
// caches, so a day costs several times less while the filter's tables are still there from the day before.
type lookahead struct {
	days []foreseenDay
	// taken counts those of the days that the filter has reached.
	taken int
}

type foreseenDay struct {
	prediction prediction
	logDensity float64
}

const (
	// lookaheadDays divides checkpointDays, so that no checkpoint falls within the days that are held.
	lookaheadDays = 16
	// A wider window would take too much memory.
	mostLookaheadBlocks = 12
)

// fill goes on from a filter's prediction, up to a day that would need a retry. The filter stays where it is.
func (a *lookahead) fill(f *Filter, returns []float64) {
	a.days, a.taken = a.days[:0], 0
	// An intensity's grid may need confirming on any day.
	if f.engine.intensity.grid != nil || f.engine.days.CheckSeries(len(returns)) != nil {
		return
	}
	last, logLikelihood := &f.Now, f.LogLikelihood()
	for day := f.Days(); day%lookaheadDays != 0 && day < len(returns); day++ {
		if len(last.Blocks) > mostLookaheadBlocks || math.IsNaN(returns[day]-returns[day]) {
			return
		}
		if a.days == nil {
			a.days = make([]foreseenDay, 0, lookaheadDays)
		}
		next := &a.days[:len(a.days)+1][len(a.days)]
		next.prediction.copyFrom(last)
		if f.advance(&next.prediction, returns) != advanced {
			return
		}
		before := logLikelihood
		last, logLikelihood = &next.prediction, next.prediction.logLikelihood()
		next.logDensity = logLikelihood - before
		a.days = a.days[:len(a.days)+1]
	}
}

// take returns the next day, or nil if it holds none or was filled from another return.
func (a *lookahead) take(returns []float64) *foreseenDay {
	if a.taken == len(a.days) {
		return nil
	}
	next := &a.days[a.taken]
	if days := next.prediction.Days; days > len(returns) || returns[days-1] != next.prediction.LastReturn {
		a.taken = len(a.days)
		return nil
	}
	a.taken++
	return next
}
