package series

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// A realizedMeasure gives the realized variance of a row, which is NaN if missing.
type realizedMeasure struct {
	field   field // the column, or for a range that of the highs
	at      func(place) (observation, error)
	what    string
	isRange bool
}

// A realizedDay is a realized variance beside the return of its period.
type realizedDay struct {
	cell      observation
	logReturn float64
}

func readRealized(name string, files sources, price int, t timeline, reading *Reading) (Column, error) {
	m, err := findRealized(tidy(name), files, price, t.window, reading)
	if err != nil {
		return Column{}, err
	}
	column := Column{Name: name}
	var days, negative []realizedDay
	for _, r := range t.returns {
		cell, err := m.at(placeOf(r))
		switch {
		case err != nil:
			return Column{}, err
		case cell.value < 0:
			negative = append(negative, realizedDay{cell, r.value})
		case cell.value > 0:
			days = append(days, realizedDay{cell, r.value})
		default:
			cell.value = math.NaN()
		}
		column.Values = append(column.Values, cell.value)
	}
	if len(negative) > 0 {
		return Column{}, m.negativeError(negative, len(days))
	}
	n, missing := len(t.returns), len(t.returns)-len(days)
	if missing == n {
		return Column{}, errors.New("every value of " + m.what + " is missing or zero on the dates of the returns: check the column and its dates, or leave out --realized")
	}
	if err := m.checkUnit(days, t, reading); err != nil {
		return Column{}, err
	}
	note := "realized variance in " + m.what
	if missing > 0 {
		note += ", missing on " + count(missing, "day")
	}
	reading.besides = append(reading.besides, note)
	if 2*missing > n {
		reading.warn(fmt.Sprintf("the realized variance is missing or zero on %d of the %d days, which have only their return: check %s, or narrow --from and --to", missing, n, m.what))
	}
	return column, nil
}

func findRealized(name string, files sources, price int, w window, reading *Reading) (realizedMeasure, error) {
	if strings.EqualFold(name, "range") {
		// A simulated file has the range itself, and no high or low.
		if m, err := findRange(files, price, w, reading); err == nil || len(files[0].named(name)) == 0 {
			return m, err
		}
	}
	f, err := files.find(name, w, reading)
	if err != nil {
		return realizedMeasure{}, err
	}
	return realizedMeasure{field: f, at: f.at, what: "column " + showColumn(f.label) + f.source.origin()}, nil
}

func (m realizedMeasure) negativeError(negative []realizedDay, positive int) error {
	cure := "correct it, or name it with --missing if it means no value"
	isOneCode := !slices.ContainsFunc(negative, func(d realizedDay) bool { return d.cell.value != negative[0].cell.value })
	if !isRare(len(negative), len(negative)+positive) && (!isOneCode || positive == 0) {
		cure = "the column looks like a log, so take its exponential, and give the decimal variance of one period"
	}
	cell := negative[0].cell
	return fmt.Errorf("%s is %.40s, and a variance cannot be negative: %s", m.field.describe(cell), cell.text, cure)
}
