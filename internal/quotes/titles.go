package quotes

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

// The rows above the header may tell when a chain was quoted, and the spot then. Cboe's do, in two forms:
//
//	S&P 500 INDEX,Last: 1555.25                SPX (S&P 500 INDEX),1555.25,+13.64
//	"Date: April 19, 2013 at 6:03 PM EDT"      Apr 19 2013 @ 20:00 ET
var (
	titleDates = []struct {
		pattern *regexp.Regexp
		layouts []string
	}{
		{regexp.MustCompile(`^Date: (\w+ \d\d?, \d{4})(?: at (\d\d?:\d\d [AP]M) E[DS]T)?`), []string{"January 2, 2006 3:04 PM", "January 2, 2006 "}},
		{regexp.MustCompile(`^(\w{3} \d\d? \d{4}) @ (\d\d?:\d\d)`), []string{"Jan 2 2006 15:04"}},
		{regexp.MustCompile(`(?i)^(?:(?:quote |valuation )?date|as of):?,? ?(\d{4}-\d\d-\d\d)()`), []string{"2006-01-02 "}},
	}
	titleSpot = regexp.MustCompile(`(?:^|,)Last: *(\d+(?:\.\d+)?)(?:,[^\d]|,?$)|^\S+ \(.*\),(\d+(?:\.\d+)?),[+-]`)
)

// readTitles gives zero for what they do not tell.
func readTitles(titles [][]string) (date time.Time, spot float64) {
	for _, cells := range titles {
		line := strings.Join(cells, ",")
		if found := titleSpot.FindStringSubmatch(line); found != nil {
			spot, _ = strconv.ParseFloat(found[1]+found[2], 64) // The pattern has matched a number.
		}
		for _, form := range titleDates {
			found := form.pattern.FindStringSubmatch(line)
			for i := 0; found != nil && i < len(form.layouts); i++ {
				if moment, err := time.Parse(form.layouts[i], found[1]+" "+found[2]); err == nil {
					date = sessionOf(moment, found[2] != "")
				}
			}
		}
	}
	return date, spot
}

// sessionOf is the day whose quotes a download shows. Before New York's open and at weekends, those are the last session's.
func sessionOf(moment time.Time, hasTime bool) time.Time {
	const open = 9*time.Hour + 30*time.Minute
	if !hasTime {
		return moment
	}
	day := moment.Add(-open).Truncate(24 * time.Hour)
	for day.Weekday() == time.Saturday || day.Weekday() == time.Sunday {
		day = day.AddDate(0, 0, -1)
	}
	return day
}
