package report

import (
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
)

// ShownQuotes is the most rows that an expiry has in a table.
const ShownQuotes = 13

// Sections are the chain's expiries and, if there is a fit, history beside market.
func (m *Market) Sections() []Section {
	if !m.Fitted {
		return []Section{m.expiriesSection()}
	}
	return []Section{m.expiriesSection(), m.figuresSection()}
}

func (m *Market) expiriesSection() Section {
	s := Text{Heading: fmt.Sprintf("The quotes in %q, at a spot of %.6g", m.Source, m.Spot)}
	if m.Date != "" {
		s.Heading += " on " + m.Date
	}
	s.Cells.Header = []string{"days", "forward", "discount", "forward from", "quotes used"}
	if m.Fitted {
		s.Cells.Header = append(s.Cells.Header, "fit's error")
	}
	for _, e := range m.Expiries {
		from := "parity"
		if e.Pairs == 0 {
			from = "given rates"
		}
		row := []string{fmt.Sprintf("%.6g", e.Days), fmt.Sprintf("%.6g", e.Forward), Fixed(e.Discount, 4), from, fmt.Sprint(e.Used), percent(e.RMSError, 2)}
		s.Cells.Add(row[:len(s.Cells.Header)]...)
	}
	s.Lines = []string{fmt.Sprintf("Of %d options, %d give the smile and %d are in the money beside another. Dropped: %v.", m.Read, m.Used, m.InTheMoney, m.Dropped)}
	strikes := "from 80% to 110% of the spot"
	if !slices.ContainsFunc(m.Points, m.isCentral) {
		strikes = "that are quoted"
	}
	if m.MeanGap.Exists() {
		side, gap := "above", m.MeanGap
		if gap < 0 {
			side, gap = "below", -gap
		}
		s.Lines = append(s.Lines, fmt.Sprintf("On strikes %s, the market is on average %s volatility points %s %s.",
			strikes, percent(gap, 1), side, m.StartInWords()))
		if !m.IsGiven {
			s.Lines[len(s.Lines)-1] += " That gap is what it charges for risk, or knows beyond the returns."
		}
	}
	if m.Fitted {
		s.Lines = append(s.Lines, fmt.Sprintf("The fit misses the quotes by %s volatility points (root mean square) on strikes %s, and by %s on all.",
			percent(m.RMSError, 2), strikes, percent(m.RMSErrorAll, 2)))
	} else {
		s.Lines = append(s.Lines, "This model is not fitted to the quotes, so scenarios start from "+m.StartInWords()+". Models that Fourier inversion prices, such as svyj, are.")
	}
	s.Lines = append(s.Lines, m.Remarks...)
	return s
}

func (m *Market) figuresSection() Section {
	s := Text{
		Heading: "History beside market",
		Cells:   Table{Header: []string{"figure", "history", "history's band", "market", "market's band"}, TextColumns: 1},
		Lines:   []string{"History is the model before the quotes, and market the risk-neutral values that fit them. Bands are 95%."},
	}
	if m.IsGiven {
		s.Heading = "The given parameters beside the market's"
		s.Cells.Header = []string{"figure", "given", "market"}
		s.Lines = []string{"Market has the risk-neutral values that fit the quotes."}
	}
	for _, f := range m.Figures {
		switch {
		case f.Meaning == "":
		case !m.IsGiven:
			s.Cells.Add(f.Meaning, f.show(f.History.Value), f.band(f.History), f.show(f.Market.Value), f.band(f.Market))
		default:
			s.Cells.Add(f.Meaning, f.show(f.History.Value), f.show(f.Market.Value))
		}
	}
	return s
}

func (f MarketFigure) show(value float64) string {
	if f.IsShare {
		return Fixed(100*value, 1) + "%"
	}
	return Fixed(value, 2)
}

func (f MarketFigure) band(e MarketEstimate) string {
	return f.show(float64(e.Low)) + " to " + f.show(float64(e.High))
}

// PointsSection has a few of each expiry's quotes, in place of a chart.
func (m *Market) PointsSection() Section {
	s := Text{
		Heading: "The market's smile beside that of " + m.StartInWords() + ": implied volatility, %",
		Cells:   Table{Header: []string{"days", "strike", "market", m.StartName(), "q025", "q975", "gap", "fitted"}},
	}
	if !m.Fitted {
		s.Cells.Header = s.Cells.Header[:len(s.Cells.Header)-1]
	}
	for _, e := range m.Expiries {
		points := m.central(m.PointsAt(e.Days))
		if priced := slices.DeleteFunc(slices.Clone(points), func(p MarketPoint) bool { return !p.HistoryIV.Exists() }); len(priced) > 0 {
			points = priced
		}
		count := min(len(points), max(ShownQuotes/len(m.Expiries), 4))
		for i := range count {
			p := points[i*(len(points)-1)/max(count-1, 1)]
			iv := jsonfloat.Value(p.IV)
			row := []string{
				fmt.Sprintf("%.6g", p.Days), fmt.Sprintf("%.8g", p.Strike), percent(iv, 2),
				percent(p.HistoryIV, 2), percent(p.HistoryLow, 2), percent(p.HistoryHigh, 2), percent(iv-p.HistoryIV, 2), percent(p.FittedIV, 2),
			}
			s.Cells.Add(row[:len(s.Cells.Header)]...)
		}
	}
	if len(s.Cells.Rows) < m.Used {
		s.Lines = []string{fmt.Sprintf("These are %d of the %d quotes; --json and --csv have all.", len(s.Cells.Rows), m.Used)}
	}
	return s
}

// addTo gives a sheet of smiles three rows for each quote, as the scenarios market, history and fitted.
// Columns that they have no figure for stay empty.
func (m *Market) addTo(sheet *Sheet) {
	type figure struct {
		column string
		value  jsonfloat.Value
	}
	add := func(name string, p MarketPoint, figures ...figure) {
		row := make([]Cell, len(sheet.Header))
		row[slices.Index(sheet.Header, "scenario")] = textCell(name)
		row[slices.Index(sheet.Header, "date")] = textCell(m.Date)
		for _, f := range append(figures, figure{"days", jsonfloat.Value(p.Days)}, figure{"strike", jsonfloat.Value(p.Strike)}) {
			row[slices.Index(sheet.Header, f.column)] = numberCells(f.value)[0]
		}
		sheet.Add(row)
	}
	for _, p := range m.Points {
		add("market", p, figure{p.Type, jsonfloat.Value(p.Price)}, figure{"iv", jsonfloat.Value(p.IV)})
		if p.HistoryIV.Exists() {
			add("history", p, figure{"iv", p.HistoryIV}, figure{"iv_q025", p.HistoryLow}, figure{"iv_q975", p.HistoryHigh})
		}
		if m.Fitted {
			add("fitted", p, figure{p.Type, p.FittedPrice}, figure{"iv", p.FittedIV})
		}
	}
}
