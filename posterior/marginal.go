package posterior

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A Marginal describes one quantity from weighted values.
type Marginal struct {
	Mean, SD, Q025, Median, Q975 float64
}

// A Weighted is a value with a weight, which need not be normalised.
type Weighted struct{ Value, Weight float64 }

// Weigh pairs values with weights. Nil weights are equal ones. It panics if
// there are weights, but not one for each value.
func Weigh(values, weights []float64) []Weighted {
	if weights != nil && len(weights) != len(values) {
		panic(fmt.Sprintf("posterior: got %d weights for %d values: give one for each, or nil", len(weights), len(values)))
	}
	pairs := make([]Weighted, len(values))
	for i, value := range values {
		pairs[i] = Weighted{value, 1}
		if weights != nil {
			pairs[i].Weight = weights[i]
		}
	}
	return pairs
}

// Describe summarises the values, which it sorts. A quantile interpolates
// between the values, each of which sits in the middle of its own weight.
// Values without a positive weight are left out, and if none remains every
// figure is NaN.
func Describe(values []Weighted) Marginal {
	byValue := func(a, b Weighted) int { return cmp.Compare(a.Value, b.Value) }
	if !slices.IsSortedFunc(values, byValue) {
		slices.SortFunc(values, byValue)
	}
	var m Marginal
	total := 0.0
	for _, v := range values {
		if v.Weight > 0 {
			total += v.Weight
			m.Mean += v.Weight * v.Value
		}
	}
	m.Mean /= total
	levels := []float64{0.025, 0.5, 0.975}
	quantiles := []*float64{&m.Q025, &m.Median, &m.Q975}
	next := 0 // The first quantile that is not yet set.
	below := 0.0
	lastPlace := 0.0
	last := math.NaN()
	for _, v := range values {
		if !(v.Weight > 0) {
			continue
		}
		place := (below + v.Weight/2) / total
		for ; next < len(levels) && levels[next] <= place; next++ {
			*quantiles[next] = v.Value
			if below > 0 {
				*quantiles[next] = last + (v.Value-last)*(levels[next]-lastPlace)/(place-lastPlace)
			}
		}
		m.SD += v.Weight * (v.Value - m.Mean) * (v.Value - m.Mean)
		below += v.Weight
		lastPlace = place
		last = v.Value
	}
	for _, q := range quantiles[next:] {
		*q = last
	}
	m.SD = math.Sqrt(m.SD / total)
	return m
}
