package jumpvol

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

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
	// LateLogEvidence is that of the returns after the first 250, or the first fifth, given those. It
	// hardly depends on the priors' widths. It is NaN if it could not be had.
	LateLogEvidence, LateLogEvidenceError float64
	// Probability is the model's, if all were equally likely beforehand.
	Probability float64
}

// A Distance is one run's posterior of a parameter, or of that day's "volatility" or "jump".
type Distance struct {
	Run, Parameter string
	Mean, SD       float64
	// Distance is the mean less the reference run's, in that run's standard deviations.
	Distance float64
}

// Compare ranks runs by their evidence, which it refuses for different observations.
// For runs of one posterior it measures how far their methods disagree.
func Compare(ctx context.Context, runs []*Run, o Options) (*Comparison, error) {
	return CompareOn(ctx, runs, "", o)
}

// CompareOn is [Compare] with what the runs knew at the close of a day, given as 1987-10-19 or as its
// number in an undated series. Empty means the last. A sampled run takes part only if it ends on that day.
func CompareOn(ctx context.Context, runs []*Run, day string, o Options) (*Comparison, error) {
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
	if day != "" {
		var leftOut []string
		if stored, leftOut, err = knownOn(stored, day); err != nil {
			return nil, badInput(fmt.Errorf("--on: %w", err))
		}
		c.warn(leftOut...)
	}
	table, err := c.compare(ctx, stored, day)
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
				LateLogEvidence: float64(r.LateLogEvidence), LateLogEvidenceError: float64(r.LateLogEvidenceError),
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

// knownOn returns the runs as they were on a day, and a warning for each sampled run that ends on another.
func knownOn(runs []*runstore.Run, day string) (known []*runstore.Run, leftOut []string, _ error) {
	for _, whole := range runs {
		days, err := whole.DaysOf([]string{day})
		switch {
		case err == nil:
			run, err := whole.KnownOn(days[0])
			if err != nil {
				return nil, nil, err
			}
			known = append(known, run)
		case whole.Command == runstore.Learn:
			return nil, nil, fmt.Errorf("%s: %w", whole.Name(), err)
		default:
			leftOut = append(leftOut, fmt.Sprintf("%s is left out: it was sampled on the returns up to %s. For a batch posterior of %s, sample the returns up to that day",
				whole.Name(), whole.LastLabel(), day))
		}
	}
	if len(known) < 2 {
		return nil, nil, fmt.Errorf("fewer than two runs have a posterior on that day. %s", strings.Join(leftOut, ". "))
	}
	return known, leftOut, nil
}

// compare takes runs that end on one day, which on names if it was asked for.
func (c *call) compare(ctx context.Context, runs []*runstore.Run, on string) (report.Comparison, error) {
	if on != "" {
		on = runs[0].LastLabel()
	}
	if sharePosterior(runs) {
		methods, err := c.compareMethods(ctx, runs)
		methods.On = on
		return methods, err
	}
	if err := report.CheckRanked(runs); err != nil {
		return nil, badInput(err)
	}
	lates := make([]report.LateEvidence, len(runs))
	for i, run := range runs {
		var err error
		if lates[i], err = c.lateEvidence(ctx, run); err != nil {
			return nil, err
		}
	}
	models := report.NewModels(runs, lates)
	models.On, models.Warnings = on, append([]string{}, c.warnings...)
	return models, nil
}

func sharePosterior(runs []*runstore.Run) bool {
	return !slices.ContainsFunc(runs, func(r *runstore.Run) bool { return runs[0].Differs(r.Manifest) != "" })
}

// compareMethods measures from the first batch run.
func (c *call) compareMethods(ctx context.Context, runs []*runstore.Run) (none report.Methods, _ error) {
	if i := slices.IndexFunc(runs, func(r *runstore.Run) bool { return r.Command == runstore.Sample }); i >= 0 {
		runs = slices.Concat(runs[i:i+1], runs[:i], runs[i+1:])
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
		p, err := c.lastPosterior(run, limits.StateDraws, 0)
		if err != nil {
			return none, err
		}
		states, err := p.Filter(ctx, len(p.Returns)-1)
		if err != nil {
			return none, err
		}
		lastDays[i].Volatility, lastDays[i].JumpProbability = states[0].Volatility, states[0].JumpProbability
	}
	return report.NewMethods(runs, lastDays), nil
}
