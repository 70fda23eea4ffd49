package forecast

import (
	"fmt"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/numeric/normal"
)

// A Side is that of the position whose losses are meant. The empty one is [Long].
type Side string

// The sides.
const (
	Long  Side = "long"
	Short Side = "short"
)

// Check refuses any other word.
func (s Side) Check() error {
	if s != "" && s != Long && s != Short {
		return fmt.Errorf("--side is %q: give long or short", string(s))
	}
	return nil
}

// Sign is that of the returns on which the side loses.
func (s Side) Sign() float64 {
	if s == Short {
		return 1
	}
	return -1
}

// Loss is the share of the position's value that a log return takes.
func (s Side) Loss(y float64) float64 { return s.Sign() * math.Expm1(y) }

// Tail is the probability of a greater loss, given that of a lower return.
func (s Side) Tail(transform float64) float64 {
	if s == Short {
		return 1 - transform
	}
	return transform
}

// LargestLoss is the most that a loss counts for in the shortfall beyond a value at risk. A long position can lose only
// its value. A short one has no such bound, and under t errors or a log variance no finite mean loss either,
// so a rise counts up to a doubling, or up to ten times the value at risk if that is more.
func (s Side) LargestLoss(valueAtRisk float64) float64 {
	if s == Short {
		return max(1, 10*valueAtRisk)
	}
	return 1
}

// A Risk gives losses as shares of a position's value.
type Risk struct {
	// ValueAtRisk is exceeded with probability 1 − Level, and Shortfall is the mean loss when it is. Both have had the [Feedback].
	Level, ValueAtRisk, Shortfall float64
	// Error and ShortfallError are the simulation's standard errors in the two. They are zero where nothing was simulated.
	Error, ShortfallError float64
	// ModelValueAtRisk and ModelShortfall are the model's own, without the feedback.
	ModelValueAtRisk, ModelShortfall float64
}

// Risks has the risk at each level.
func (l Law) Risks(levels []float64, side Side, a Adjustment) []Risk {
	risks := make([]Risk, len(levels))
	for i, level := range levels {
		r := Risk{Level: level}
		r.ModelValueAtRisk, r.ModelShortfall = l.losses(level, side, &Adjustment{})
		r.ValueAtRisk, r.Shortfall = r.ModelValueAtRisk, r.ModelShortfall
		if a != (Adjustment{}) {
			r.ValueAtRisk, r.Shortfall = l.losses(level, side, &a)
		}
		risks[i] = r
	}
	return risks
}

// losses finds the shortfall as the value at risk plus the integral, over greater losses, of the chance of exceeding them.
func (l Law) losses(level float64, side Side, a *Adjustment) (valueAtRisk, shortfall float64) {
	sign := side.Sign()
	start := l.placeWith(a.modelScore(sign * Score(level)))
	valueAtRisk = side.Loss(l.returnAt(start))
	largest := side.LargestLoss(valueAtRisk)
	// The reported law has a corner at each threshold.
	edges := []float64{start, l.placeOf(math.Log1p(sign * largest))}
	for _, score := range feedbackScores {
		if *a != (Adjustment{}) && sign*score > Score(level) {
			edges = append(edges, sign*min(sign*l.placeWith(a.modelScore(score)), sign*edges[1]))
		}
	}
	slices.Sort(edges)
	excess := 0.0
	for i, from := range edges[:len(edges)-1] {
		excess += l.integrate(from, edges[i+1], func(y, score float64) float64 { return math.Exp(y) * normal.CDF(-sign*a.reportedScore(score)) })
	}
	return valueAtRisk, min(valueAtRisk+excess/(1-level), largest)
}

// mostLevel leaves a tail a thousand times what a [Law] leaves out.
const mostLevel = 0.999999

// leastTail is the fewest paths from which a simulated shortfall is taken.
const leastTail = 20

// CheckLevels says what is wrong with confidence levels for a number of paths, or returns nil. Zero paths mean the default.
func CheckLevels(levels []float64, paths int) error {
	if paths == 0 {
		paths = replicates * smallestReplicate
	}
	for _, level := range levels {
		if !(level >= 0.5 && level <= mostLevel) {
			return fmt.Errorf("a level is %g: give a probability from 0.5 to %g, such as 0.99", level, mostLevel)
		}
		if needed := leastTail / (1 - level); float64(paths) < math.Round(needed) {
			return fmt.Errorf("a level of %g leaves too few of %d paths in the tail: use at least %.0f paths", level, paths, needed)
		}
	}
	return nil
}
