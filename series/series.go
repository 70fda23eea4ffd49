// Package series turns a file of prices or returns into dated log returns.
//
// [Open] reads a path, standard input or a built-in series, and [Read] any
// reader. Both also return a [Reading], which says how the file was understood.
// What is not understood is refused, with an error that names the cause and the
// cure. Errors name an option by its flag in the bayes command: --column for
// [Options.Column], and so on. The rules are in docs/data.md.
package series

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"
)

// A Series is a run of returns, oldest first.
type Series struct {
	// Dates holds the day on which each return ends, at midnight UTC. It is nil
	// for an undated series.
	Dates []time.Time
	// Returns are log returns as decimals: 0.01 is about 1%.
	Returns []float64
}

// fewestToEstimate is the number of returns that estimation needs.
const fewestToEstimate = 20

// CheckEstimable says why parameters cannot be estimated from the series, or
// returns nil. Estimation needs at least 20 returns that are not all the same.
// A likelihood at given parameters needs only one return, and no such check.
func (s Series) CheckEstimable() error {
	n := len(s.Returns)
	if n < fewestToEstimate {
		return fmt.Errorf("too few returns: the series has %d, and estimating parameters needs at least %d; use a longer series, or widen --from and --to",
			n, fewestToEstimate)
	}
	low, high := slices.Min(s.Returns), slices.Max(s.Returns)
	if spread := high - low; math.IsNaN(spread) || math.IsInf(spread, 0) {
		return fmt.Errorf("the returns run from %g to %g: every one must be a finite number", low, high)
	}
	// Prices that grow at a fixed rate give returns that differ by rounding.
	if high-low <= 1e-12+1e-6*math.Abs(high) {
		return fmt.Errorf("the series is constant: all %d returns are %.6g, so there is no volatility to estimate; choose data that vary, with --column, --from or --to",
			n, high)
	}
	return nil
}

// Label names a return: by its date, or in an undated series by its number from 1.
func (s Series) Label(i int) string {
	if s.Dates == nil {
		return strconv.Itoa(i + 1)
	}
	return s.Dates[i].Format(time.DateOnly)
}
