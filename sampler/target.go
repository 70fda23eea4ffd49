// Package sampler holds what the samplers under it share: the posterior to
// draw from, the plan, the form of a result, and its checks.
package sampler

import (
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
)

// A Target is a posterior.
type Target struct {
	Prior      *priors.Prior
	Likelihood model.Likelihood
	// Guide, if set, stands in for Likelihood during warm-up, as a smooth
	// likelihood must for a noisy one. It has no effect on what is sampled.
	Guide model.Likelihood
	// Draft, if set, is a quicker and less exact form of Likelihood, for the search and the
	// warm-up. It is given up if it differs much at the places found. It has no effect on what is sampled.
	Draft model.Likelihood
	// Finer, if set, is a more exact form of Likelihood, by which to check it. With
	// an automatic warm-up, a sampler gives up with [model.ErrUnresolved] if the two
	// are far apart at the mode. It has no effect on what is sampled.
	Finer model.Likelihood
	// Guess is a parameter set from which to look for the mode, such as
	// [model.Model.Guess] gives. Nil means the prior's medians.
	Guess []float64
	// Returns has no effect.
	//
	// Deprecated: no sampler needs the returns beside their likelihood.
	Returns []float64
}
