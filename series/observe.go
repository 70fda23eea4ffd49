package series

import (
	"fmt"
	"math"
	"slices"
	"time"
)

// An observation is a number, and where it came from.
type observation struct {
	number
	line  int
	text  string    // the cell as written
	date  time.Time // zero for an undated series, and for a date that cannot be read
	fault error     // why the row cannot be used, or nil
}

func (o observation) isFaulty() bool { return o.fault != nil }

// sound copies the observations that have no fault.
func sound(observations []observation) []observation {
	return slices.DeleteFunc(slices.Clone(observations), observation.isFaulty)
}

func numbers(observations []observation) []float64 {
	x := make([]float64, len(observations))
	for i, o := range observations {
		x[i] = o.value
	}
	return x
}

// observe gives an observation for each row whose value is not missing, in the
// order of the file. There is at least one.
func observe(t table, c columns, o Options, reading *Reading) ([]observation, error) {
	dates := make([]rowDate, len(t.rows))
	var err error
	if c.dated() {
		if dates, err = readDates(t, c.date, o.DateOrder, &reading.Format); err != nil {
			return nil, err
		}
	}
	mark := o.Decimal
	if mark == DetectDecimal {
		if mark, err = findDecimalMark(t, c.value, reading.Format); err != nil {
			return nil, err
		}
	}
	reading.Format.Decimal = mark
	missing := newMissingRule(t, c.value, o, mark)
	var values, coded, negated []observation
	for i, r := range t.rows {
		v := observation{line: r.line, text: r.cells[c.value], date: dates[i].date, fault: dates[i].fault}
		var isNumeric bool
		v.number, isNumeric = parseNumber(v.text, mark)
		switch {
		case t.ragged[r.line] != nil:
			v.fault = t.ragged[r.line]
		case v.isFaulty():
		case isMissing(v.text) || missing.isStated(v.text):
			reading.Missing++
			continue
		case missing.isCode(v.text):
			reading.Missing++
			coded = append(coded, v)
			continue
		case !isNumeric:
			v.fault = fmt.Errorf("line %d: %.40q in column %s is not a number with a decimal %s: correct it, name it with --missing if it means no value, or check --column and --decimal",
				r.line, v.text, showColumn(reading.Column), mark)
		case missing.signed && v.value < 0:
			v.value = math.Abs(v.value)
			negated = append(negated, v)
		}
		values = append(values, v)
	}
	if len(values) == 0 {
		return nil, fmt.Errorf("every value in column %s is missing: choose another with --column", showColumn(reading.Column))
	}
	warnOfCodes(coded, reading)
	if len(negated) > 0 {
		reading.warn(fmt.Sprintf("the minus sign of %s in column %s (%s) is dropped: CRSP marks with it the average of bid and ask on a day without a trade",
			count(len(negated), "price"), showColumn(reading.Column), listLines(negated)))
	}
	return values, nil
}

// settleUnit takes the unit of the first values in the window, and finds fault
// with any other. It sets reading.Percent if they carry % signs.
func settleUnit(values []observation, w window, reading *Reading) {
	inside := slices.DeleteFunc(sound(values), func(v observation) bool { return !w.holds(v.date) })
	if len(inside) == 0 {
		inside = sound(values)
	}
	if len(inside) == 0 {
		return
	}
	first, firstWithUnit := inside[0], inside[0]
	if i := slices.IndexFunc(inside, func(v observation) bool { return v.unit != "" }); i >= 0 {
		firstWithUnit = inside[i]
	}
	reading.Percent = first.unit == "%"
	differs := func(a, b observation, cure string) error {
		return fmt.Errorf("in column %s, line %d has %.40q and line %d has %.40q: %s", showColumn(reading.Column), a.line, a.text, b.line, b.text, cure)
	}
	for i, v := range values {
		switch {
		case v.isFaulty():
		case (v.unit == "%") != reading.Percent:
			values[i].fault = differs(first, v, "put a % sign on every value or on none")
		case v.unit != "" && firstWithUnit.unit != "" && v.unit != firstWithUnit.unit:
			values[i].fault = differs(firstWithUnit, v, "give every price in one currency")
		}
	}
}
