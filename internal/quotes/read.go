// Package quotes turns a file of option prices into the market's smile: [Read] gives
// the chain as it was quoted, and [Chain.Surface] its forwards and implied volatilities.
// The rules are in docs/quotes.md.
package quotes

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"time"

	"github.com/jumpvol/jumpvol/internal/contract"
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
	// style is what the file says, and listed what is usual for its symbols. Either may be empty.
	style, listed contract.Style
	// underlying is that of the symbols. A column may name it by a vendor's number.
	underlying string
	// otherRows counts those that hold no option, such as subtotals.
	otherRows int
	warnings  []string
}

// A quote is one option. Its bid or its ask is NaN if the file has none.
type quote struct {
	terms
	kind     kind
	bid, ask float64
	// premium has been taken off both, for early exercise.
	premium float64
}

func (q quote) asQuoted() Quoted {
	return Quoted{Call: q.kind == call, Strike: q.strike, Price: q.mid() + q.premium}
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
	// morning says that the option ends at the open of its last day.
	morning bool
}

// Read reads an option chain in any format that package series knows.
func Read(r io.Reader, o series.Options) (*Chain, error) {
	s, otherRows, err := readSheet(r, o)
	if err != nil {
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
	chain := &Chain{otherRows: otherRows}
	if chain.style, err = s.style(); err != nil {
		return nil, err
	}
	if c := s.contracts[0]; c != nil {
		chain.listed, chain.underlying = c.UsualStyle(), contract.Underlying(c.Root)
	}
	for _, p := range all {
		if err := chain.add(s, rows, p); err != nil {
			return nil, err
		}
	}
	if len(chain.quotes) == 0 {
		return nil, errors.New("there is no usable quote, as every price is empty: fill them in")
	}
	return chain, nil
}

// add takes in a pair of columns of prices.
func (c *Chain) add(s sheet, rows []terms, p prices) error {
	kinds, err := s.kinds(p.kind)
	if err != nil {
		return err
	}
	units, err := s.unitsOf(p)
	if err != nil {
		return err
	}
	c.single = c.single || p.single
	var traded []time.Time
	if column := s.find(lastTradeRole, noKind); p.single && column != noColumn {
		traded, _ = s.Dates(column) // Without them, stale trades are left to the tests for arbitrage.
	}
	if p.standsIn {
		c.warnings = []string{"the quotes have hardly any bids or asks, so their other prices are used, which may be of different times: save the chain while the market is open"}
	}
	for i, row := range rows {
		if traded != nil {
			row.date = traded[i]
		}
		if p.kind == noKind || !p.isEmpty(i) {
			c.quotes = append(c.quotes, quote{terms: row, kind: kinds[i], bid: units[i] * p.bids[i], ask: units[i] * p.asks[i]})
		}
	}
	return nil
}

// unitsOf gives what each row's prices count in the strike's unit. Crypto exchanges quote in the coin,
// as the undiscounted price over the forward.
func (s sheet) unitsOf(p prices) ([]float64, error) {
	const dearestInCoin, leastStrike = 3, 100
	c := s.contracts[0]
	if c == nil || !c.Crypto || c.Strike < leastStrike || slices.ContainsFunc(p.bids, func(bid float64) bool { return bid > dearestInCoin }) {
		return slices.Repeat([]float64{1}, len(s.lines)), nil
	}
	column := s.find(spotRole, noKind)
	if column == noColumn {
		return nil, errors.New("the prices are in units of the coin, but no column is named underlying_price: add each expiry's forward under that name")
	}
	return s.Numbers(column)
}

func (s sheet) style() (style contract.Style, _ error) {
	column := s.find(styleRole, noKind)
	if column == noColumn {
		return "", nil
	}
	for i, cell := range s.Texts(column) {
		own, err := contract.ParseStyle(cell)
		if err != nil {
			return "", fmt.Errorf("line %d: %w", s.lines[i], err)
		}
		if style = cmp.Or(style, own); own != style && own != "" {
			return "", fmt.Errorf("the file has both European and American options: keep one kind with --where %.60q", s.Header[column]+"="+cell)
		}
	}
	return style, nil
}

func (s sheet) terms() ([]terms, error) {
	strikes, err := s.strikes()
	if err != nil {
		return nil, err
	}
	date, spot := readTitles(s.Titles)
	rows := make([]terms, len(strikes))
	for i, strike := range strikes {
		if !(strike > 0) {
			return nil, fmt.Errorf("line %d has no positive strike: correct it, or remove the row", s.lines[i])
		}
		rows[i] = terms{line: s.lines[i], strike: strike, date: date, spot: spot, morning: s.contracts[i] != nil && s.contracts[i].SettlesInTheMorning()}
	}
	for _, r := range []role{spotRole, indexRole, quoteDateRole, morningRole} {
		if column := s.find(r, noKind); column != noColumn {
			if err := s.readInto(rows, r, column); err != nil {
				return nil, err
			}
		}
	}
	return rows, s.readExpiries(rows)
}

// readInto gives the rows one of their optional columns.
func (s sheet) readInto(rows []terms, r role, column int) error {
	switch r {
	case quoteDateRole:
		dates, err := s.Dates(column)
		for i, date := range dates {
			rows[i].date = date
		}
		return err
	case morningRole:
		for i, cell := range s.Texts(column) {
			rows[i].morning, _ = contract.ParseSettlement(cell)
		}
		return nil
	default:
		spots, err := s.Numbers(column)
		for i, spot := range spots {
			if spot > 0 {
				rows[i].spot = spot
			}
		}
		return err
	}
}

// strikes are those of their column, or else of the symbols.
func (s sheet) strikes() (strikes []float64, err error) {
	column := s.find(strikeRole, noKind)
	if column == noColumn {
		for _, c := range s.contracts {
			strikes = append(strikes, c.Strike)
		}
		return strikes, nil
	}
	strikes, err = s.Numbers(column)
	// OptionMetrics stores a thousand times the strike, and no strike of its own has a fraction.
	if slices.Contains(s.Header, "exdate") && slices.Contains(s.Header, "strike_price") && slices.Contains(s.Header, "best_offer") &&
		!slices.ContainsFunc(strikes, func(strike float64) bool { return math.Mod(strike, 10) != 0 }) {
		for i := range strikes {
			strikes[i] /= 1000
		}
	}
	return strikes, err
}

// readExpiries takes dates, from their column or else the symbols, and days or years.
func (s sheet) readExpiries(rows []terms) error {
	for i, c := range s.contracts {
		if c != nil {
			rows[i].expiry = c.Expiry
		}
	}
	daysColumn, unit := s.find(daysRole, noKind), 1.0
	if column := s.find(expiryRole, noKind); column != noColumn && s.holdsDays(column) {
		daysColumn = column
	} else if column != noColumn {
		dates, err := s.Dates(column)
		if err != nil && slices.Contains(s.contracts, nil) {
			return fmt.Errorf("%w; if column %.40q is a time to expiry, name it days or years", err, s.Header[column])
		}
		for i, date := range dates {
			rows[i].expiry = date
		}
	}
	if daysColumn == noColumn && rows[0].expiry.IsZero() {
		daysColumn, unit = s.find(yearsRole, noKind), daysPerYear
	}
	if daysColumn == noColumn {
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
	for _, c := range s.contracts {
		if c == nil {
			return nil, errors.New("nothing tells calls from puts: add a column named type, or name the prices as in call_bid and put_bid")
		}
		kinds = append(kinds, map[bool]kind{true: call, false: put}[c.Call])
	}
	return kinds, nil
}
