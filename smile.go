package jumpvol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/quotes"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/page"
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
	// DayVolatility makes logsvj hold no total, and take the level from the day's own volatility (--day-vol), as other models do.
	DayVolatility bool
	// Change is a what-if. Each scenario is priced without it and with it.
	Change option.Change
	// SpotMove is as in [Scenario], and acts together with Change.
	SpotMove float64
	// Scenarios are priced on each date, after those that the other options make. See [ReadScenarios].
	Scenarios []Scenario
	// Positions are revalued in each scenario of the latest date. See [ReadPositions].
	Positions []Position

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
	// hasNoSpot says that the spot is the default one.
	hasNoSpot bool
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
	// Book has one for each scenario of the latest date, if there are positions. The first is the unchanged one.
	Book []Revaluation

	page func(io.Writer) error
}

// WriteHTML writes the scenario report, one page that needs no network.
func (s *Smiles) WriteHTML(w io.Writer) error { return s.page(w) }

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
	smiles := &Smiles{output: c.tableOutput(table), Notes: slices.Clone(table.Remarks), Book: revaluationsOf(table.Book), Market: newMarketSmile(table.Market)}
	smiles.text = withMarketText(table.Market, table.WriteText)
	smiles.page = func(w io.Writer) error { return page.Scenarios(table, smiles.warnings).Write(w) }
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
	if o.Market.Spot == 0 {
		o.Market.Spot, o.hasNoSpot = limits.Spot, true
	}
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
		if err := (Scenario{Shock: &shock}).checkValues(); err != nil {
			return err
		}
	}
	if err := cmp.Or(Scenario{SpotMove: o.SpotMove, Change: o.Change}.checkValues(), checkScenarios(o.whatIfs())); err != nil {
		return err
	}
	switch total := o.TotalVolatility; {
	case !(total >= 0 && total < 5):
		return errVolatilityRange
	case total > 0 && o.DayVolatility:
		return errors.New("--total-vol holds the volatility, and --day-vol takes the day's own: keep one")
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
	days, err := run.DaysOf(o.Dates)
	if err != nil {
		return smiles, badInput(fmt.Errorf("--dates: %w", err))
	}
	if run.Model == mertonPriced && !o.DayVolatility && desk.TotalVolatility == 0 {
		desk.TotalVolatility = stat.StdDev(run.Series.Returns, nil) * math.Sqrt(run.PeriodsPerYear)
		if last := len(run.Series.Returns) - 1; slices.Min(days) < last {
			desk.TotalThrough = run.Series.Label(last)
		}
	}
	latest := slices.Max(days)
	positions, err := c.bookOn(o, dateOf(run, latest), desk.Market.Spot)
	if err != nil {
		return smiles, err
	}
	var scenarios, onLatest []scenario.Scenario
	for i, day := range days {
		believe, err := c.fromMarket(ctx, &desk, o, c.beliefsOn(ctx, run, day, draws, day == latest && positions != nil))
		if err != nil {
			return smiles, err
		}
		onDay, err := scenariosOf(run.Series.Label(day), o.whatIfs(), believe)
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
	if smiles, err = desk.Smiles(ctx, run.Model, scenarios); err != nil {
		return smiles, badInput(err)
	}
	smiles.Terms, smiles.Source = run.Terms, filepath.Base(run.Data.Source)
	smiles.Book, err = c.revalue(ctx, desk, positions, onLatest)
	return smiles, err
}

// beliefsOn gives a run's beliefs on a day. Only a book needs a shock's draws as they were before it.
func (c *call) beliefsOn(ctx context.Context, run *runstore.Run, day, draws int, hasBook bool) beliefs {
	return func(shock *float64) (belief scenario.Belief, _ *scenario.Belief, err error) {
		var p forecast.Posterior
		if shock == nil {
			p, err = run.PosteriorOn(day, draws, dnfcore.Settings{Threads: c.Threads})
		} else {
			p, err = c.shocked(ctx, run, day, *shock, draws)
		}
		if err == nil {
			belief, err = scenario.Believe(ctx, c.accountable(p), c.seed)
		}
		if err != nil || shock == nil || !hasBook {
			return belief, nil, err
		}
		p.Returns = p.Returns[:day+1]
		before, err := scenario.Believe(ctx, p, c.seed)
		return belief, &before, err
	}
}
