package jumpvol

import (
	"fmt"
	"strings"
	"time"
)

// A dueDate is the date that every series of a batch must have reached: the
// newest that any of them has, or the one that the user expects if that is later.
type dueDate struct {
	today     time.Time
	graceDays int
	// expected is the user's. It and the next two are zero if there is none.
	expected time.Time
	// newestPast and newestFuture are the latest last dates that the clock allows, and that it does not.
	newestPast, newestFuture time.Time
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
	if len(dates) == 0 {
		return
	}
	if last := dates[len(dates)-1]; d.isFuture(last) {
		d.newestFuture = laterOf(d.newestFuture, last)
	} else {
		d.newestPast = laterOf(d.newestPast, last)
	}
}

func laterOf(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

// date passes over series that end in the future, so that one mistyped year does not
// make all the others stale. They count if there are no others, as with simulated data.
func (d dueDate) date() time.Time {
	if d.newestPast.IsZero() {
		return laterOf(d.expected, d.newestFuture)
	}
	return laterOf(d.expected, d.newestPast)
}

// String is empty if no date is due.
func (d dueDate) String() string {
	if d.date().IsZero() {
		return ""
	}
	return d.date().Format(time.DateOnly)
}

// refuseFuture refuses a series that [dueDate.date] has passed over.
func (d dueDate) refuseFuture(dates []time.Time) error {
	if len(dates) == 0 || !dates[len(dates)-1].After(d.date()) {
		return nil
	}
	return badInput(fmt.Errorf("it ends on %s, which is in the future: mend that date, or cut the series short with --to", lastDate(dates)))
}

// judge gives an error for a series that is stale, and a warning for one that may be.
func (d dueDate) judge(dates []time.Time) (warnings []string, err error) {
	switch {
	case len(dates) == 0 && !d.expected.IsZero():
		return nil, badInput(fmt.Errorf("it has no dates, so it may not have reached %s: add them, or leave out --expect", d))
	case len(dates) == 0:
		return []string{"it has no dates, so nothing shows whether it is up to date: add them to the file"}, nil
	}
	daysLate := int(d.date().Sub(dates[len(dates)-1]).Hours() / 24)
	switch {
	case daysLate > d.graceDays:
		return nil, badInput(fmt.Errorf("it is %w, ending on %s and not on %s: update its file or, if its market was closed, allow that with --grace-days %d",
			ErrStale, lastDate(dates), d, daysLate))
	case daysLate > 0:
		return []string{fmt.Sprintf("it ends on %s and not on %s, so its figures are for the period after %[1]s", lastDate(dates), d)}, nil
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
