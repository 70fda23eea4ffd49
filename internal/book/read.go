package book

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/internal/contract"
	"github.com/jumpvol/jumpvol/series"
)

// A File is a book as it was read.
type File struct {
	Positions []Position
	// Underlying is empty if the file names none.
	Underlying string
	// Skipped counts the rows that hold no position, such as subtotals.
	Skipped int
}

const usualHeader = "a book needs a header such as type,strike,expiry,quantity or symbol,quantity"

func missingColumn(r role) error { return fmt.Errorf("no column is named %s: %s", r, usualHeader) }

// Read reads positions in any format that package series knows.
func Read(r io.Reader, o series.Options) (f File, _ error) {
	conditions := o.Where
	o.Where = ""
	records, err := series.ReadRecords(r, o, isHeader)
	if errors.Is(err, series.ErrNoHeader) {
		return f, fmt.Errorf("%w: %s", err, usualHeader)
	}
	if err != nil {
		return f, err
	}
	if len(records.Skipped) > 0 {
		return f, fmt.Errorf("line %d is not a whole position, or begins like a total: mend it, or remove it", records.Skipped[0])
	}
	if roleOf(records.Header[0]) != "" {
		if err := records.CheckFirstColumn(); err != nil {
			return f, err
		}
	}
	s, skipped := newSheet(records).withoutSubtotals()
	if len(s.Lines()) == 0 {
		return f, cmp.Or(s.checkColumns(), errors.New("no row holds a position: give each its type, strike, expiry and quantity"))
	}
	if s.Records, err = contract.Where(s.Records, conditions, func(r *series.Records) []string { return sheet{r, s.roles}.underlyings() }); err != nil {
		return f, err
	}
	b := builder{sheet: s, contracts: contract.InRows(s.Records), names: s.underlyings()}
	f.Skipped, f.Underlying = skipped+len(records.Totals), cmp.Or(b.names...)
	f.Positions, err = b.build()
	return f, err
}

// checkColumns names the first that a book without symbols lacks.
func (s sheet) checkColumns() error {
	for _, r := range []role{typeRole, strikeRole, quantityRole} {
		if s.columns(r) == nil {
			return missingColumn(r)
		}
	}
	return nil
}

// withoutSubtotals leaves out the rows that hold nothing, and counts them. Such a row names no
// contract, and has no quantity unless it is called a total. A broker's lots are counted in their position.
func (s sheet) withoutSubtotals() (_ sheet, skipped int) {
	contracts := contract.InRows(s.Records)
	strikes, types, symbols, details := s.texts(strikeRole), s.texts(typeRole), s.texts(symbolRole), s.texts(detailRole)
	quantities, longs, shorts := s.texts(quantityRole), s.texts(longQuantityRole), s.texts(shortQuantityRole)
	isTotal := make([]bool, len(contracts))
	for column := range s.Header {
		for i, cell := range s.Texts(column) {
			isTotal[i] = isTotal[i] || slices.ContainsFunc(words(cell), func(word string) bool { return word == "total" || word == "totals" || word == "subtotal" })
		}
	}
	hasSummaries := slices.ContainsFunc(details, func(cell string) bool { return plain(cell) == "summary" })
	kept := s.only(func(i int) bool {
		namesNothing := typesByWord[plain(types[i])] == "" && (symbols[i] == "" || strings.Contains(strings.ToLower(symbols[i]), "cash"))
		isEmpty := namesNothing && quantities[i]+longs[i]+shorts[i] == ""
		holdsNothing := contracts[i] == nil && strikes[i] == "" && (isEmpty || isTotal[i]) || hasSummaries && plain(details[i]) == "lot"
		return !holdsNothing
	})
	return kept, len(contracts) - len(kept.Lines())
}

// futureSymbol is a root, a month's letter and a year, as in /ESM3.
var futureSymbol = regexp.MustCompile(`^/?([A-Z][A-Z0-9]{1,3}?)[FGHJKMNQUVXZ]\d\d?$`)

// indicesOfFutures has the underlying of the futures that hedge listed index options.
var indicesOfFutures = map[string]string{"ES": "SPX", "MES": "SPX", "SP": "SPX", "NQ": "NDX", "MNQ": "NDX", "RTY": "RUT", "M2K": "RUT", "FDAX": "DAX"}

// underlyings names each record's, or is empty for it.
func (s sheet) underlyings() []string {
	names := s.texts(underlyingRole)
	if column, _ := s.one(underlyingRole); column >= 0 {
		if _, err := s.Numbers(column); err == nil { // It is the underlying's price.
			clear(names)
		}
	}
	symbols, strikes := s.texts(symbolRole), s.texts(strikeRole)
	for i, c := range contract.InRows(s.Records) {
		future := futureSymbol.FindStringSubmatch(symbols[i])
		switch {
		case c != nil:
			names[i] = c.Root
		case names[i] != "":
		case future != nil && strikes[i] == "":
			names[i] = future[1]
		case !strings.ContainsAny(symbols[i], " ") && (strikes[i] == "" || len(symbols[i]) <= longestTicker):
			names[i] = symbols[i]
		}
		names[i] = cmp.Or(indicesOfFutures[contract.Underlying(names[i])], contract.Underlying(names[i]))
	}
	return names
}

// longestTicker tells an underlying's name from an option's own code, which differs from row to row.
const longestTicker = 8

// build starts from what the symbols say, and then takes in the columns, which must agree with them.
func (b builder) build() ([]Position, error) {
	for _, line := range b.Lines() {
		b.positions = append(b.positions, Position{Line: line})
	}
	for _, read := range []func() error{b.checkPlain, b.readTypes, b.readStrikes, b.readQuantities, b.readSides, b.readMultipliers, b.readExpiries, b.readTerms} {
		if err := read(); err != nil {
			return nil, err
		}
	}
	return b.positions, nil
}

// numbers reads a role's column. Without one, every number is NaN.
func (s sheet) numbers(r role) ([]float64, error) {
	column, err := s.one(r)
	if err != nil || column < 0 {
		return slices.Repeat([]float64{math.NaN()}, len(s.Lines())), err
	}
	return s.Numbers(column)
}
