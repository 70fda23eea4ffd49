package runstore

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jumpvol/jumpvol/series"
)

// Through returns a learn run as it was on one of its days, with no value that became known later.
func (r *Run) Through(day int) (*Run, error) {
	count := day + 1
	if count == len(r.Series.Returns) {
		return r, nil
	}
	earlier := *r
	earlier.Days, earlier.forecasts, earlier.following = r.Days[:count], r.forecasts[:count], r.forecasts[count]
	earlier.LastDay, earlier.NextCases, earlier.NoLastDay = nil, nil, nil
	earlier.Data.Ahead = slices.Clone(r.Data.Ahead)
	for k, column := range r.Series.Columns {
		// A lagged column was known as far ahead then as it is now.
		if k < len(r.Data.Ahead) {
			later := slices.Concat(column.Values[count:], r.Data.Ahead[k])
			earlier.Data.Ahead[k] = later[:len(r.Data.Ahead[k])]
		}
	}
	err := earlier.SetSeries(firstDays(r.Series, count))
	return &earlier, err
}

// KnownOn is [Run.Through] for comparing with other runs: the description of the data
// and the evidence are also those of the returns up to the day.
func (r *Run) KnownOn(day int) (*Run, error) {
	earlier, err := r.Through(day)
	if err != nil || earlier == r {
		return earlier, err
	}
	s := earlier.Series
	earlier.Data.N, earlier.Data.SHA256 = len(s.Returns), hashOf(s.Returns)
	earlier.Data.Columns = ColumnsOf(earlier.Prior.Model(), s)
	if s.Dates != nil {
		earlier.Data.Last = s.Label(day)
	}

	logEvidence, logError := SumEvidence(earlier.Days)
	outcome := *r.Outcome
	if outcome.LogEvidence.Exists() {
		outcome.LogEvidence = logEvidence
	}
	if outcome.LogEvidenceError.Exists() {
		outcome.LogEvidenceError = logError
	}
	earlier.Outcome = &outcome
	return earlier, nil
}

// firstDays shares its values with the series.
func firstDays(s series.Series, days int) series.Series {
	first := series.Series{Returns: s.Returns[:days]}
	if s.Dates != nil {
		first.Dates = s.Dates[:days]
	}
	for _, c := range s.Columns {
		first.Columns = append(first.Columns, series.Column{Name: c.Name, Values: c.Values[:days]})
	}
	return first
}

// DaysOf finds days by their dates, or in an undated series by their numbers.
// No labels mean the last day.
func (r *Run) DaysOf(labels []string) (days []int, err error) {
	last := len(r.Series.Returns) - 1
	if len(labels) == 0 {
		return []int{last}, nil
	}
	for _, label := range labels {
		day, err := r.dayOf(strings.TrimSpace(label))
		if err != nil {
			return nil, err
		}
		if day != last && r.Command != Learn {
			return nil, fmt.Errorf("%s has the posterior after %s only: make a run with bayes learn for earlier days", r.Name(), r.Series.Label(last))
		}
		days = append(days, day)
	}
	return days, nil
}

func (r *Run) dayOf(label string) (int, error) {
	count := len(r.Series.Returns)
	if r.Series.Dates == nil {
		if number, err := strconv.Atoi(label); err == nil && number >= 1 && number <= count {
			return number - 1, nil
		}
		return 0, fmt.Errorf("the run has no dates and no day %q: give a number from 1 to %d", label, count)
	}
	date, err := time.Parse(time.DateOnly, label)
	if err != nil {
		return 0, fmt.Errorf("%q is not a date: write it as 1987-10-19", label)
	}
	day, found := slices.BinarySearchFunc(r.Series.Dates, date, time.Time.Compare)
	if !found {
		return 0, fmt.Errorf("the run has no return on %s: it goes from %s to %s, and a near day is %s",
			label, r.Series.Label(0), r.Series.Label(count-1), r.Series.Label(max(day-1, 0)))
	}
	return day, nil
}
