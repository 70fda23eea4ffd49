package harness

import (
	"cmp"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
)

// Target is the posterior as bayes sample sets it up on the grid, but on one thread.
func Target(prior *priors.Prior, returns []float64) (sampler.Target, error) {
	m, settings := prior.Model(), dnfcore.Settings{Unchecked: true, Threads: 1}
	likelihood, err := dnfcore.NewLikelihood(m, returns, settings)
	draft, draftErr := dnfcore.NewLikelihood(m, returns, settings.Draft())
	return sampler.Target{Prior: prior, Likelihood: likelihood, Draft: draft, Guess: m.Guess(returns)}, cmp.Or(err, draftErr)
}
