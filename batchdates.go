package jumpvol

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/jumpvol/jumpvol/series"
)

// A dueDate is the date that every series of a batch must have reached: the
// newest that any of them has, or the one that the user expects if that is later.
type dueDate struct {
	today     time.Time
	graceDays int
	// expected is the user's, and newest the latest last date that can be believed. Each is zero if there is none.
	expected, newest time.Time
	// all has the dates of each series, until [dueDate.settle] has judged them.
	all [][]time.Time
}

func newDueDate(expect string, graceDays int) (d dueDate, err error) {
	year, month, day := time.Now().Date()
	d = dueDate{today: time.Date(year, month, day, 0, 0, 0, 0, time.UTC), graceDays: graceDays}
	switch {
	case graceDays < 0:
		return d, fmt.Errorf("--grace-days is %d: give a number of calendar days, from 0 up", graceDays)
	case strings.EqualFold(expect, "today"):
		d.expected = d.today
	case expect != "":
		if d.expected, err = time.Parse(time.DateOnly, expect); err != nil {
			return d, fmt.Errorf("--expect is %q: write a date such as 2024-06-28, or today", expect)
		}
	}
	return d, nil
}

// isFuture allows a day, for markets to the east of this computer.
func (d dueDate) isFuture(date time.Time) bool { return date.After(d.today.AddDate(0, 0, 1)) }

// notice takes account of a series' dates.
func (d *dueDate) notice(dates []time.Time) {
	if len(dates) > 0 {
		d.all = append(d.all, dates)
	}
}

// settle passes over the series whose last date may be mistyped, so that one slip does not make all the others
// stale. Those are the ones that end in the future, unless all do, and any that leaps ahead of the rest alone.
func (d *dueDate) settle() {
	last := func(dates []time.Time) time.Time { return dates[len(dates)-1] }
	all := slices.SortedFunc(slices.Values(d.all), func(a, b []time.Time) int { return last(b).Compare(last(a)) })
	if past := slices.IndexFunc(all, func(dates []time.Time) bool { return !d.isFuture(last(dates)) }); past > 0 {
		all = all[past:]
	}
	for len(all) > 1 && leapsOver(all[0], last(all[1])) {
		all = all[1:]
	}
	if len(all) > 0 {
		d.newest = last(all[0])
	}
	d.all = nil
}

// leapsOver reports whether a series' last step goes beyond another's last date, and is a long gap or skips a day on which it would have traded.
func leapsOver(dates []time.Time, other time.Time) bool {
	const recent = 20
	n := len(dates)
	if n < 2 || !dates[n-1].After(other) || dates[n-2].After(other) {
		return false
	}
	tradesThen := slices.ContainsFunc(dates[max(n-recent, 0):n-1], func(date time.Time) bool { return date.Weekday() == other.Weekday() })
	return series.EndsAfterLongGap(dates) || tradesThen && dates[n-2].Before(other)
}

func laterOf(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

func (d dueDate) date() time.Time { return laterOf(d.expected, d.newest) }

// String is empty if no date is due.
func (d dueDate) String() string {
	if d.date().IsZero() {
		return ""
	}
	return d.date().Format(time.DateOnly)
}

// refuseMistyped refuses a series that [dueDate.settle] has passed over, unless a holiday could explain its last date.
func (d dueDate) refuseMistyped(dates []time.Time) error {
	const cure = "mend that date, or cut the series short with --to"
	switch {
	case len(dates) == 0 || !dates[len(dates)-1].After(d.date()):
		return nil
	case d.isFuture(dates[len(dates)-1]):
		return badInput(fmt.Errorf("it ends on %s, which is in the future: %s", lastDate(dates), cure))
	case series.EndsAfterLongGap(dates):
		return badInput(fmt.Errorf("it ends on %s, long after its day before and after every other series: %s", lastDate(dates), cure))
	}
	return nil
}

// judge gives an error for a series that is stale, and a warning for one that may be. It takes the dates of the run, and those of its file.
func (d dueDate) judge(dates, ofFile []time.Time) (warnings []string, err error) {
	switch {
	case len(dates) == 0 && !d.expected.IsZero():
		return nil, badInput(fmt.Errorf("it has no dates, so it may not have reached %s: add them, or leave out --expect", d))
	case len(dates) == 0:
		return []string{"it has no dates, so nothing shows whether it is up to date: add them to the file"}, nil
	}
	daysLate := int(d.date().Sub(dates[len(dates)-1]).Hours() / 24)
	switch {
	case daysLate > d.graceDays && lastDate(ofFile) > lastDate(dates):
		return nil, badInput(fmt.Errorf("it is %w, as its price has not moved since %s: check its feed or, if its market was closed, allow that with --grace-days %d",
			ErrStale, lastDate(dates), daysLate))
	case daysLate > d.graceDays:
		return nil, badInput(fmt.Errorf("it is %w, ending on %s and not on %s: update its file or, if its market was closed, allow that with --grace-days %d",
			ErrStale, lastDate(dates), d, daysLate))
	case daysLate > 0:
		return []string{fmt.Sprintf("it ends on %s and not on %s, so its figures are for the period after %[1]s", lastDate(dates), d)}, nil
	case daysLate < 0:
		return []string{fmt.Sprintf("it ends on %s and lacks %s, on which the other series end: unless its market was closed then, mend its last date and give --rewind", lastDate(dates), d)}, nil
	}
	return nil, nil
}

// lastDate is empty if there are no dates.
func lastDate(dates []time.Time) string {
	if len(dates) == 0 {
		return ""
	}
	return dates[len(dates)-1].Format(time.DateOnly)
}
