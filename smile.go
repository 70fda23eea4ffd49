package jumpvol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"sync"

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
	d := scenario.Pricing{Market: o.Market, Days: o.Days, TotalVolatility: o.TotalVolatility, Ladder: o.Ladder, Seed: c.seed, Threads: c.Threads}
	d.Strikes = slices.Clone(o.Strikes)
	if len(d.Strikes) == 0 {
		d.Strikes = roundStrikes(d.Market.Spot)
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
	latest := slices.Max(days)
	held, err := c.bookOn(o, dateOf(run, latest), pricing.Market.Spot)
	if err != nil {
		return smiles, err
	}
	var scenarios, onLatest []scenario.Scenario
	for i, day := range days {
		estimateAfter, err := c.fromMarket(ctx, &pricing, o, c.estimatorOn(ctx, run, day, draws, day == latest && held.alive != nil, o.TotalVolatility > 0))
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
		c.keep(pricing.Fading(ctx, onDay)...)
		scenarios = append(scenarios, onDay...)
	}
	if smiles, err = pricing.Smiles(ctx, run.Model, scenarios); err != nil {
		return smiles, badInput(err)
	}
	smiles.Terms, smiles.Source, smiles.ListsEveryPrice = run.Terms, filepath.Base(run.Data.Source), len(o.Strikes) > 0
	smiles.Book, err = c.revalue(ctx, pricing, held, onLatest)
	return smiles, err
}

// estimatorOn gives a run's estimates on a day. Only a book needs a shock's draws as they were before it.
// A total volatility that is held leaves no volatility for a shock to raise.
func (c *call) estimatorOn(ctx context.Context, run *runstore.Run, day, draws int, hasBook, holdsTotal bool) estimator {
	unchanged := sync.OnceValues(func() (scenario.Estimate, error) {
		p, err := c.posteriorOn(run, day, draws, 0)
		if err != nil {
			return scenario.Estimate{}, err
		}
		return scenario.FromPosterior(ctx, p, c.seed)
	})
	return func(shock *float64) (scenario.Estimate, *scenario.Estimate, error) {
		today, err := unchanged()
		if err != nil || shock == nil {
			return today, nil, err
		}
		p, err := c.shocked(ctx, run, day, *shock, draws)
		if err != nil {
			return today, nil, err
		}
		after, err := scenario.FromPosterior(ctx, p, c.seed)
		if err == nil && !holdsTotal {
			after = after.Floored(today, *shock)
		}
		if err != nil || !hasBook {
			return after, nil, err
		}
		p.Returns = p.Returns[:day+1]
		p.LeftOut = nil // A draw that fails before the shock has been warned of above.
		before, err := scenario.FromPosterior(ctx, p, c.seed)
		return after, &before, err
	}
}

// roundStrikes are about every 2.5% of the spot, from 80% to 110% of it.
func roundStrikes(spot float64) (strikes []float64) {
	power := math.Pow10(int(math.Floor(math.Log10(spot / 40))))
	step := power
	for _, round := range []float64{2, 2.5, 5, 10} {
		if math.Abs(math.Log(round*power*40/spot)) < math.Abs(math.Log(step*40/spot)) {
			step = round * power
		}
	}
	for i := math.Round(0.8 * spot / step); i <= math.Round(1.1*spot/step); i++ {
		strike, _ := strconv.ParseFloat(strconv.FormatFloat(i*step, 'g', 6, 64), 64) // It reads what it wrote, without the product's rounding.
		strikes = append(strikes, strike)
	}
	return strikes
}
