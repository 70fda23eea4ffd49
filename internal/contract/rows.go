package contract

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/series"
)

// InRows gives each record's contract, from the first column that has one for it. It is nil where none has.
func InRows(records *series.Records) []*Contract {
	contracts := make([]*Contract, len(records.Lines()))
	for column := range records.Header {
		for i, cell := range records.Texts(column) {
			// Dates and numbers are most cells, and no symbol lacks a letter.
			if contracts[i] != nil || !strings.ContainsAny(cell, "CPcp(") {
				continue
			}
			if c, isSymbol := Parse(cell); isSymbol {
				contracts[i] = &c
			}
		}
	}
	return contracts
}

// PicksUnderlying reports whether a condition of --where is about the underlying, and gives the name that it asks for.
func PicksUnderlying(condition string) (name string, picks bool) {
	column, value, _ := strings.Cut(condition, "=")
	return Underlying(strings.TrimSpace(value)), slices.Contains([]string{"underlying", "symbol", "ticker"}, strings.ToLower(strings.TrimSpace(column)))
}

// Where keeps the records that meet the conditions of --where, and refuses them if they are still on several underlyings.
// A condition on the underlying also sees into the symbols. underlyingsOf names each record's, or is empty for it.
func Where(records *series.Records, conditions string, underlyingsOf func(*series.Records) []string) (_ *series.Records, err error) {
	for condition := range strings.Lines(conditions) {
		names := underlyingsOf(records)
		wanted, picks := PicksUnderlying(condition)
		switch {
		case picks && slices.Contains(names, wanted):
			records = records.Only(func(i int) bool { return names[i] == wanted || names[i] == "" })
		case picks && distinct(names) == nil: // The condition is for the other file, as this one names no underlying.
		case picks:
			return nil, fmt.Errorf("no row is on the underlying %.40q: give --where one of %.200q", wanted, distinct(names))
		default:
			if records, err = records.Where(condition); err != nil {
				return nil, err
			}
		}
	}
	if names := distinct(underlyingsOf(records)); len(names) > 1 {
		return nil, fmt.Errorf("the file is on several underlyings, such as %.40q and %.40q: choose the run's underlying, as with --where %.60q", names[0], names[1], "underlying="+names[0])
	}
	return records, nil
}

// distinct lists the first few different names.
func distinct(names []string) (found []string) {
	const most = 8
	for _, name := range names {
		if name != "" && len(found) < most && !slices.Contains(found, name) {
			found = append(found, name)
		}
	}
	return found
}

// BySpelling turns lists of words, with spaces between them, into what each word means.
func BySpelling[T comparable](lists map[T]string) map[string]T {
	meanings := map[string]T{}
	for meaning, list := range lists {
		for word := range strings.FieldsSeq(list) {
			meanings[word] = meaning
		}
	}
	return meanings
}
