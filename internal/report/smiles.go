package report

import (
	"fmt"
	"io"
	"slices"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/option"
)

// Smiles are option prices under one or more scenarios. Their JSON is what bayes prints.
type Smiles struct {
	Model     string          `json:"model"`
	Terms     *runstore.Terms `json:"terms,omitempty"`
	Spot      float64         `json:"spot"`
	Rate      float64         `json:"rate"`
	Dividend  float64         `json:"dividend"`
	Scenarios []Scenario      `json:"scenarios"`
	// Market is nil without quotes. With them, each maturity has the rates of its forward.
	Market *Market `json:"market,omitempty"`
	// Term is that of the first scenario.
	Term []TermPoint `json:"term_structure"`
	// Remarks say how the prices were made.
	Remarks []string `json:"notes"`
	Book    *Book    `json:"book,omitempty"`
	// Source names a run's data, and Cautions are for every chart to carry.
	Source   string   `json:"-"`
	Cautions []string `json:"-"`
	// ListsEveryPrice says that the strikes were asked for, so that the text has them all however many.
	ListsEveryPrice bool `json:"-"`
}

// A Scenario is one date, or one what-if on it.
type Scenario struct {
	Name string `json:"name"`
	// Date is empty for given parameters.
	Date string `json:"date"`
	// Against names the scenario from which changes are taken: its date's unchanged one, or for that the first date's.
	Against string `json:"against,omitempty"`
	// Label is the name without the date, and Supposes says what it means. That is empty for an unchanged one.
	Label    string `json:"-"`
	Supposes string `json:"-"`
	// Draws counts the posterior's draws, and Capped those whose jumps were made fewer to fit the total volatility.
	Draws  int `json:"draws"`
	Capped int `json:"capped_draws"`
	// Slowed counts those that were given a smaller variance premium, to keep their variance reverting.
	Slowed        int            `json:"slowed_draws"`
	Points        []Point        `json:"points"`
	Ratios        []Ratios       `json:"ratios"`
	VarianceSwaps []VarianceSwap `json:"variance_swaps"`
	// Reading is nil without a shock.
	Reading *ShockReading `json:"shock,omitempty"`
	// KeepsSmile says that only a book feels this what-if.
	KeepsSmile bool `json:"-"`
}

// A Point has the posterior predictive prices at one strike, and the plug-in ones at the posterior's medians.
type Point struct {
	Days         float64         `json:"days"`
	Strike       float64         `json:"strike"`
	Put          float64         `json:"put"`
	Call         float64         `json:"call"`
	Error        float64         `json:"price_error"`
	IV           jsonfloat.Value `json:"iv"`
	Low          jsonfloat.Value `json:"iv_q025"`
	High         jsonfloat.Value `json:"iv_q975"`
	PlugInPut    float64         `json:"plug_in_put"`
	PlugInCall   float64         `json:"plug_in_call"`
	PlugInIV     jsonfloat.Value `json:"plug_in_iv"`
	IVChange     jsonfloat.Value `json:"iv_change"`
	Extrapolated bool            `json:"extrapolated"`
}

// Ratios are implied volatilities 5%, 10% and 15% below the spot, over that at the spot.
type Ratios struct {
	Days       float64            `json:"days"`
	Predictive [3]jsonfloat.Value `json:"predictive"`
	PlugIn     [3]jsonfloat.Value `json:"plug_in"`
	// AtSpot is the predictive volatility at the spot.
	AtSpot       jsonfloat.Value `json:"-"`
	Extrapolated bool            `json:"-"`
}

// WithRatioStrikes appends the strikes that [Scenario.Add] needs for the ratios.
func WithRatioStrikes(strikes []float64, spot float64) []float64 {
	return slices.Concat(strikes, []float64{spot, 0.95 * spot, 0.9 * spot, 0.85 * spot})
}

// Add takes in one maturity's quotes, at strikes from [WithRatioStrikes].
func (s *Scenario) Add(days float64, isExtrapolated bool, predictive, plugIn []option.Quote) {
	type v = jsonfloat.Value
	ratios := Ratios{Days: days, Extrapolated: isExtrapolated}
	atSpot := len(predictive) - len(ratios.PlugIn) - 1
	for i, q := range predictive[:atSpot] {
		p := plugIn[i]
		s.Points = append(s.Points, Point{
			Days: days, Strike: q.Strike, Put: q.Put, Call: q.Call, Error: q.Error, IV: v(q.Volatility), Low: v(q.Low), High: v(q.High),
			PlugInPut: p.Put, PlugInCall: p.Call, PlugInIV: v(p.Volatility), IVChange: jsonfloat.Missing(), Extrapolated: isExtrapolated,
		})
	}
	ratios.AtSpot = v(predictive[atSpot].Volatility)
	for i := range ratios.PlugIn {
		ratios.Predictive[i] = v(predictive[atSpot+1+i].Volatility / predictive[atSpot].Volatility)
		ratios.PlugIn[i] = v(plugIn[atSpot+1+i].Volatility / plugIn[atSpot].Volatility)
	}
	s.Ratios = append(s.Ratios, ratios)
}

