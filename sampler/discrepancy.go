package sampler

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/posterior"
)

// A Discrepancy says how a likelihood differs from a finer one over a
// posterior, in nats. Mean shifts the evidence; only SD distorts the draws.
type Discrepancy struct {
	Mean, SD, Max float64
	// Draws is how many were compared. Unresolved counts the others, at which
	// either likelihood failed.
	Draws, Unresolved int
}

// Matters reports whether the discrepancy can show in a posterior table. An SD
// of 0.1 nats moves no mean by more than a tenth of a standard deviation.
// One that is not a number matters.
func (d Discrepancy) Matters() bool {
	return !(d.SD <= 0.1 && math.Abs(d.Mean) <= 0.25 && d.Unresolved == 0)
}

// Compare evaluates the target's Likelihood and Finer at count draws,
// evenly spaced through the chains, or at the fixed values if nothing is free.
func (t Target) Compare(ctx context.Context, draws posterior.Draws, count int) (Discrepancy, error) {
	if t.Finer == nil {
		return Discrepancy{}, errors.New("there is nothing to compare with: set the target's Finer")
	}
	spaced := draws.Spaced(count)
	dim := t.Prior.Dim()
	hasOtherLength := func(draw []float64) bool { return len(draw) != dim }
	if dim > 0 && (len(spaced) == 0 || slices.ContainsFunc(spaced, hasOtherLength)) {
		return Discrepancy{}, fmt.Errorf("there are no draws of %v to compare at: give the target's own, and a count of at least 1", t.Prior.Names())
	}
	sets := t.Prior.Sets(spaced)
	used, err := t.Likelihood.Evaluate(ctx, sets)
	if err != nil {
		return Discrepancy{}, err
	}
	better, err := t.Finer.Evaluate(ctx, sets)
	if err != nil {
		return Discrepancy{}, err
	}
	var d Discrepancy
	var differences []float64
	for i := range sets {
		difference := used[i].LogLikelihood - better[i].LogLikelihood
		if used[i].Err != nil || better[i].Err != nil || math.IsNaN(difference) || math.IsInf(difference, 0) {
			d.Unresolved++
			continue
		}
		differences = append(differences, difference)
		d.Max = max(d.Max, math.Abs(difference))
	}
	d.Draws = len(differences)
	if d.Draws > 0 {
		d.Mean, d.SD = stat.PopMeanStdDev(differences, nil)
	}
	return d, nil
}
