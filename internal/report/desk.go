package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/scoring"
)

// DeskScores has the backtest of each series of a batch. Its JSON is what bayes prints.
type DeskScores struct {
	Folder  string         `json:"folder"`
	Days    int            `json:"days"`
	Side    forecast.Side  `json:"side"`
	Verdict string         `json:"verdict"`
	Series  []SeriesScores `json:"series"`
}

// SeriesScores has one series' backtest, whose first model is its run, or else an error.
type SeriesScores struct {
	Name     string  `json:"name"`
	Passes   bool    `json:"passes"`
	Error    string  `json:"error"`
	Backtest *Scores `json:"backtest"`
}

func (s SeriesScores) record() *Record {
	if s.Backtest == nil {
		return nil
	}
	return &s.Backtest.Models[0].record
}

// NewDeskScores gives the verdict on them all.
func NewDeskScores(folder string, days int, side forecast.Side, all []SeriesScores) DeskScores {
	var names []string
	var records []*Record
	for _, s := range all {
		names, records = append(names, s.Name), append(records, s.record())
	}
	return DeskScores{folder, days, side, DeskVerdict(names, records), all}
}

// DeskVerdict says which series pass. A nil record was not tested.
func DeskVerdict(names []string, records []*Record) string {
	var failing, untested []string
	for i, record := range records {
		if record == nil {
			untested = append(untested, names[i])
		} else if !record.Passes() {
			failing = append(failing, names[i])
		}
	}
	verdict := fmt.Sprintf("The VaR and ES pass for %d of %d series.", len(names)-len(failing)-len(untested), len(names))
	if failing != nil {
		verdict += " They fail for " + strings.Join(failing, ", ") + "."
	}
	if untested != nil {
		verdict += " They are not tested for " + strings.Join(untested, ", ") + "."
	}
	return verdict
}

// Heading says what is scored.
func (d DeskScores) Heading() string {
	return fmt.Sprintf("Backtest of the %d series in %s, for a %s position held %s", len(d.Series), d.Folder, d.Side, counted(d.Days, "period"))
}

// Title is the heading, with the verdict under it.
func (d DeskScores) Title() string { return d.Heading() + "\n\n" + d.Verdict }

// Table has a row for each series.
func (d DeskScores) Table() Table {
	t := Table{TextColumns: 5, Header: []string{
		"series", "verdict", "from", "light", "desk test", "n", "99%", "97.5%", "95%", "indep. p", "ES p", "quantile loss", "log score",
	}}
	for _, s := range d.Series {
		row := []string{s.Name, s.record().Word()}
		if r := s.record(); r != nil {
			row = append(row, r.From, cmp.Or(string(r.Basel.Zone), "-"), cmp.Or(string(r.Basel.Desk), "-"), fmt.Sprint(len(r.Tails)))
			row = append(row, s.Backtest.firstInBrief()...)
		}
		t.AddShort(row)
	}
	return t
}

// firstInBrief has the figures of the first model in a desk's table.
func (s Scores) firstInBrief() (cells []string) {
	run, independence := s.Models[0], s.Models[0].Coverage[0].Tests[1].PValue
	for _, b := range slices.Backward(run.Coverage) {
		cells = append(cells, fmt.Sprintf("%d/%.0f", b.Exceedances, scoring.Due(b.Level, b.Days)))
		independence = min(independence, b.Tests[1].PValue)
	}
	lossOf := func(m Score) float64 {
		return m.Coverage[slices.Index(scoring.Levels(), scoring.BaselLevel)].QuantileLoss
	}
	best := slices.MinFunc(s.ranked(true), func(a, b Score) int { return cmp.Compare(lossOf(a), lossOf(b)) })
	gain := float64(run.Against(s.BestBaseline).Difference)
	return append(cells, PValue(independence), PValue(run.Shortfall.PValue), Fixed(lossOf(run)/lossOf(best), 2), signed(Fixed(gain, 1)))
}

// Notes are the lines under the table.
func (d DeskScores) Notes() []string {
	notes := []string{
		"Each level has the VaR's exceedances over those that are due. The p of independence is the least of the three levels'. " + verdictRule,
		"The quantile loss, at 99%, is a ratio to the lowest of the baselines', so under 1 is better. The log score is less the best baseline's, so over 0 is better.",
		feedbackNote,
	}
	for _, s := range d.Series {
		if r := s.record(); r == nil {
			notes = append(notes, s.Name+": "+s.Error)
		} else if !r.Passes() {
			notes = append(notes, s.Name+": "+strings.Join(r.Faults(), "; ")+".")
		}
	}
	return notes
}

// Sheet has the rows of each series' own sheet, after its name and any error.
func (d DeskScores) Sheet() Sheet {
	sheet := Sheet{Header: append([]string{"series", "error"}, scoreNames()...)}
	for _, s := range d.Series {
		if s.Backtest == nil {
			sheet.Add(textCells(s.Name, s.Error), make([]Cell, len(scoreNames())))
			continue
		}
		for _, m := range s.Backtest.Models {
			sheet.Add(textCells(s.Name, ""), s.Backtest.cells(m))
		}
	}
	return sheet
}