// Title says what is priced.
func (s Smiles) Title() string {
	if s.Market != nil {
		return fmt.Sprintf("European options under %s, at a spot of %.6g and the forwards of the quotes", s.Model+s.Terms.String(), s.Spot)
	}
	return fmt.Sprintf("European options under %s, at a spot of %g, a rate of %g and a dividend of %g", s.Model+s.Terms.String(), s.Spot, s.Rate, s.Dividend)
}

// Table has a row for each price.
func (s Smiles) Table() Table {
	t := Table{Header: []string{"scenario", "days", "strike", "put", "call", "iv %"}, TextColumns: 1}
	hasBands := s.Scenarios[0].Draws > 1
	if hasBands {
		t.Header = append(t.Header, "q025", "q975", "plug-in")
	}
	columns := len(t.Header)
	hasChanges := len(s.Moving()) > 1
	if hasChanges {
		t.Header = append(t.Header, "change")
	}
	for _, scenario := range s.Moving() {
		for _, p := range scenario.Points {
			row := []string{
				scenario.Name, daysLabel(p.Days, p.Extrapolated), fmt.Sprintf("%.8g", p.Strike), Beside(p.Put, s.Spot/5e3), Beside(p.Call, s.Spot/5e3),
				percent(p.IV, 2), percent(p.Low, 2), percent(p.High, 2), percent(p.PlugInIV, 2),
			}[:columns]
			if hasChanges {
				row = append(row, signed(rounded(p.IVChange, 2)))
			}
			t.Add(row...)
		}
	}
	return t
}

// Notes are the lines under the table.
func (s Smiles) Notes() (notes []string) {
	list := func(r [3]jsonfloat.Value) string {
		return Fixed(float64(r[0]), 2) + ", " + Fixed(float64(r[1]), 2) + ", " + Fixed(float64(r[2]), 2)
	}
	notes = append(notes, "Implied volatility 5%, 10% and 15% below the spot, over that at the spot:")
	for _, scenario := range s.Moving() {
		for _, r := range scenario.Ratios {
			line := fmt.Sprintf("  %s, %.6g-day: %s", scenario.Name, r.Days, list(r.Predictive))
			if scenario.Draws > 1 {
				line += " (plug-in: " + list(r.PlugIn) + ")"
			}
			notes = append(notes, line)
		}
	}
	return slices.Concat(notes, s.extrapolation(), s.Remarks)
}

// extrapolation is the note on maturities beyond the quotes, if there are any.
func (s Smiles) extrapolation() []string {
	if slices.ContainsFunc(s.Scenarios[0].Ratios, func(r Ratios) bool { return r.Extrapolated }) {
		return []string{extrapolatedNote}
	}
	return nil
}

// WriteText prints any book, any market with the term structure, and the smiles. Of many prices it gives only an overview.
func (s Smiles) WriteText(w io.Writer) error {
	const mostPrices, mostExpiries = 60, 3
	var sections []Section
	if s.Book != nil {
		sections = s.Book.Sections()
	}
	if m := s.Market; m != nil {
		sections = append(sections, m.Sections()...)
		if len(m.Expiries) <= mostExpiries {
			sections = append(sections, m.PointsSection())
		}
		sections = append(sections, s.TermSection())
	}
	if s.ListsEveryPrice || len(s.Moving())*len(s.Scenarios[0].Points) <= mostPrices {
		return writeAll(w, append(sections, s)...)
	}
	overview := s.Overview()
	overview.Heading = s.Title() + ": implied volatility, % a year"
	overview.Lines = slices.Concat(overview.Lines, []string{"--strikes prints prices, and --json has them all."}, s.Remarks)
	return writeAll(w, append(sections, overview)...)
}

// Sheet is the book's if there is one. Otherwise it has a row for each scenario, maturity and strike.
func (s Smiles) Sheet() Sheet {
	if s.Book != nil {
		return s.Book.Sheet()
	}
	sheet := Sheet{Header: []string{
		"scenario", "date", "days", "strike", "put", "call", "price_error", "iv", "iv_q025", "iv_q975", "plug_in_put", "plug_in_call", "plug_in_iv", "iv_change",
		"variance_swap", "extrapolated",
	}}
	for _, scenario := range s.Scenarios {
		for i, p := range scenario.Points {
			swap := scenario.VarianceSwaps[i*len(scenario.VarianceSwaps)/len(scenario.Points)]
			sheet.Add(textCells(scenario.Name, scenario.Date), numberCells(p.Days, p.Strike, p.Put, p.Call, p.Error),
				numberCells(p.IV, p.Low, p.High), numberCells(p.PlugInPut, p.PlugInCall), numberCells(p.PlugInIV, p.IVChange, swap.Volatility), textCells(fmt.Sprint(p.Extrapolated)))
		}
	}
	if s.Market != nil {
		s.Market.addTo(&sheet)
	}
	return sheet
}
