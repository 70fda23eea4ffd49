package runstore

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/jumpvol/jumpvol/series"
)

// An Update is new data for a learn run.
type Update struct {
	History
	// Options are those that the data were read with, if they were.
	Options series.Options
}

// Joined is a run's data with an update laid over them.
type Joined struct {
	// History has the run's own values up to the first change, and the update's from there on.
	History
	// Dropped counts the run's days before the update's first.
	Dropped int
	// Same counts the run's days before the first change.
	Same int
	// Change describes that change. It is empty if the update has all the run's later days as they were.
	Change string
	// Rounded counts the returns before the change that differ, but only as rounding explains.
	Rounded int
	// Unrelated says that the update agrees with the run on few of the days that they share.
	Unrelated bool
}

// A comparison sets an update beside a run's data. Day i of the update is day dropped+i of the run.
type comparison struct {
	stored  History
	update  Update
	dropped int
	// rebased allows the returns to differ by their rounding.
	rebased bool
}

// arithmeticError is more than two ways of working out one return differ by.
const arithmeticError = 1e-13

// Join lays an update over the run's data. It fails if the update starts later than the run, and cannot be tied to it.
func (h History) Join(update Update) (Joined, error) {
	c := comparison{stored: h, update: update}
	if len(h.Dates) > 0 && len(update.Dates) > 0 {
		c.dropped, _ = slices.BinarySearchFunc(h.Dates, update.Dates[0], time.Time.Compare)
	}
	if last := len(h.Returns) - 1; c.dropped > 0 && c.dropped > last {
		return Joined{}, fmt.Errorf("its last return is of %s and the first of the new data is of %s, so they do not overlap and days may be missing between them: "+
			"give a file that has the run's last return too, which for prices takes the price before it", h.Label(last), update.Label(0))
	}
	c.rebased = h.Rebased || c.looksRebased()
	j := Joined{Dropped: c.dropped, Same: c.dropped, Unrelated: c.isUnrelated()}
	for ; j.Same < len(h.Returns); j.Same++ {
		if j.Change = c.change(j.Same); j.Change != "" {
			break
		}
		if c.differsByRounding(j.Same) {
			j.Rounded++
		}
	}
	// The day before it may have changed too, and nothing would show that.
	if j.Change != "" && c.dropped > 0 && j.Same == c.dropped {
		return Joined{}, fmt.Errorf("the new data start later than the run, and differ from it on their first day (%s): "+
			"give a file of the same series that starts earlier", j.Change)
	}
	j.History = c.splice(j.Same)
	j.Rebased = j.Rounded > 0 || h.Rebased && j.Same > 0
	return j, nil
}

// splice takes the first days from the run and the others from the update.
func (c comparison) splice(days int) (h History) {
	from := days - c.dropped
	h.Returns = slices.Concat(c.stored.Returns[:days], c.update.Returns[from:])
	if c.update.Dates != nil {
		h.Dates = slices.Concat(c.stored.Dates[:days], c.update.Dates[from:])
	}
	for _, column := range c.update.Columns {
		// The model reads no column that the run lacks.
		if values, found := c.stored.Column(column.Name); found || days == 0 {
			column.Values = slices.Concat(values[:days], column.Values[from:])
			h.Columns = append(h.Columns, column)
		}
	}
	if c.stored.Rounding == nil && c.update.Rounding == nil {
		return h
	}
	for day := range h.Returns {
		if day < days {
			h.Rounding = append(h.Rounding, c.storedRounding(day))
		} else {
			h.Rounding = append(h.Rounding, c.update.roundingOn(day-c.dropped))
		}
	}
	return h
}

// storedRounding takes prices of which the run knows nothing to have been rounded as the new ones are.
func (c comparison) storedRounding(day int) float64 {
	if rounding := c.stored.roundingOn(day); rounding > 0 || day < c.dropped {
		return rounding
	}
	return c.update.roundingOn(day - c.dropped)
}

// allowance is how far the rounding of the old and the new prices can part a day's two returns.
func (c comparison) allowance(day int) float64 {
	return c.storedRounding(day) + c.update.roundingOn(day-c.dropped)
}

func (c comparison) differsByRounding(day int) bool {
	difference := math.Abs(c.stored.Returns[day] - c.update.Returns[day-c.dropped])
	return difference > arithmeticError && difference <= c.allowance(day)
}

