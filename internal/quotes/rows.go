package quotes

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/jumpvol/jumpvol/internal/contract"
	"github.com/jumpvol/jumpvol/series"
)

const usualHeader = "an option chain needs a header such as expiry,strike,call,put or expiry,strike,type,bid,ask"

func missingColumn(name string) error {
	return fmt.Errorf("no column is named %s: %s", name, usualHeader)
}

// readSheet gives the rows that hold options on one underlying, and counts those that hold none.
func readSheet(r io.Reader, o series.Options) (s sheet, otherRows int, _ error) {
	var search headerSearch
	conditions := o.Where
	o.Where = ""
	records, err := series.ReadRecords(r, o, search.isHeader)
	switch {
	case errors.Is(err, series.ErrNoHeader) && search.lacking != "":
		return s, 0, missingColumn(search.lacking)
	case errors.Is(err, series.ErrNoHeader):
		return s, 0, fmt.Errorf("%w: %s", err, usualHeader)
	case err != nil:
		return s, 0, err
	}
	all := newSheet(records)
	if all.headings[0].role != noRole {
		if err := records.CheckFirstColumn(); err != nil {
			return s, 0, err
		}
	}
	options := all.withOptions()
	if len(options.Lines()) == 0 {
		return s, 0, fmt.Errorf("no row has a strike, or a symbol such as SPX130621P01500000, and %w", missingColumn("strike"))
	}
	otherRows = len(all.lines) - len(options.Lines()) + len(records.Skipped) + len(records.Totals)
	if options, err = contract.Where(options, conditions, func(r *series.Records) []string { return newSheet(r).underlyings() }); err != nil {
		return s, 0, err
	}
	s = newSheet(options)
	return s, otherRows, s.checkDistinct()
}

// withOptions leaves out such rows as subtotals, the headings of expiries, and the underlying's own quote.
// A row that lacks only its strike stays, to be refused.
func (s sheet) withOptions() *series.Records {
	cellsOf := func(r role) []string {
		if column := s.find(r, noKind); column != noColumn {
			return s.Texts(column)
		}
		return make([]string, len(s.lines))
	}
	figures := make([]int, len(s.lines))
	for column := range s.Header {
		for i, cell := range s.Texts(column) {
			if strings.ContainsFunc(cell, unicode.IsDigit) {
				figures[i]++
			}
		}
	}
	hasStrikes := s.find(strikeRole, noKind) != noColumn
	strikes, kinds, expiries, days := cellsOf(strikeRole), cellsOf(kindRole), cellsOf(expiryRole), cellsOf(daysRole)
	return s.Only(func(i int) bool {
		hasTerms := strikes[i] != "" || kindOf(kinds[i]) != noKind || expiries[i]+days[i] != "" && !strings.Contains(strings.ToLower(expiries[i]), "total")
		return s.contracts[i] != nil || hasStrikes && figures[i] >= 2 && hasTerms
	})
}

// underlyings names each record's, or is empty for it.
func (s sheet) underlyings() []string {
	names := make([]string, len(s.lines))
	for column, h := range s.headings {
		isSymbols := h.role == contractRole && strings.EqualFold(s.Header[column], "symbol")
		// A symbol that changes from row to row names the contract.
		if cells := s.Texts(column); h.role == underlyingRole || isSymbols && 4*len(slices.Compact(slices.Sorted(slices.Values(cells)))) < len(cells) {
			names = cells
		}
	}
	for i, c := range s.contracts {
		if c != nil {
			names[i] = c.Root
		}
		names[i] = contract.Underlying(names[i])
	}
	return names
}
