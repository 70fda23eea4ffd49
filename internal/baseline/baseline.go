// Package baseline makes the forecasts that a risk desk already has:
// RiskMetrics, GARCH and GJR-GARCH. A day's forecast depends only on the returns
// before it: not on later ones, on how many follow, or on the first day asked for.
package baseline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/scoring"
)

// ErrNoVariance says that the returns before a forecast do not vary.
var ErrNoVariance = errors.New("the returns before a scored day do not vary")

// A Baseline is a way to forecast.
type Baseline struct {
	Name, Description string
	// family is nil for the moving average, which has nothing to fit.
	family *family
}

// All lists the baselines, simplest first.
func All() []Baseline {
	return []Baseline{
		{"ewma", "RiskMetrics, decay 0.94", nil},
		{"garch", "GARCH(1,1), normal errors", &family{}},
		{"gjr-t", "GJR-GARCH(1,1), t errors", &family{asymmetric: true, studentT: true}},
	}
}

// Forecasts gives the law of each of returns[first:], as it was known the day before.
func (b Baseline) Forecasts(ctx context.Context, returns []float64, first, threads int) ([]Law, error) {
	if first < scoring.LeastPast || first >= len(returns) {
		return nil, fmt.Errorf("%s cannot begin after %d of %d returns: it needs %d before, and one to forecast", b.Name, first, len(returns), scoring.LeastPast)
	}
	var laws []Law
	if b.family == nil {
		laws = movingAverage(returns)[first:]
	} else {
		var err error
		if laws, err = b.family.forecasts(ctx, returns, first, threads); err != nil {
			return nil, fmt.Errorf("%s: %w", b.Name, err)
		}
	}
	for _, law := range laws {
		if !(law.SD > 0) {
			return nil, fmt.Errorf("%s: %w", b.Name, ErrNoVariance)
		}
	}
	return laws, nil
}

// movingAverage is RiskMetrics: normal, with no mean. It starts from the mean
// square of the first scoring.LeastPast returns, so the laws of those are no forecasts.
func movingAverage(returns []float64) []Law {
	const decay = 0.94
	variance := 0.0
	for _, y := range returns[:scoring.LeastPast] {
		variance += y * y / scoring.LeastPast
	}
	laws, normal := make([]Law, len(returns)), newShock(math.Inf(1))
	for t, y := range returns {
		laws[t] = Law{SD: math.Sqrt(variance), shock: normal}
		variance = decay*variance + (1-decay)*y*y
	}
	return laws
}

// A stretch is the days returns[from:to], which are forecast by a fit to returns[:from].
type stretch struct{ from, to int }

// schedule lists the stretches that hold days from first to before end. A fit is
// made anew when the past has grown by 2%, but after 5 to 250 days.
func schedule(first, end int) (stretches []stretch) {
	const shortest, longest, pastPerDay = 5, 250, 50
	for from := scoring.LeastPast; from < end; {
		to := from + min(max(from/pastPerDay, shortest), longest)
		if to > first {
			stretches = append(stretches, stretch{from, min(to, end)})
		}
		from = to
	}
	return stretches
}

// forecasts starts no fit from an earlier one, so that a poor fit cannot spread and all can run at once.
func (f family) forecasts(ctx context.Context, returns []float64, first, threads int) ([]Law, error) {
	stretches := schedule(first, len(returns))
	laws, errs := make([]Law, len(returns)), make([]error, len(stretches))
	err := parallel.For(ctx, threads, len(stretches), func(i int) {
		s := stretches[i]
		fitted, err := f.fit(returns[:s.from])
		if err != nil {
			errs[i] = err
			return
		}
		shock, variance := newShock(fitted.freedom), fitted.firstVariance(returns[:s.from])
		for t, y := range returns[:s.to] {
			if t >= s.from {
				laws[t] = Law{Mean: fitted.mean, SD: math.Sqrt(variance), shock: shock, fitted: &fitted}
			}
			variance = fitted.nextVariance(variance, y)
		}
	})
	if err := cmp.Or(err, cmp.Or(errs...)); err != nil {
		return nil, err
	}
	return laws[first:], nil
}
