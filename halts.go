package jumpvol

// This file keeps a frozen feed or a halted market from passing for a calm one.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/series"
)

// halts are the runs of repeated prices that are to be left out.
func (d Data) halts() []series.Halt {
	if d.KeepZeros || d.resumed != nil {
		return nil
	}
	return series.Series{Returns: d.Returns}.Halts(series.ShortestHalt)
}

// haltsLeftOutOf lists the days of an update that a run has already left out. Any halt that the run has learnt through stays, as its past must.
func (d Data) haltsLeftOutOf(past series.Series) (halts []series.Halt) {
	s, leftOut := d.series(), 0
	for _, h := range s.Halts(1) {
		isLong := h.End-h.First >= series.ShortestHalt
		// A file that has dropped its oldest days may begin with the end of a halt.
		if !isLong && h.First > 0 {
			continue
		}
		if s.Dates == nil || past.Dates == nil {
			if place := h.First - leftOut; isLong && place < len(past.Returns) && past.Returns[place] != 0 {
				halts, leftOut = append(halts, h), leftOut+h.End-h.First
			}
			continue
		}
		isLeftOut := func(date time.Time) bool {
			place, isStored := slices.BinarySearchFunc(past.Dates, date, time.Time.Compare)
			return !isStored && place < len(past.Dates) && (place > 0 || isLong)
		}
		// Prices that were rounded anew may repeat on the days beside the halt too.
		if first := slices.IndexFunc(s.Dates[h.First:h.End], isLeftOut); first >= 0 {
			for h.First += first; !isLeftOut(s.Dates[h.End-1]); {
				h.End--
			}
			halts = append(halts, h)
		}
	}
	return halts
}

// withoutNewHalts leaves out the halts that reach a run's new days. One may have begun on the run's last
// days, and show only now: those days are then no longer the same.
func (c *call) withoutNewHalts(j runstore.Joined) (_ runstore.Joined, count int, warnings []string, err error) {
	halts := slices.DeleteFunc(j.Halts(series.ShortestHalt), func(h series.Halt) bool { return h.End < j.Same })
	if len(halts) > 0 && halts[0].First < j.Same {
		j.Same, j.Change = halts[0].First, cmp.Or(j.Change, "the price has repeated since "+j.Label(halts[0].First))
	}
	j.Rounding = series.Outside(j.Rounding, halts)
	j.Series, warnings, err = c.leaveOut(j.Series, halts)
	return j, len(halts), warnings, err
}

// leaveOut takes the halts out of a series, and says so. It gives a warning if the series ends in one.
func (c *call) leaveOut(s series.Series, halts []series.Halt) (kept series.Series, warnings []string, err error) {
	if len(halts) == 0 {
		return s, nil, nil
	}
	kept = s.Without(halts)
	if len(kept.Returns) == 0 {
		return kept, nil, badInput(errors.New("the series is constant: the price never moves, so choose data that vary, with --column, --from or --to"))
	}
	const mostNamed = 3
	var spans []string
	for _, h := range halts[max(len(halts)-mostNamed, 0):] {
		spans = append(spans, s.Label(h.First)+" to "+s.Label(h.End-1))
	}
	named := strings.Join(spans, ", ")
	if len(halts) > mostNamed {
		named = fmt.Sprintf("in %d runs, the last %s", len(halts), named)
	}
	c.note(fmt.Sprintf("%d repeated prices are left out, as those of a closed market or a frozen feed: %s.", len(s.Returns)-len(kept.Returns), named))
	if last := halts[len(halts)-1]; last.End == len(s.Returns) {
		warnings = []string{fmt.Sprintf("the price has not moved on the last %d days, so all figures are as of %s: check the feed", last.End-last.First, s.Label(last.First-1))}
	}
	return kept, warnings, nil
}
