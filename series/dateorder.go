package series

import (
	"fmt"
	"slices"
	"time"
)

// readDates gives the date of each row, and notes the order of day and month.
func readDates(t table, column int, stated DateOrder, format *Format) ([]time.Time, error) {
	if first, _ := t.firstFilled(column); !isDate(first) && isNumber(first) {
		return readNumericDates(t, column)
	}
	stamps := make([]stamp, len(t.rows))
	open := false
	for i, r := range t.rows {
		s, ok := parseStamp(r.cells[column])
		if !ok {
			return nil, notADate(r.cells[column], r.line)
		}
		if s.shortYear && stated == YearMonthDay {
			s.order = YearMonthDay
		}
		stamps[i], open = s, open || s.order == DetectOrder
	}
	orders := []DateOrder{DayMonthYear, MonthDayYear, YearMonthDay}
	switch {
	case !open:
		orders = []DateOrder{stamps[0].order}
	case stated != DetectOrder:
		orders = []DateOrder{stated}
	}
	var calendars []calendar
	for _, order := range orders {
		calendars = append(calendars, newCalendar(stamps, order))
	}
	slices.SortStableFunc(calendars, func(a, b calendar) int { return a.faults - b.faults })
	best := calendars[0]
	if best.impossible >= 0 {
		r := t.rows[best.impossible]
		return nil, fmt.Errorf("line %d: %.40q is not a date in the order %s: correct it, or give the right --date-order", r.line, r.cells[column], best.order.words())
	}
	for _, rival := range calendars[1:] {
		for i, r := range t.rows {
			if rival.faults == best.faults && rival.impossible < 0 && !rival.dates[i].Equal(best.dates[i]) {
				return nil, fmt.Errorf("line %d: %.40q could have the day or the month first, and no other row settles it: give --date-order %s if it is %s, or --date-order %s if it is %s",
					r.line, r.cells[column], best.order, best.dates[i].Format("2 January 2006"), rival.order, rival.dates[i].Format("2 January 2006"))
			}
		}
	}
	if open || stamps[0].order == YearMonthDay {
		format.DateOrder = best.order
	}
	return best.dates, nil
}

// A calendar is a column of dates read in one order.
type calendar struct {
	order      DateOrder
	dates      []time.Time
	impossible int // the first row that is no date, or -1
	faults     int // dates that are impossible or run against the rest
}

func newCalendar(stamps []stamp, order DateOrder) calendar {
	c := calendar{order: order, dates: make([]time.Time, len(stamps)), impossible: -1}
	var steps [3]int // back, none, forward
	var before time.Time
	for i, s := range stamps {
		date, ok := s.date(order)
		if !ok {
			if c.faults++; c.impossible < 0 {
				c.impossible = i
			}
			continue
		}
		if !before.IsZero() {
			steps[1+date.Compare(before)]++
		}
		c.dates[i], before = date, date
	}
	c.faults += min(steps[0], steps[2])
	return c
}

func readNumericDates(t table, column int) ([]time.Time, error) {
	dates := make([]time.Time, len(t.rows))
	for i, r := range t.rows {
		var ok bool
		if dates[i], ok = numericDate(r.cells[column], t.from1904); !ok {
			return nil, notADate(r.cells[column], r.line)
		}
	}
	return dates, nil
}

func notADate(cell string, line int) error {
	return fmt.Errorf("line %d: %.40q is not a date: write it as 1987-10-19, or remove the row if it is not data", line, cell)
}
