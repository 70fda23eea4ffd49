package jumpvol

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/jumpvol/jumpvol/internal/cputime"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/mh"
)

// SampleOptions tune [Sample]. See docs/sampling.md.
type SampleOptions struct {
	Options
	Storage
	// Sampler is "mh" (the default), "pmmh" or "gibbs".
	Sampler string
	Filter  Filter
	// Chains is 4 by default. Chain, unless zero, runs only that one of them, for [Merge].
	Chains, Chain int
	// Draws is the number per chain. Without it, sampling goes on until every
	// parameter has the ESS and an R-hat of 1.01, or until MaxDraws.
	Draws, MaxDraws int
	// Warmup is the number of steps per chain. Zero means automatic.
	Warmup int
	// ESS is the bulk effective sample size to reach. Zero means 1,000.
	ESS float64
}

// settings checks the options, and fills in their defaults.
func (o SampleOptions) settings() (runstore.Settings, error) {
	s := o.Filter.settings()
	s.Method = cmp.Or(o.Sampler, "mh")
	s.Chain, s.Draws, s.Warmup = o.Chain, o.Draws, o.Warmup
	s.Chains = cmp.Or(o.Chains, sampler.DefaultChains)
	s.MaxDraws = cmp.Or(o.MaxDraws, sampler.DefaultMaxDraws)
	s.ESS = cmp.Or(o.ESS, sampler.Goal{}.OrDefault().ESS)
	return s, cmp.Or(checkWord("--sampler", s.Method, "mh", "pmmh", "gibbs"), badInput(checkSampleSettings(s)))
}

func checkSampleSettings(s runstore.Settings) error {
	const maxChains, maxKept = limits.MaxChains, limits.MaxKeptDraws
	switch longest := max(s.Draws, s.MaxDraws, s.Warmup); {
	case s.Chains < 1 || s.Chains > maxChains:
		return fmt.Errorf("--chains is %d: choose between 1 and %d", s.Chains, maxChains)
	case s.Chain < 0 || s.Chain > s.Chains || s.Chain > 0 && s.Draws == 0:
		return fmt.Errorf("--chain is %d: choose one from 1 to --chains (%d), and give --draws, since it takes all chains to know when to stop", s.Chain, s.Chains)
	case s.Draws < 0 || s.Warmup < 0 || s.MaxDraws < 1:
		return errors.New("--draws, --max-draws and --warmup must be positive: leave them out for the automatic choice")
	case max(s.Draws, s.Warmup) > maxKept/s.Chains || s.MaxDraws > maxKept:
		return fmt.Errorf("%d chains of %d draws are too many: the limit is %d in all", s.Chains, longest, maxKept)
	case !(s.ESS >= 1 && s.ESS <= maxKept):
		return fmt.Errorf("--ess is %g: choose between 1 and %d", s.ESS, maxKept)
	}
	return nil
}

// Sample draws from the posterior of a model's parameters, and checks the result.
//
// The run comes with an error if it has not converged ([ErrNotConverged]), if it
// could not be stored, or if the context ended during its report.
func Sample(ctx context.Context, data Data, m Model, o SampleOptions) (*Run, error) {
	c, err := newCall(o.Options)
	if err != nil {
		return nil, err
	}
	return contained(func() (*Run, error) { return c.sample(ctx, data, m, o) })
}

func (c *call) sample(ctx context.Context, data Data, m Model, o SampleOptions) (*Run, error) {
	defer c.releaseDevices()
	settings, err := o.settings()
	if err != nil {
		return nil, err
	}
	m.PeriodsPerYear = cmp.Or(m.PeriodsPerYear, data.options.PeriodsPerYear, o.storedPeriodsPerYear())
	run, err := c.newEstimation(data, m, bayesian, settings)
	if err != nil {
		return nil, err
	}
	draw, err := c.newSampler(run)
	if err != nil {
		return nil, err
	}
	storage := o.Storage
	storage.NoReport = storage.NoReport || o.Chain > 0
	if done := storage.alreadyDone(run); done != nil {
		storage.NoReport = storage.NoReport || runstore.HasReport(done.Dir)
		return c.finish(ctx, done, storage, nil)
	}
	started := cputime.Used()
	f, err := c.openFolder(storage, run, resumeOrReplaceIt)
	if err != nil {
		return nil, err
	}
	defer f.lock.Release()
	control := sampler.Control{Progress: c.progress, Resume: f.checkpoint}
	if f.store != nil {
		control.Checkpoint = f.store.SaveCheckpoint
	}
	draws, outcome, err := draw(ctx, control)
	c.endProgress()
	if errors.Is(err, mh.ErrNoDensity) || errors.Is(err, sampler.ErrCheckpoint) {
		err = badInput(err)
	}
	if err != nil {
		return nil, err
	}
	outcome.CPUSeconds = cpuSeconds(run, started)
	run.SetDraws(draws)
	run.Outcome = outcome
	if f.store != nil {
		err = f.store.Finish(run.Draws, *outcome)
	}
	return c.finish(ctx, run, storage, err)
}
