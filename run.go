package jumpvol

import (
	"context"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/series"
)

// A Run is a finished posterior, from [Sample], [Learn], [Open] or [Merge]. It does not
// change, and may be used on several threads at once.
type Run struct {
	output
	stored *runstore.Run
}

// A Check is one test of a run's data, computation or fit.
type Check struct {
	Name string
	// Status is "passed", "failed" or "not made". Only the first vouches for anything.
	Status string
	// Warnings say what is wrong and what to do.
	Warnings []string
}

// Converged reports whether every check of the computation passed. A model that
// fits badly can converge, so read the warnings too.
func (r *Run) Converged() bool { return report.ComputationChecks(r.stored).Passed() }

// Checks are all that were due: of the data, the computation and the model's fit.
func (r *Run) Checks() (checks []Check) {
	for _, c := range report.ChecksOf(r.stored) {
		checks = append(checks, Check{Name: c.Name, Status: string(c.Status), Warnings: c.Warnings()})
	}
	return checks
}

// Summary describes each free parameter given all the returns. A learner has no
// chains, so its effective sizes, R-hats and Monte Carlo errors are NaN.
func (r *Run) Summary() []posterior.Summary {
	if r.stored.Command != runstore.Learn {
		return slices.Clone(r.stored.Summaries())
	}
	summaries := r.stored.FinalDraws().Summaries()
	last := r.stored.Days[len(r.stored.Days)-1]
	none := math.NaN()
	for k, s := range summaries {
		m := last.Parameters[k]
		summaries[k] = posterior.Summary{
			Name: s.Name, Mean: m.Mean, SD: m.SD, Q05: s.Q05, Median: m.Median, Q95: s.Q95,
			ESSBulk: none, ESSTail: none, RHat: none, MCSEMean: none, MCSEMedian: none, MCSESD: none, MCSEQ05: none, MCSEQ95: none,
		}
	}
	return summaries
}

// Draws copies the draws of the free parameters: a sampler's chains, or a
// learner's last day as one chain of equally likely values.
func (r *Run) Draws() posterior.Draws {
	own := r.stored.FinalDraws()
	draws := posterior.Draws{Names: slices.Clone(own.Names)}
	for _, chain := range own.Chains {
		copied := posterior.Chain{LogDensity: slices.Clone(chain.LogDensity), Acceptance: slices.Clone(chain.Acceptance)}
		for _, values := range chain.Values {
			copied.Values = append(copied.Values, slices.Clone(values))
		}
		draws.Chains = append(draws.Chains, copied)
	}
	return draws
}

// Track has a learner's posterior on each day, without its draws. It is nil for a sampled run.
func (r *Run) Track() []sampler.Day {
	days := slices.Clone(r.stored.Days)
	for t := range days {
		days[t].Parameters = slices.Clone(days[t].Parameters)
	}
	return days
}

// OneDayForecasts has the forecast that a learn run made of each day, on the day before. A day for which none can
// be had has no risks. It is nil for a sampled run. For days that were learnt by a release that stored no
// forecasts, they come from the draws of the day before, and are good to a few percent.
// A run with a regressor of the same day has none, and gives an error.
func (r *Run) OneDayForecasts() ([]forecast.OneDay, error) {
	if err := r.stored.CheckForecasts(); err != nil {
		return nil, badInput(err)
	}
	if r.stored.Command != runstore.Learn {
		return nil, nil
	}
	return r.stored.ForecastsOf(context.Background(), 0, len(r.stored.Days), 0)
}

// LogEvidence is the log marginal likelihood, with its standard error. Either is NaN where the method gives none.
func (r *Run) LogEvidence() (value, standardError float64) {
	return float64(r.stored.Outcome.LogEvidence), float64(r.stored.Outcome.LogEvidenceError)
}

// Prior has the run's model, priors and fixed values.
func (r *Run) Prior() *priors.Prior { return r.stored.Prior }

// Series copies the returns, dates and columns that the run used.
func (r *Run) Series() series.Series {
	s := r.stored.Series
	return Data{Returns: s.Returns, Dates: s.Dates, Columns: s.Columns}.series()
}

// Dir is the run's folder, or empty if it is not stored.
func (r *Run) Dir() string { return r.stored.Dir }
