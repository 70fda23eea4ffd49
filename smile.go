package jumpvol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/quotes"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/scenario"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/option"
)

// SmileOptions tune [Run.Smile] and [GivenSmile]. See docs/options.md.
type SmileOptions struct {
	Options
	// Market has a spot of 100 by default.
	Market option.Market
	// Days are calendar days to maturity. None means 14.
	Days []float64
	// Strikes are in the spot's unit. None means 80% to 110% of it.
	Strikes []float64
	// TotalVolatility is the annual one that logsvj holds (--total-vol). Zero means that of the returns.
	TotalVolatility float64
	// Change is a what-if. Each scenario is priced without it and with it.
	Change option.Change

	// Dates are days of a learn run, each a scenario, such as "1987-10-19". None means the last.
	Dates []string
	// Shocks are log returns. Each is a scenario in which it comes next, and is learnt from.
	Shocks []float64
	// Draws counts the posterior draws to average over. Zero means 200.
	Draws int

	// Quotes, unless nil, are shown beside the model, which is fitted to them if it can be. Scenarios then
	// start from that fit. The spot, the rates and the maturities are the quotes' unless they are given.
	Quotes *Quotes
	// surface is the quotes on the day that is priced.
	surface *quotes.Surface
}

// Smiles are option prices under one or more scenarios.
type Smiles struct {
	output
	// Curves has one for each scenario and maturity.
	Curves []Smile
	// Notes say how the prices were made.
	Notes []string
	// Market is nil without quotes.
	Market *MarketSmile
}

// A Smile is one scenario at one maturity.
type Smile struct {
	// Date is empty for given parameters.
	Scenario, Date string
	Days           float64
	// Quotes are the posterior predictive prices, with a 95% band of the implied volatility.
	Quotes []option.Quote
}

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

func (c *call) newSmiles(table report.Smiles) *Smiles {
	smiles := &Smiles{output: c.tableOutput(table), Notes: slices.Clone(table.Remarks), Market: newMarketSmile(table.Market)}
	smiles.text = withMarketText(table.Market, smiles.text)
	for _, s := range table.Scenarios {
		for points := range slices.Chunk(s.Points, len(s.Points)/len(s.Ratios)) {
			curve := Smile{Scenario: s.Name, Date: s.Date, Days: points[0].Days}
			for _, p := range points {
				curve.Quotes = append(curve.Quotes, option.Quote{
					Strike: p.Strike, Put: p.Put, Call: p.Call, Error: p.Error, Volatility: float64(p.IV), Low: float64(p.Low), High: float64(p.High),
				})
			}
			smiles.Curves = append(smiles.Curves, curve)
		}
	}
	return smiles
}

// complete fills in the market's defaults, and checks the options.
func (o SmileOptions) complete() (SmileOptions, error) {
	o.Market.Spot = cmp.Or(o.Market.Spot, limits.Spot)
	if len(o.Days) == 0 {
		o.Days = []float64{limits.SmileDays}
	}
	return o, badInput(o.check())
}

func (o SmileOptions) check() error {
	const maxPrices = 100_000
	for _, days := range o.Days {
		if err := o.Market.Check(days, o.Strikes); err != nil {
			return err
		}
	}
	for _, shock := range o.Shocks {
		if !(math.Abs(shock) < 1) {
			return fmt.Errorf("--shock is %g: give a log return as a decimal between -1 and 1, such as -0.1", shock)
		}
	}
	switch total := o.TotalVolatility; {
	case !(total >= 0 && total < 5 && o.Change.Volatility < 5):
		return errors.New("--total-vol and --volatility lie between 0 and 5: give a decimal, such as 0.17 for 17%")
	case len(o.Days)*len(o.Strikes) > maxPrices || o.Draws < 0 || o.Draws > limits.MaxAveragedDraws:
		return fmt.Errorf("there can be at most %d prices in a scenario, and --draws must lie between 1 and %d", maxPrices, limits.MaxAveragedDraws)
	}
	return nil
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

// desk completes what is to be priced under a model.
func (c *call) desk(o SmileOptions, modelName string) (scenario.Desk, error) {
	d := scenario.Desk{Market: o.Market, Days: o.Days, TotalVolatility: o.TotalVolatility, Seed: c.seed, Threads: c.Threads}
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
	desk, err := c.desk(o, run.Model)
	if err != nil {
		return smiles, err
	}
	if run.Model == mertonPriced {
		desk.TotalVolatility = cmp.Or(desk.TotalVolatility, stat.StdDev(run.Series.Returns, nil)*math.Sqrt(run.PeriodsPerYear))
	}
	days, err := run.DaysOf(o.Dates)
	if err != nil {
		return smiles, badInput(fmt.Errorf("--dates: %w", err))
	}
	var scenarios []scenario.Scenario
	for _, day := range days {
		believe, err := c.fromMarket(ctx, &desk, o, c.beliefsOn(ctx, run, day, draws))
		if err != nil {
			return smiles, err
		}
		onDay, err := scenariosOf(run.Series.Label(day), o.whatIfs(), believe)
		if err != nil {
			return smiles, err
		}
		scenarios = append(scenarios, onDay...)
	}
	smiles, err = desk.Smiles(ctx, run.Model, scenarios)
	smiles.Terms = run.Terms
	return smiles, badInput(err)
}

// beliefsOn gives a run's beliefs on a day.
func (c *call) beliefsOn(ctx context.Context, run *runstore.Run, day, draws int) beliefs {
	return func(shock *float64) (scenario.Belief, error) {
		var p forecast.Posterior
		var err error
		if shock == nil {
			p, err = run.PosteriorOn(day, draws, dnfcore.Settings{Threads: c.Threads})
		} else {
			p, err = c.shocked(ctx, run, day, *shock, draws)
		}
		if err != nil {
			return scenario.Belief{}, err
		}
		return scenario.Believe(ctx, c.accountable(p), c.seed)
	}
}
