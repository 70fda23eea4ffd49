package report

import (
	"math"
	"testing"
	"time"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/series"
)

func TestOnlySupportedDigitsAreWritten(t *testing.T) {
	for _, c := range []struct {
		share, standardError float64
		want                 string
	}{
		{0.023249, 0, "2.32"}, {0.00023249, 0, "0.0232"}, {0.023249, 0.00004, "2.32"}, {0.023249, 0.00006, "2.3"},
		{0.23249, 0.002, "23"}, {0.23249, 0.012, "23±3"}, {-0.0001, 0.001, "0"},
		{math.NaN(), 0, "-"}, {0.02, math.NaN(), "-"},
	} {
		if got := supported(jsonfloat.Value(c.share), jsonfloat.Value(c.standardError), 2); got != c.want {
			t.Errorf("%v ± %v: got %q, want %q", c.share, c.standardError, got, c.want)
		}
	}
}

func TestPeriodFollowsTheDatesAndThenTheRate(t *testing.T) {
	every := func(months, days int) (s series.Series) {
		for i := range 6 {
			s.Dates = append(s.Dates, time.Date(2020, time.Month(1+i*months), 1+i*days, 0, 0, 0, 0, time.UTC))
		}
		return s
	}
	for _, c := range []struct {
		series         series.Series
		periodsPerYear float64
		want           Period
	}{
		{every(0, 1), 365, day}, {every(0, 7), 252, week}, {every(1, 0), 12, month}, {every(3, 0), 4, quarter}, {every(12, 0), 1, year}, {every(0, 14), 26, unnamed},
		{series.Series{}, 252, day}, {series.Series{}, 365, day}, {series.Series{}, 52, week}, {series.Series{}, 12, month}, {series.Series{}, 1638, unnamed},
	} {
		if got := PeriodOf(c.series, c.periodsPerYear); got != c.want {
			t.Errorf("%v at %g a year: got %s, want %s", c.series.Dates, c.periodsPerYear, got, c.want)
		}
	}
}
