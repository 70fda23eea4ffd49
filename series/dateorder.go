package series

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// A rowDate is the date of a row, or else why it has none.
type rowDate struct {
	date  time.Time
	fault error
}

// readDates gives the date of each row of a series, and notes the order of day and month.
func readDates(t table, column int, stated DateOrder, format *Format) ([]rowDate, error) {
	dates, err := readAnyDates(t, column, stated, format)
	first, _ := t.firstFilled(column)
	if s, _ := parseStamp(first); err == nil && s.shortYear {
		moveIntoThePast(dates, time.Now())
	}
	return dates, err
}

// readAnyDates is [readDates] for dates that may well lie years ahead, as expiries do.
func readAnyDates(t table, column int, stated DateOrder, format *Format) ([]rowDate, error) {
	var dates []rowDate
	var err error
	if first, _ := t.firstFilled(column); !isDate(first) && isNumber(first) {
		dates = readNumericDates(t, column)
	} else if dates, err = readWrittenDates(t, column, stated, format); err != nil {
		return nil, err
	}
	bad := slices.DeleteFunc(slices.Clone(dates), func(d rowDate) bool { return d.fault == nil })
	if !isRare(len(bad), len(dates)) {
		return nil, bad[0].fault
	}
	return dates, nil
}

func readWrittenDates(t table, column int, stated DateOrder, format *Format) ([]rowDate, error) {
	dates := make([]rowDate, len(t.rows))
	stamps := make([]stamp, len(t.rows))
	open := false
	var spelled DateOrder // that of the first date
	for i, r := range t.rows {
		s, ok := parseStamp(r.cells[column])
		if !ok {
			dates[i].fault = notADate(r.cells[column], r.line)
			continue
		}
		if s.shortYear && stated == YearMonthDay {
			s.order = YearMonthDay
		}
		stamps[i] = s
		open = open || s.order == DetectOrder
		spelled = cmp.Or(spelled, s.order)
	}
	orders := []DateOrder{DayMonthYear, MonthDayYear, YearMonthDay}
	switch {
	case !open:
		orders = []DateOrder{spelled}
	case stated != DetectOrder:
		orders = []DateOrder{stated}
	}
	var calendars []calendar
	for _, order := range orders {
		calendars = append(calendars, newCalendar(stamps, order))
	}
	slices.SortStableFunc(calendars, func(a, b calendar) int { return a.faults - b.faults })
	best := calendars[0]
	for i, r := range t.rows {
		dates[i].date = best.dates[i]
		if dates[i].date.IsZero() && dates[i].fault == nil {
			dates[i].fault = fmt.Errorf("line %d: %.40q is not a date in the order %s: correct it, or give the right --date-order", r.line, r.cells[column], best.order.words())
		}
	}
	for _, rival := range calendars[1:] {
		for i, r := range t.rows {
			differs := !rival.dates[i].IsZero() && !best.dates[i].IsZero() && !rival.dates[i].Equal(best.dates[i])
			if rival.faults == best.faults && rival.impossible <= best.impossible && differs {
				return nil, fmt.Errorf("line %d: %.40q could have the day or the month first, and no other row settles it: give --date-order %s if it is %s, or --date-order %s if it is %s",
					r.line, r.cells[column], best.order, best.dates[i].Format("2 January 2006"), rival.order, rival.dates[i].Format("2 January 2006"))
			}
		}
	}
	if open || spelled == YearMonthDay {
		format.DateOrder = best.order
	}
	return dates, nil
}

// A calendar is a column of dates read in one order.
type calendar struct {
	order      DateOrder
	dates      []time.Time
	impossible int // dates that do not exist, and are left zero
	faults     int // dates that are impossible or run against the rest
}

func newCalendar(stamps []stamp, order DateOrder) calendar {
	c := calendar{order: order, dates: make([]time.Time, len(stamps))}
	var steps [3]int // back, none, forward
	var before time.Time
	for i, s := range withCenturies(stamps, order) {
		date, ok := s.date(order)
		if !ok {
			c.impossible++
			continue
		}
		if !before.IsZero() {
			steps[1+date.Compare(before)]++
		}
		c.dates[i], before = date, date
	}
	c.faults = c.impossible + min(steps[0], steps[2])
	return c
}

func notADate(cell string, line int) error {
	return fmt.Errorf("line %d: %.40q is not a date: write it as 1987-10-19, or remove the row if it is not data", line, cell)
}
