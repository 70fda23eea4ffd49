// Package quotes turns a file of option prices into the market's smile: [Read] gives
// the chain as it was quoted, and [Chain.Surface] its forwards and implied volatilities.
// The rules are in docs/quotes.md.
package quotes

import (
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/jumpvol/jumpvol/series"
)

const daysPerYear = 365

type kind int

const (
	noKind kind = iota
	call
	put
)

// A Chain is a file's options.
type Chain struct {
	quotes []quote
	// single says that some options have one price, and no bid and ask.
	single bool
}

// A quote is one option. Its bid or its ask is NaN if the file has none.
type quote struct {
	terms
	kind     kind
	bid, ask float64
}

func (q quote) mid() float64 { return (q.bid + q.ask) / 2 }

// terms are what a row says beside its prices. What it leaves out is zero.
type terms struct {
	line         int
	strike, spot float64
	date, expiry time.Time
	// days are calendar days to expiry, if hasDays.
	days    float64
	hasDays bool
}

// contractCode is the end of a US option's symbol: its expiry, its kind and its strike.
var contractCode = regexp.MustCompile(`(\d{6})([CP])\d{8}$`)

// Read reads an option chain in any format that package series knows.
func Read(r io.Reader, o series.Options) (*Chain, error) {
	records, err := series.ReadRecords(r, o, isHeader)
	if errors.Is(err, series.ErrNoHeader) {
		return nil, fmt.Errorf("%w: an option chain needs a header such as expiry,strike,call,put or expiry,strike,type,bid,ask", err)
	}
	if err != nil {
		return nil, err
	}
	s := newSheet(records)
	if s.headings[0].role != noRole {
		if err := records.CheckFirstColumn(); err != nil {
			return nil, err
		}
	}
	if err := s.checkDistinct(); err != nil {
		return nil, err
	}
	if err := s.checkOneUnderlying(); err != nil {
		return nil, err
	}
	rows, err := s.terms()
	if err != nil {
		return nil, err
	}
	all, err := s.allPrices()
	if err != nil {
		return nil, err
	}
	chain := &Chain{}
	for _, p := range all {
		kinds, err := s.kinds(p.kind)
		if err != nil {
			return nil, err
		}
		chain.single = chain.single || p.single
		for i, row := range rows {
			if p.kind == noKind || !p.isEmpty(i) {
				chain.quotes = append(chain.quotes, quote{terms: row, kind: kinds[i], bid: p.bids[i], ask: p.asks[i]})
			}
		}
	}
	if len(chain.quotes) == 0 {
		return nil, errors.New("there is no usable quote, as every price is empty: fill them in")
	}
	return chain, nil
}

func (s sheet) checkOneUnderlying() error {
	for column, h := range s.headings {
		if h.role != underlyingRole && (h.role != contractRole || !strings.EqualFold(s.Header[column], "symbol")) {
			continue
		}
		names := slices.DeleteFunc(s.Texts(column), func(name string) bool { return name == "" })
		rows := len(names)
		slices.Sort(names)
		names = slices.Compact(names)
		// A symbol that changes from row to row names the contract.
		if len(names) > 1 && (h.role == underlyingRole || 4*len(names) < rows) {
			return fmt.Errorf("the file has options on several underlyings, such as %.40q and %.40q in column %.40q: choose one with --where COLUMN=VALUE",
				names[0], names[1], s.Header[column])
		}
	}
	return nil
}

func (s sheet) terms() ([]terms, error) {
	strikes, err := s.Numbers(s.find(strikeRole, noKind))
	if err != nil {
		return nil, err
	}
	// OptionMetrics stores a thousand times the strike, and no strike of its own has a fraction.
	inThousandths := slices.Contains(s.Header, "exdate") && slices.Contains(s.Header, "strike_price") && slices.Contains(s.Header, "best_offer") &&
		!slices.ContainsFunc(strikes, func(strike float64) bool { return math.Mod(strike, 10) != 0 })
	rows := make([]terms, len(strikes))
	for i, strike := range strikes {
		if !(strike > 0) {
			return nil, fmt.Errorf("line %d has no positive strike: correct it, or remove the row", s.lines[i])
		}
		if inThousandths {
			strike /= 1000
		}
		rows[i] = terms{line: s.lines[i], strike: strike}
	}
	if column := s.find(spotRole, noKind); column != noColumn {
		spots, err := s.Numbers(column)
		if err != nil {
			return nil, err
		}
		for i, spot := range spots {
			if spot > 0 {
				rows[i].spot = spot
			}
		}
	}
	if column := s.find(quoteDateRole, noKind); column != noColumn {
		dates, err := s.Dates(column)
		if err != nil {
			return nil, err
		}
		for i, date := range dates {
			rows[i].date = date
		}
	}
	return rows, s.readExpiries(rows)
}

// readExpiries takes dates, or else days, years or the contracts' codes.
func (s sheet) readExpiries(rows []terms) error {
	daysColumn, unit := s.find(daysRole, noKind), 1.0
	if column := s.find(expiryRole, noKind); column != noColumn && s.holdsDays(column) {
		daysColumn = column
	} else if column != noColumn {
		dates, err := s.Dates(column)
		if err != nil {
			return fmt.Errorf("%w; if column %.40q is a time to expiry, name it days or years", err, s.Header[column])
		}
		for i, date := range dates {
			rows[i].expiry = date
		}
		if daysColumn == noColumn {
			return nil
		}
	}
	if daysColumn == noColumn {
		daysColumn, unit = s.find(yearsRole, noKind), daysPerYear
	}
	if daysColumn == noColumn {
		for i, code := range s.codes() {
			rows[i].expiry, _ = time.Parse("060102", code[1]) // A code with no date leaves the expiry out.
		}
		return nil
	}
	times, err := s.Numbers(daysColumn)
	for i, t := range times {
		rows[i].days, rows[i].hasDays = t*unit, !math.IsNaN(t)
	}
	return err
}

var wholeDays = regexp.MustCompile(`^-?\d{1,4}([.,]0+)?$`)

func (s sheet) holdsDays(column int) bool {
	return !slices.ContainsFunc(s.Texts(column), func(cell string) bool { return !wholeDays.MatchString(cell) })
}

// codes gives the parts of each row's contract code, or nil unless every row has one.
func (s sheet) codes() [][]string {
	for column, h := range s.headings {
		if h.role != contractRole {
			continue
		}
		var codes [][]string
		for _, cell := range s.Texts(column) {
			if code := contractCode.FindStringSubmatch(cell); code != nil {
				codes = append(codes, code)
			}
		}
		if len(codes) == len(s.lines) {
			return codes
		}
	}
	return nil
}

// kinds gives each row's kind: that of the prices' heading if it has one.
func (s sheet) kinds(headed kind) (kinds []kind, err error) {
	if headed != noKind {
		return slices.Repeat([]kind{headed}, len(s.lines)), nil
	}
	if column := s.find(kindRole, noKind); column != noColumn {
		for i, cell := range s.Texts(column) {
			if kindOf(cell) == noKind {
				return nil, fmt.Errorf("line %d: %.40q in column %.40q is neither a call nor a put: write call, put, C or P", s.lines[i], cell, s.Header[column])
			}
			kinds = append(kinds, kindOf(cell))
		}
		return kinds, nil
	}
	for _, code := range s.codes() {
		kinds = append(kinds, kindOf(code[2]))
	}
	if kinds == nil {
		return nil, errors.New("nothing tells calls from puts: add a column named type, or name the prices as in call_bid and put_bid")
	}
	return kinds, nil
}
