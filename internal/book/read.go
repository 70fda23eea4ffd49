package book

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/jumpvol/jumpvol/series"
)

// The headings of each column, as [plain] spells them. The first is the usual one.
var (
	typeHeadings       = []string{"type", "optiontype", "kind", "right", "putcall", "callput", "cp", "pc", "cpflag"}
	strikeHeadings     = []string{"strike", "strikeprice", "exerciseprice", "k"}
	expiryHeadings     = []string{"expiry", "expirydate", "expiration", "expirationdate", "expires", "exdate", "maturity", "maturitydate"}
	daysHeadings       = []string{"days", "dte", "daystoexpiry", "daystoexpiration", "daystomaturity", "expirydays", "maturitydays"}
	quantityHeadings   = []string{"quantity", "qty", "position", "contracts", "lots"}
	multiplierHeadings = []string{"multiplier", "mult", "contractsize", "contractmultiplier", "lotsize"}
	sideHeadings       = []string{"side", "buysell", "longshort", "direction", "bs"}
	underlyingHeadings = []string{"underlying", "underlier", "underlyingsymbol"}
)

const usualHeader = "type,strike,expiry,quantity"

// plain keeps a text's letters, in lower case.
func plain(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}

func isHeader(cells []string) bool {
	return slices.ContainsFunc(cells, func(cell string) bool { return slices.Contains(strikeHeadings, plain(cell)) })
}

// Read reads positions in any format that package series knows.
func Read(r io.Reader, o series.Options) ([]Position, error) {
	records, err := series.ReadRecords(r, o, isHeader)
	if errors.Is(err, series.ErrNoHeader) {
		return nil, fmt.Errorf("%w: a book needs a header such as %s", err, usualHeader)
	}
	if err != nil {
		return nil, err
	}
	if len(records.Skipped) > 0 {
		return nil, fmt.Errorf("line %d is not a whole position, or begins like a total: mend it, or remove it", records.Skipped[0])
	}
	if slices.Contains(slices.Concat(typeHeadings, strikeHeadings, expiryHeadings, daysHeadings, quantityHeadings, multiplierHeadings, sideHeadings, underlyingHeadings), plain(records.Header[0])) {
		if err := records.CheckFirstColumn(); err != nil {
			return nil, err
		}
	}
	s := sheet{Records: records}
	for _, line := range records.Lines() {
		s.positions = append(s.positions, Position{Line: line, Multiplier: 1})
	}
	for _, read := range []func() error{s.checkUnderlying, s.readTypes, s.readAmounts, s.readSides, s.readExpiries} {
		if err := read(); err != nil {
			return nil, err
		}
	}
	return s.positions, nil
}

// A sheet is a file's records, and the positions that are filled in from them.
type sheet struct {
	*series.Records
	positions []Position
}

// optional finds the column with one of the headings, and gives -1 for none.
func (s sheet) optional(headings []string) (int, error) {
	found := -1
	for column, name := range s.Header {
		if !slices.Contains(headings, plain(name)) {
			continue
		}
		if found >= 0 {
			return 0, fmt.Errorf("the columns %.40q and %.40q both give the %s: rename one", s.Header[found], name, headings[0])
		}
		found = column
	}
	return found, nil
}

func (s sheet) required(headings []string) (int, error) {
	column, err := s.optional(headings)
	if err == nil && column < 0 {
		err = fmt.Errorf("no column is named %s: a book needs a header such as %s", headings[0], usualHeader)
	}
	return column, err
}

func (s sheet) checkUnderlying() error {
	column, err := s.optional(underlyingHeadings)
	if err != nil || column < 0 {
		return err
	}
	names := s.Texts(column)
	for i, name := range names {
		if !strings.EqualFold(name, names[0]) {
			return fmt.Errorf("line %d is on %.40q, but line %d on %.40q: keep the options on the run's underlying", s.positions[i].Line, name, s.positions[0].Line, names[0])
		}
	}
	return nil
}

func (s sheet) readTypes() error {
	column, err := s.required(typeHeadings)
	if err != nil {
		return err
	}
	for i, text := range s.Texts(column) {
		switch plain(text) {
		case "call", "calls", "c":
			s.positions[i].Call = true
		case "put", "puts", "p":
		default:
			return fmt.Errorf("line %d: the type is %.40q: write call or put", s.positions[i].Line, text)
		}
	}
	return nil
}

func (s sheet) readAmounts() error {
	strikes, err := s.required(strikeHeadings)
	if err != nil {
		return err
	}
	if err := s.fill(strikes, func(p *Position, x float64) { p.Strike = x }); err != nil {
		return err
	}
	quantities, err := s.required(quantityHeadings)
	if err != nil {
		return err
	}
	if err := s.fill(quantities, func(p *Position, x float64) { p.Quantity = x }); err != nil {
		return err
	}
	multipliers, err := s.optional(multiplierHeadings)
	if err != nil || multipliers < 0 {
		return err
	}
	return s.fill(multipliers, func(p *Position, x float64) { p.Multiplier = x })
}

// fill hands each position its number in a column, and refuses a missing one.
func (s sheet) fill(column int, set func(*Position, float64)) error {
	numbers, err := s.Numbers(column)
	if err != nil {
		return err
	}
	for i, x := range numbers {
		if math.IsNaN(x) {
			return fmt.Errorf("line %d has nothing in column %.40q: fill it in", s.positions[i].Line, s.Header[column])
		}
		set(&s.positions[i], x)
	}
	return nil
}

// readSides makes the quantity of a short position negative.
func (s sheet) readSides() error {
	column, err := s.optional(sideHeadings)
	if err != nil || column < 0 {
		return err
	}
	for i, text := range s.Texts(column) {
		p := &s.positions[i]
		switch plain(text) {
		case "short", "sell", "sold", "s":
			p.Quantity = -math.Abs(p.Quantity)
		case "long", "buy", "bought", "b", "l":
			if p.Quantity < 0 {
				return fmt.Errorf("line %d is long, but its quantity is %g: correct one of them", p.Line, p.Quantity)
			}
		default:
			return fmt.Errorf("line %d: the side is %.40q: write long or short", p.Line, text)
		}
	}
	return nil
}

// readExpiries prefers dates to days, which grow stale.
func (s sheet) readExpiries() error {
	column, err := s.optional(expiryHeadings)
	if err != nil {
		return err
	}
	if column < 0 {
		if column, err = s.required(slices.Concat(expiryHeadings, daysHeadings)); err != nil {
			return err
		}
		return s.fill(column, setDays)
	}
	if s.holdsDays(column) {
		return s.readWholeDays(column)
	}
	dates, err := s.Dates(column)
	if err != nil {
		return fmt.Errorf("%w. Write every expiry as a date, such as 1987-12-18, or every one in days", err)
	}
	for i, date := range dates {
		s.positions[i].Expiry = date
	}
	return nil
}

func setDays(p *Position, days float64) { p.Days = days }

// holdsDays tells days from dates that are numbers, such as a spreadsheet's serials, which have five digits or more.
func (s sheet) holdsDays(column int) bool {
	numbers, err := s.Numbers(column)
	return err == nil && !slices.ContainsFunc(numbers, func(x float64) bool { return x >= 10_000 })
}

// readWholeDays refuses a fraction, which under such a heading may well be one of a year.
func (s sheet) readWholeDays(column int) error {
	if err := s.fill(column, setDays); err != nil {
		return err
	}
	for _, p := range s.positions {
		if p.Days != math.Trunc(p.Days) {
			return fmt.Errorf("line %d: the expiry %g could be in years: give a date or whole days, or name the column days", p.Line, p.Days)
		}
	}
	return nil
}
