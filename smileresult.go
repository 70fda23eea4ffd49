package jumpvol

import (
	"io"
	"slices"

	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/page"
	"github.com/jumpvol/jumpvol/option"
)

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
	// Ladder is nil unless it was asked for.
	Ladder []Rung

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
	// VarianceSwap is the volatility that a strip of all the options pays for: the model's VIX. It is NaN for a pricer of your own.
	VarianceSwap float64
	// Extrapolated says that the maturity is beyond the last that is quoted.
	Extrapolated bool
}

func (c *call) newSmiles(table report.Smiles) *Smiles {
	smiles := &Smiles{output: c.tableOutput(table), Notes: slices.Clone(table.Remarks), Book: revaluationsOf(table.Book), Market: newMarketSmile(table.Market)}
	if table.Book != nil {
		smiles.Ladder = slices.Clone(table.Book.Ladder)
	}
	smiles.text = table.WriteText
	smiles.page = func(w io.Writer) error { return page.Scenarios(table, smiles.warnings).Write(w) }
	for _, s := range table.Scenarios {
		for m, points := range slices.Collect(slices.Chunk(s.Points, len(s.Points)/len(s.Ratios))) {
			curve := Smile{Scenario: s.Name, Date: s.Date, Days: points[0].Days, VarianceSwap: float64(s.VarianceSwaps[m].Volatility), Extrapolated: points[0].Extrapolated}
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
