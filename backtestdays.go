package jumpvol

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"
	"time"

	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/internal/scoring"
	"github.com/jumpvol/jumpvol/series"
)

// scoredDays are the days of a backtest.
type scoredDays struct {
	// firsts has the place of the first of them in each run.
	firsts []int
	count  int
}

// longestPast finds the run that has the most returns before the scored days, and counts those.
func (d scoredDays) longestPast(runs []*runstore.Run) (run *runstore.Run, past int) {
	past = slices.Max(d.firsts)
	return runs[slices.Index(d.firsts, past)], past
}

// A moment orders the returns of different runs: it is a date in Unix seconds, or an undated return's number.
type moment int64

func momentOf(s series.Series, t int) moment {
	if s.Dates == nil {
		return moment(t + 1)
	}
	return moment(s.Dates[t].Unix())
}

// countBefore counts the returns before a moment.
func countBefore(s series.Series, m moment) int {
	return sort.Search(len(s.Returns), func(t int) bool { return momentOf(s, t) >= m })
}

// parseMoments gives the start of the year, month, day or numbered return that a flag names, and the start of the next.
func parseMoments(flag, text string, isDated bool) (start, end moment, err error) {
	if !isDated {
		number, err := strconv.ParseInt(text, 10, 32)
		if err != nil || number < 1 {
			return 0, 0, fmt.Errorf("%s is %q, but the returns have no dates: give a return's number, from 1", flag, text)
		}
		return moment(number), moment(number + 1), nil
	}
	forms := []struct {
		layout              string
		years, months, days int
	}{{"2006", 1, 0, 0}, {"2006-01", 0, 1, 0}, {time.DateOnly, 0, 0, 1}, {"20060102", 0, 0, 1}}
	for _, form := range forms {
		if date, err := time.Parse(form.layout, text); err == nil {
			return moment(date.Unix()), moment(date.AddDate(form.years, form.months, form.days).Unix()), nil
		}
	}
	return 0, 0, fmt.Errorf("%s %q is not a date: give a year (1987), a month (1987-10) or a day (1987-10-19)", flag, text)
}

// scoredDaysOf finds the days that --from and --to choose, and checks that the runs agree on them.
func (c *call) scoredDaysOf(runs []*runstore.Run, from, to string) (days scoredDays, err error) {
	isDated := runs[0].Series.Dates != nil
	for _, run := range runs {
		if (run.Series.Dates != nil) != isDated {
			return days, fmt.Errorf("only one of %s and %s has dates, so their days cannot be matched: learn both from the same file", runs[0].Name(), run.Name())
		}
	}
	end, err := c.backtestEnd(runs, to, isDated)
	if err != nil {
		return days, err
	}
	start := defaultBacktestStart(runs, end)
	if from != "" {
		if start, _, err = parseMoments("--from", from, isDated); err != nil {
			return days, err
		}
	}
	for _, run := range runs {
		days.firsts = append(days.firsts, countBefore(run.Series, start))
	}
	longest, past := days.longestPast(runs)
	days.count = countBefore(longest.Series, end) - past
	switch {
	case len(longest.Series.Returns) <= scoring.LeastPast:
		return days, fmt.Errorf("%s has only %d returns, and the baselines need %d before the first scored day: learn from a longer series",
			longest.Name(), len(longest.Series.Returns), scoring.LeastPast)
	case days.count < 1:
		return days, fmt.Errorf("no day is left to score in %s: choose --from and --to within the returns that every run has, and after the first %d",
			describeRuns(runs), scoring.LeastPast)
	case past < scoring.LeastPast:
		return days, fmt.Errorf("--from %s leaves %d returns before it, and the baselines need at least %d: give --from %s or later, leave it out, or learn from an earlier day",
			from, past, scoring.LeastPast, longest.Series.Label(scoring.LeastPast))
	}
	for _, run := range runs {
		if err := checkSameReturns(longest, run, start, end); err != nil {
			return days, err
		}
	}
	return days, nil
}

