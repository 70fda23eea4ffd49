package jumpvol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/scenario"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/option"
)

// Smile prices European options under the posterior. For a model without
// option prices the error wraps [option.ErrNoPricer].
func (r *Run) Smile(ctx context.Context, o SmileOptions) (*Smiles, error) {
	c, err := r.follow(o.Options)
	if err != nil {
		return nil, err
	}
	if o, err = o.withQuotes(r.stored); err != nil {
		return nil, err
	}
	if o, err = o.complete(); err != nil {
		return nil, err
	}
	if err := c.checkDraws(r.stored, o.Draws, dailyDraws(r.stored)); err != nil {
		return nil, err
	}
	table, err := c.runSmiles(ctx, r.stored, o)
	if err != nil {
		return nil, err
	}
	return c.newSmiles(table), nil
}

// checkPriced refuses a model that has no option prices.
func checkPriced(m *model.Model) error {
	example := m.Example()
	state := model.State{Level: model.LevelOf(example, 0.2)}
	if _, err := option.New(example, state, option.Simulation{}); errors.Is(err, option.ErrNoPricer) {
		return badInput(fmt.Errorf("%s: %w", m.Name(), err))
	}
	return nil
}

// mertonPriced is the model whose smiles are those of Johannes, Polson and Stroud (2006), section 3.3.
const mertonPriced = "logsvj"

// pricing completes what is to be priced under a model.
func (c *call) pricing(o SmileOptions, modelName string) (scenario.Pricing, error) {
	d := scenario.Pricing{Market: o.Market, Days: o.Days, TotalVolatility: o.TotalVolatility, Seed: c.seed, Threads: c.Threads}
	d.Strikes = slices.Clone(o.Strikes)
	if len(d.Strikes) == 0 {
		for percent := 80.0; percent <= 110; percent += 2.5 {
			d.Strikes = append(d.Strikes, d.Market.Spot*percent/100)
		}
	}
	if d.TotalVolatility > 0 && modelName != mertonPriced {
		return d, badInput(fmt.Errorf("--total-vol belongs to %s, not %s: use --volatility, which sets today's diffusive volatility", mertonPriced, modelName))
	}
	return d, nil
}

func (c *call) runSmiles(ctx context.Context, run *runstore.Run, o SmileOptions) (smiles report.Smiles, err error) {
	defer c.releaseDevices()
	if err := checkPresent(run); err != nil {
		return smiles, err
	}
	if err := checkPriced(run.Prior.Model()); err != nil {
		return smiles, err
	}
	draws := cmp.Or(o.Draws, limits.SmileDraws)
	pricing, err := c.pricing(o, run.Model)
	if err != nil {
		return smiles, err
	}
	days, err := run.DaysOf(o.Dates)
	if err != nil {
		return smiles, badInput(fmt.Errorf("--dates: %w", err))
	}
	if run.Model == mertonPriced && !o.DayVolatility && pricing.TotalVolatility == 0 {
		pricing.TotalVolatility = stat.StdDev(run.Series.Returns, nil) * math.Sqrt(run.PeriodsPerYear)
		if last := len(run.Series.Returns) - 1; slices.Min(days) < last {
			pricing.TotalThrough = run.Series.Label(last)
		}
	}
	latest := slices.Max(days)
	positions, err := c.bookOn(o, dateOf(run, latest), pricing.Market.Spot)
	if err != nil {
		return smiles, err
	}
	var scenarios, onLatest []scenario.Scenario
	for i, day := range days {
		estimateAfter, err := c.fromMarket(ctx, &pricing, o, c.estimatorOn(ctx, run, day, draws, day == latest && positions != nil))
		if err != nil {
			return smiles, err
		}
		onDay, err := scenariosOf(run.Series.Label(day), o.whatIfs(), estimateAfter)
		if err != nil {
			return smiles, err
		}
		if i > 0 && day != days[0] {
			onDay[0].Against = scenarios[0].Name
		}
		if day == latest {
			onLatest = onDay
		}
		scenarios = append(scenarios, onDay...)
	}
	if smiles, err = pricing.Smiles(ctx, run.Model, scenarios); err != nil {
		return smiles, badInput(err)
	}
	smiles.Terms, smiles.Source = run.Terms, filepath.Base(run.Data.Source)
	smiles.Book, err = c.revalue(ctx, pricing, positions, onLatest)
	return smiles, err
}

// estimatorOn gives a run's estimates on a day. Only a book needs a shock's draws as they were before it.
func (c *call) estimatorOn(ctx context.Context, run *runstore.Run, day, draws int, hasBook bool) estimator {
	return func(shock *float64) (estimate scenario.Estimate, _ *scenario.Estimate, err error) {
		var p forecast.Posterior
		if shock == nil {
			p, err = c.posteriorOn(run, day, draws, 0)
		} else {
			p, err = c.shocked(ctx, run, day, *shock, draws)
		}
		if err == nil {
			estimate, err = scenario.FromPosterior(ctx, p, c.seed)
		}
		if err != nil || shock == nil || !hasBook {
			return estimate, nil, err
		}
		p.Returns = p.Returns[:day+1]
		p.LeftOut = nil // A draw that fails before the shock has been warned of above.
		before, err := scenario.FromPosterior(ctx, p, c.seed)
		return estimate, &before, err
	}
}
