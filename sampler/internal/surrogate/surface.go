package surrogate

import (
	"cmp"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/numeric/mixture"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
	"github.com/jumpvol/jumpvol/sampler/internal/kriging"
)

// A point's depth is how many nats its log density lies below the best point's.
const (
	// The fit rests on the points within bulkDepth of the posterior's usual depth.
	bulkDepth = 11
	// Points deeper than looseDepth are fitted ever more loosely, and none counts as deeper than mostDepth.
	looseDepth, mostDepth = 8, 40
)

// Fit returns a surface through at most a number of the points, which have a density. Shape is about the
// posterior's. It returns nil if the points do not allow a fit.
func Fit(prior *priors.Prior, shape mixture.Component, points []density.Point, most int) *Surrogate {
	s := &Surrogate{Shape: shape}
	s.setTop(points)
	best := math.Inf(-1)
	for _, p := range points {
		best = max(best, p.LogDensity)
	}
	usualDepth := float64(prior.Dim()) / 2
	bulk := slices.DeleteFunc(slices.Clone(points), func(p density.Point) bool { return best-p.LogDensity > usualDepth+bulkDepth })
	// A quarter of the room is kept for the points that the others foresee worst.
	bulk = kriging.Thin(bulk, most*3/4)
	s.standardise(prior, bulk)
	fit := kriging.NewFit(s.knownAt(prior, bulk, best))
	if fit == nil {
		return nil
	}
	if s.Surface = fit.Surface(); s.Surface == nil {
		return nil
	}
	surprises := s.surprises(prior, points, best-usualDepth)
	for _, p := range s.knownAt(prior, surprises[:min(len(surprises), most/4)], best) {
		fit.Add(p)
	}
	s.Surface = cmp.Or(fit.Surface(), s.Surface)
	return s
}

func (s *Surrogate) knownAt(prior *priors.Prior, points []density.Point, best float64) []kriging.Point {
	known := make([]kriging.Point, len(points))
	for i, p := range points {
		depth := min(best-p.LogDensity, mostDepth)
		known[i] = kriging.Point{Value: best - depth - p.LogPrior - s.Top, Looseness: math.Pow(depth/looseDepth, 4)}
		known[i].Input, _ = s.input(prior, p.Coordinates)
	}
	return known
}

// surprises lists the points at which the guess is wrong enough to matter, the worst
// first. An error matters less where both the guess and the truth are below a usual log density.
func (s *Surrogate) surprises(prior *priors.Prior, points []density.Point, usual float64) []density.Point {
	const leastHarm, mostError = 0.05, 3
	guesses := s.Guess(prior, density.Coordinates(points))
	harms := make([]float64, len(points))
	var order []int
	for i, p := range points {
		guess := p.LogPrior + s.Top - guesses[i].Deficit
		harms[i] = min(math.Abs(guess-p.LogDensity), mostError) * math.Exp(min(max(guess, p.LogDensity)-usual, 0)/3)
		if harms[i] > leastHarm {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(harms[b], harms[a]) })
	worst := make([]density.Point, len(order))
	for k, i := range order {
		worst[k] = points[i]
	}
	return worst
}

func (s *Surrogate) askSurface(guesses []Guess, inputs [][]float64) {
	values, remoteness := s.Surface.At(inputs)
	for i, value := range values {
		guesses[i].Deficit = -value
		guesses[i].remoteness = remoteness[i]
	}
}