// looksRebased tells rounding anew, which moves returns throughout, from a price
// that was corrected in its last digit, which moves two.
func (c comparison) looksRebased() bool {
	const tooFewToTell, movedByOnePrice, leastShare = 5, 2, 0.05
	days, moved := 0, 0
	for day := c.dropped; day < len(c.stored.Returns) && c.hasDay(day); day++ {
		days++
		if c.differsByRounding(day) {
			moved++
		}
	}
	return days < tooFewToTell || moved > movedByOnePrice && float64(moved) > leastShare*float64(days)
}

// hasDay reports whether the update has a day of the run, in its place.
func (c comparison) hasDay(day int) bool {
	i := day - c.dropped
	return i < len(c.update.Returns) && c.stored.Label(day) == c.update.Label(i)
}

// isUnrelated looks for returns that agree, by date. A few may do so by chance.
func (c comparison) isUnrelated() bool {
	const leastShare = 0.25
	if c.stored.Dates == nil || c.update.Dates == nil {
		return false
	}
	shared, agreeing := 0, 0
	for day, date := range c.stored.Dates {
		i, found := slices.BinarySearchFunc(c.update.Dates, date, time.Time.Compare)
		if !found {
			continue
		}
		shared++
		if math.Abs(c.stored.Returns[day]-c.update.Returns[i]) <= arithmeticError+c.stored.roundingOn(day)+2*c.update.roundingOn(i) {
			agreeing++
		}
	}
	return float64(agreeing) <= leastShare*float64(shared)
}

// change says how a day of the run is not the same in the update, or is empty.
func (c comparison) change(day int) string {
	i, label := day-c.dropped, c.stored.Label(day)
	switch {
	case i >= len(c.update.Returns):
		return fmt.Sprintf("the new data lack %s and what follows", label)
	case !c.hasDay(day):
		return fmt.Sprintf("the run has %s where the new data have %s", label, c.update.Label(i))
	case !c.hasSameReturn(day):
		return fmt.Sprintf("the return of %s was %v and is now %v", label, c.stored.Returns[day], c.update.Returns[i])
	}
	for _, column := range c.stored.Columns {
		k := slices.IndexFunc(c.update.Columns, func(other series.Column) bool { return strings.EqualFold(other.Name, column.Name) })
		if k < 0 {
			return fmt.Sprintf("the new data lack the column %q", column.Name)
		}
		if now := c.update.Columns[k]; !c.hasSameValue(day, column.Values[day], now) {
			return fmt.Sprintf("the column %q on %s was %v and is now %v", column.Name, label, column.Values[day], now.Values[i])
		}
	}
	return ""
}

func (c comparison) hasSameReturn(day int) bool {
	now := c.update.Returns[day-c.dropped]
	// A file of returns may have a zero in its first row, for want of an earlier price.
	isFiller := c.dropped > 0 && day == c.dropped && now == 0 && c.update.Rounding == nil && len(c.stored.Returns) > day+1
	return isFiller || math.Abs(c.stored.Returns[day]-now) <= arithmeticError || c.rebased && c.differsByRounding(day)
}

func (c comparison) hasSameValue(day int, was float64, column series.Column) bool {
	i, o := day-c.dropped, c.update.Options
	now := column.Values[i]
	switch {
	case was == now || math.IsNaN(was) && math.IsNaN(now):
		return true
	case c.dropped > 0 && i < c.unsureLags(column):
		return true
	case o.With != "" && !slices.ContainsFunc(column.Values[:i+1], func(x float64) bool { return !math.IsNaN(x) }):
		return true // A joined file has dropped its oldest days.
	case c.rebased && strings.EqualFold(o.Realized, "range") && strings.EqualFold(column.Name, "range"):
		// The high and the low are rounded as the close is, but may be lower than it.
		const margin = 1.25
		return math.Abs(logRange(was)-logRange(now)) <= margin*c.allowance(day)
	}
	return false
}

// unsureLags counts the first values of a lagged column that come from before the update's
// first row. The reader can only guess which day the longer file had there.
func (c comparison) unsureLags(column series.Column) int {
	lags := len(column.Ahead)
	if c.update.Rounding != nil && !c.update.Options.DropRepeats {
		return lags - 1 // One lag reaches the first price.
	}
	return lags
}

// logRange undoes Parkinson's estimate. It is missing where the high equals the low.
func logRange(variance float64) float64 {
	if math.IsNaN(variance) {
		return 0
	}
	return math.Sqrt(4 * math.Ln2 * variance)
}
