package quotes

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/contract"
	"github.com/jumpvol/jumpvol/series"
)

const noColumn = -1

// A sheet is a file's records, with the meaning of each column.
type sheet struct {
	*series.Records
	headings []heading
	lines    []int
	// contracts are nil for records without a symbol.
	contracts []*contract.Contract
}

func newSheet(records *series.Records) sheet {
	s := sheet{Records: records, lines: records.Lines(), contracts: contract.InRows(records)}
	for _, name := range records.Header {
		s.headings = append(s.headings, readHeading(name))
	}
	for i, h := range s.headings {
		switch {
		case h.bare && !s.holdsFigures(i):
			s.headings[i].role = contractRole
		case h.role == underlyingRole && s.holdsFigures(i) && strings.EqualFold(s.Header[i], "underlying"):
			s.headings[i].role = spotRole
		}
	}
	s.assignKinds()
	return s
}

// holdsFigures reports a column that is mostly numbers, where it is not empty.
func (s sheet) holdsFigures(column int) bool {
	const longestCurrency = 3
	var figures, others int
	for _, cell := range s.Texts(column) {
		letters := len(strings.Join(words(cell), ""))
		if strings.ContainsFunc(cell, unicode.IsDigit) && letters <= longestCurrency && !isSymbol(cell) {
			figures++
		} else if cell != "" {
			others++
		}
	}
	return figures >= others
}

// assignKinds tells calls from puts where both have the same headings, on either side of
// the strike. Calls are on the left, unless a heading or the row above names puts first.
func (s sheet) assignKinds() {
	strike := max(s.find(strikeRole, noKind), 0)
	isPrice := func(h heading) bool { return h.role >= bidRole && h.kind == noKind }
	onBothSides := slices.ContainsFunc(s.headings[:strike], func(h heading) bool {
		return isPrice(h) && slices.Contains(s.headings[strike:], h)
	})
	labels := s.Header
	if len(s.Titles) > 0 {
		labels = slices.Concat(s.Titles[len(s.Titles)-1], labels)
	}
	first, second := call, put
	named := slices.IndexFunc(labels, func(label string) bool { return kindOf(label) != noKind })
	if named >= 0 && kindOf(labels[named]) == put {
		first, second = put, call
	}
	if !onBothSides && (named < 0 || s.find(kindRole, noKind) != noColumn) {
		return
	}
	// With the strike at one end, the second of two equal headings is of the second kind.
	plain := slices.Clone(s.headings)
	for i, h := range plain {
		switch {
		case !isPrice(h):
		case onBothSides && i > strike, !onBothSides && slices.Contains(plain[:i], h):
			s.headings[i].kind = second
		case onBothSides || slices.Contains(plain[i+1:], h):
			s.headings[i].kind = first
		}
	}
}

// find gives the first column of a role and kind.
func (s sheet) find(r role, k kind) int {
	return slices.IndexFunc(s.headings, func(h heading) bool { return h.role == r && h.kind == k })
}

// checkDistinct refuses two columns of which either could be the strike or the same price.
func (s sheet) checkDistinct() error {
	for i, h := range s.headings {
		first := s.find(h.role, h.kind)
		matters := h.role == strikeRole || h.role == bidRole || h.role == askRole || h.bare && h.role == priceRole
		if matters && first != i && !slices.Equal(s.Texts(first), s.Texts(i)) {
			return fmt.Errorf("columns %d (%.40q) and %d (%.40q) mean the same but differ: remove one, or name them as in call_bid and put_bid",
				first+1, s.Header[first], i+1, s.Header[i])
		}
	}
	return nil
}

// prices are the bid and the ask of each row. A single price is both.
type prices struct {
	kind       kind
	bids, asks []float64
	single     bool
	// standsIn says that the single price is used for want of the bids and asks that the file has columns for.
	standsIn bool
}

// allPrices gives those of calls and of puts, or else those whose kind each row tells.
func (s sheet) allPrices() (all []prices, err error) {
	for _, k := range []kind{call, put, noKind} {
		if k == noKind && len(all) > 0 {
			break
		}
		p, err := s.pricesOf(k)
		if err != nil {
			return nil, err
		}
		if p.bids != nil {
			all = append(all, p)
		}
	}
	if len(all) == 0 {
		return nil, errors.New("there is no column of prices: give both a bid and an ask, or one column named price")
	}
	return all, nil
}

// pricesOf prefers the bid and the ask to a single price, unless hardly any are quoted, as outside trading hours.
func (s sheet) pricesOf(k kind) (p prices, err error) {
	p.kind = k
	if bid, ask := s.find(bidRole, k), s.find(askRole, k); bid != noColumn && ask != noColumn {
		if p.bids, err = s.Numbers(bid); err != nil {
			return p, err
		}
		const leastShare = 0.1
		p.asks, err = s.Numbers(ask)
		quoted := floats.Count(func(ask float64) bool { return ask > 0 }, p.asks)
		if err != nil || float64(quoted) > leastShare*float64(len(p.asks)) {
			return p, err
		}
	}
	for r := midRole; r <= lastRole; r++ {
		if column := s.find(r, k); column != noColumn {
			p.bids, err = s.Numbers(column)
			p.standsIn = p.asks != nil
			p.asks, p.single = p.bids, true
			return p, err
		}
	}
	if lone := max(s.find(bidRole, k), s.find(askRole, k)); lone != noColumn && p.bids == nil {
		return p, fmt.Errorf("column %.40q is only one side of a quote: give both a bid and an ask, or one column named price", s.Header[lone])
	}
	return p, nil
}

func (p prices) isEmpty(row int) bool { return math.IsNaN(p.bids[row]) && math.IsNaN(p.asks[row]) }
