package jumpvol

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/sampler"
)

// A Comparison has either Evidences or Distances.
type Comparison struct {
	output
	// Evidences rank runs of different models or priors on the same observations, best first.
	Evidences []Evidence
	// Distances set runs of one posterior against the first that was sampled.
	Distances []Distance
}

// An Evidence is one run's marginal likelihood. Its Bayes factor is against the best run.
type Evidence struct {
	// Run is the folder, or for a run that is not stored its place in the list, as "run 2".
	Run, Model                          string
	LogEvidence, LogEvidenceError       float64
	LogBayesFactor, LogBayesFactorError float64
	// Probability is the model's, if all were equally likely beforehand.
	Probability float64
}

// A Distance is one run's posterior of a parameter, or of the last day's "volatility" or "jump".
type Distance struct {
	Run, Parameter string
	Mean, SD       float64
	// Distance is the mean less the reference run's, in that run's standard deviations.
	Distance float64
}

// Compare ranks runs by their evidence, which it refuses for different observations.
// For runs of one posterior it measures how far their methods disagree.
func Compare(ctx context.Context, runs []*Run, o Options) (*Comparison, error) {
	c, err := newCall(o)
	if err != nil {
		return nil, err
	}
	if len(runs) < 2 {
		return nil, badInput(fmt.Errorf("a comparison takes two or more runs, but was given %d", len(runs)))
	}
	stored, err := c.inherit(runs...)
	if err != nil {
		return nil, err
	}
	table, err := c.compare(ctx, stored)
	if err != nil {
		return nil, err
	}
	result := &Comparison{output: c.tableOutput(table)}
	switch table := table.(type) {
	case report.Models:
		for _, r := range table.Runs {
			result.Evidences = append(result.Evidences, Evidence{
				Run: r.Run, Model: r.Model, LogEvidence: float64(r.LogEvidence), LogEvidenceError: float64(r.LogEvidenceError),
				LogBayesFactor: float64(r.LogBayesFactor), LogBayesFactorError: float64(r.LogBayesFactorError), Probability: r.Probability,
			})
		}
	case report.Methods:
		for _, r := range table.Runs {
			for _, name := range slices.Sorted(maps.Keys(r.Parameters)) {
				e := r.Parameters[name]
				result.Distances = append(result.Distances, Distance{r.Run, name, float64(e.Mean), float64(e.SD), float64(e.Distance)})
			}
		}
	}
	return result, nil
}

func (c *call) compare(ctx context.Context, runs []*runstore.Run) (report.Section, error) {
	if sharePosterior(runs) {
		return c.compareMethods(ctx, runs)
	}
	models, err := report.NewModels(runs)
	return models, badInput(err)
}

func sharePosterior(runs []*runstore.Run) bool {
	return !slices.ContainsFunc(runs, func(r *runstore.Run) bool { return runs[0].Differs(r.Manifest) != "" })
}

// compareMethods measures from the first batch run.
func (c *call) compareMethods(ctx context.Context, runs []*runstore.Run) (none report.Methods, _ error) {
	runs = slices.Clone(runs)
	if i := slices.IndexFunc(runs, func(r *runstore.Run) bool { return r.Command == runstore.Sample }); i >= 0 {
		runs[0], runs[i] = runs[i], runs[0]
	} else {
		c.note("None of these is a batch posterior, so distances are from the first. Add a run of bayes sample to measure from that.")
	}
	lastDays := make([]sampler.Day, len(runs))
	for i, run := range runs {
		if run.Command == runstore.Learn {
			lastDays[i] = run.Days[len(run.Days)-1]
			continue
		}
		if err := checkPresent(run); err != nil {
			return none, err
		}
		for _, s := range run.Summaries() {
			lastDays[i].Parameters = append(lastDays[i].Parameters, posterior.Marginal{Mean: s.Mean, SD: s.SD})
		}
		p, err := run.Posterior(limits.StateDraws, dnfcore.Settings{Threads: c.Threads})
		if err != nil {
			return none, err
		}
		states, err := c.accountable(p).Filter(ctx, len(p.Returns)-1)
		if err != nil {
			return none, err
		}
		lastDays[i].Volatility, lastDays[i].JumpProbability = states[0].Volatility, states[0].JumpProbability
	}
	return report.NewMethods(runs, lastDays), nil
}