// backtestEnd is the moment after the last scored day, which every run must have reached.
func (c *call) backtestEnd(runs []*runstore.Run, to string, isDated bool) (end moment, err error) {
	end = math.MaxInt64
	if to != "" {
		if _, end, err = parseMoments("--to", to, isDated); err != nil {
			return 0, err
		}
	}
	endOf := func(run *runstore.Run) moment { return momentOf(run.Series, len(run.Series.Returns)-1) + 1 }
	earliest := slices.MinFunc(runs, func(a, b *runstore.Run) int { return cmp.Compare(endOf(a), endOf(b)) })
	if end <= endOf(earliest) {
		return end, nil
	}
	if slices.ContainsFunc(runs, func(run *runstore.Run) bool { return endOf(run) > endOf(earliest) }) {
		c.note(fmt.Sprintf("%s ends on %s, so no later day is scored.", earliest.Name(), earliest.LastLabel()))
	}
	return endOf(earliest), nil
}

// defaultBacktestStart leaves every run its [scoring.UsualPast].
func defaultBacktestStart(runs []*runstore.Run, end moment) moment {
	start := moment(math.MinInt64)
	for _, run := range runs {
		count := countBefore(run.Series, end)
		past := scoring.UsualPast(count)
		if past >= count {
			return end
		}
		start = max(start, momentOf(run.Series, past))
	}
	return start
}

func describeRuns(runs []*runstore.Run) string {
	var texts []string
	for _, run := range runs {
		texts = append(texts, fmt.Sprintf("%s (%s)", run.Name(), run.Data))
	}
	return strings.Join(texts, " and ")
}

// checkSameReturns names the first scored day on which two runs differ.
func checkSameReturns(a, b *runstore.Run, start, end moment) error {
	// The same prices give returns that differ by rounding when one file has them as returns already.
	const rounding = 1e-9
	const cure = "so their scores cannot be compared: learn both from the same file, keep clear of that day with --from or --to, or backtest each alone"
	i, j := countBefore(a.Series, start), countBefore(b.Series, start)
	aEnd, bEnd := countBefore(a.Series, end), countBefore(b.Series, end)
	for ; i < aEnd || j < bEnd; i, j = i+1, j+1 {
		switch {
		case j == bEnd || i < aEnd && momentOf(a.Series, i) < momentOf(b.Series, j):
			return fmt.Errorf("%s has a return on %s and %s has none, %s", a.Name(), a.Series.Label(i), b.Name(), cure)
		case i == aEnd || momentOf(b.Series, j) < momentOf(a.Series, i):
			return fmt.Errorf("%s has a return on %s and %s has none, %s", b.Name(), b.Series.Label(j), a.Name(), cure)
		case !(math.Abs(a.Series.Returns[i]-b.Series.Returns[j]) <= rounding):
			return fmt.Errorf("%s and %s differ in the return of %s (%v and %v), %s",
				a.Name(), b.Name(), a.Series.Label(i), a.Series.Returns[i], b.Series.Returns[j], cure)
		}
	}
	return nil
}

// warnings are about too short a past, or too few scored periods.
func (d scoredDays) warnings(runs []*runstore.Run, periods int) (warnings []string) {
	const shortPast = 250
	const cure = "start later with --from, or learn from an earlier day"
	if past := slices.Max(d.firsts); past < shortPast {
		warnings = append(warnings, fmt.Sprintf("only %d returns come before the first scored day, so the first fits of the baselines are poor, "+
			"and the runs' first forecasts lean on their priors: %s", past, cure))
	} else {
		for i, past := range d.firsts {
			if past < shortPast {
				warnings = append(warnings, fmt.Sprintf("%s: only %d of its returns come before the first scored day, so its first forecasts lean on its prior: %s", runs[i].Name(), past, cure))
			}
		}
	}
	if periods < scoring.LeastDays {
		warnings = append(warnings, fmt.Sprintf("the differences in log score are not tested, because that takes %d returns and the backtest has %d: widen --from and --to", scoring.LeastDays, periods))
	}
	return warnings
}
