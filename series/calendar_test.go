package series_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/series"
)

func date(text string) time.Time { return testenv.Must(time.Parse(time.DateOnly, text)) }

// datesFrom lists the first dates from a day on that keep accepts.
func datesFrom(first time.Time, count int, keep func(time.Time) bool) (dates []time.Time) {
	for d := first; len(dates) < count; d = d.AddDate(0, 0, 1) {
		if keep(d) {
			dates = append(dates, d)
		}
	}
	return dates
}

func on(days ...time.Weekday) func(time.Time) bool {
	return func(d time.Time) bool { return slices.Contains(days, d.Weekday()) }
}

func TestTheDatesGiveThePeriodsInAYear(t *testing.T) {
	for _, c := range []struct {
		want float64
		keep func(time.Time) bool
	}{
		{252, on(1, 2, 3, 4, 5)}, {252, on(0, 1, 2, 3, 4)}, {313, on(0, 1, 2, 3, 4, 5)}, {365, on(0, 1, 2, 3, 4, 5, 6)}, {157, on(1, 3, 5)}, {52, on(5)},
		{252, func(d time.Time) bool { return on(1, 2, 3, 4, 5)(d) && d.YearDay()%19 != 0 && d.Month() != time.August }},
		{26, func(d time.Time) bool { return d.Unix()/86400%14 == 0 }},
		{12, func(d time.Time) bool { return d.AddDate(0, 0, 1).Day() == 1 }},
		{12, func(d time.Time) bool { return d.Weekday() == time.Friday && d.Day() <= 7 }},
		{4, func(d time.Time) bool { return d.Day() == 1 && d.Month()%3 == 0 }},
		{1, func(d time.Time) bool { return d.YearDay() == 1 }},
	} {
		for _, count := range []int{25, 300} {
			if got := series.PeriodsPerYear(datesFrom(date("1800-03-05"), count, c.keep)); got != c.want {
				t.Errorf("%d dates: got %v, want %v", count, got, c.want)
			}
		}
	}
	// However short a window of the Dow is, and through the closure of September 2001, it is one of trading days.
	dow, _, _ := series.Open("builtin:djia", nil, options{From: "2001", To: "2002"})
	for first := range len(dow.Dates) - 30 {
		for _, count := range []int{1, 2, 3, 5, 9, 20, 30} {
			if got := series.PeriodsPerYear(dow.Dates[first : first+count]); got != 252 {
				t.Fatalf("%d dates from %s: got %v", count, dow.Label(first), got)
			}
		}
	}
}

func TestDatesOfAnyEraAreReadInEverySpelling(t *testing.T) {
	spellings := []func(time.Time) any{
		func(d time.Time) any { return d.Unix() }, func(d time.Time) any { return d.UnixMilli() },
		func(d time.Time) any { return d.Add(14 * time.Hour).UnixMicro() }, func(d time.Time) any { return d.UnixNano() },
		func(d time.Time) any { return d.Format("1/2/06") }, func(d time.Time) any { return d.Format("02-Jan-06") },
	}
	testenv.Property(t, 200, func(t *rapid.T) {
		start := rapid.SampledFrom([]string{"1931-02-02", "1949-11-01", "1969-11-20", "1970-01-01", "1972-05-05", "1999-11-15"}).Draw(t, "start")
		dates := datesFrom(date(start), 90, on(1, 2, 3, 4, 5))
		spell := spellings[rapid.IntRange(0, len(spellings)-1).Draw(t, "spelling")]
		var rows []string
		for i, d := range dates {
			rows = append(rows, fmt.Sprintf("%v,%v\n", spell(d), 100+i%7))
		}
		if rapid.Bool().Draw(t, "newest first") {
			slices.Reverse(rows)
		}
		if s, _, err := read("Date,Close\n"+strings.Join(rows, ""), options{}); err != nil || !slices.EqualFunc(s.Dates, dates[1:], time.Time.Equal) {
			t.Fatalf("from %s, got %v, %v", rows[0], s.Dates, err)
		}
	})
}

func TestACloseIsReadBesideItsMovingAverages(t *testing.T) {
	random, prices := rng.New(1), []float64{100}
	for range 80 {
		prices = append(prices, prices[len(prices)-1]*math.Exp(0.01*random.NormFloat64()))
	}
	for header, want := range map[string]string{
		"ABC Close,ABC Close MA(5),ABC Close MA(20)": "ABC Close", "ABC,SMA5,EMA 20": "ABC", "ABC US,ABC US 5d,ABC US 20d": "ABC US",
		"ABC,Cash,Bills": "", // A smooth series of another name is one in its own right.
	} {
		text := "Date," + header + "\n"
		for i := 20; i < len(prices); i++ {
			text += fmt.Sprintf("%s,%.3f,%.3f,%.3f\n", day(i).Format(time.DateOnly), prices[i], stat.Mean(prices[i-4:i+1], nil), stat.Mean(prices[i-19:i+1], nil))
		}
		if _, reading, err := read(text, options{}); reading.Column != want || (err != nil) != (want == "") {
			t.Errorf("%s: got %q, %v", header, reading.Column, err)
		}
	}
}

func TestOnlyMovesThatCouldBeSplitsOrSlipsAreSuspects(t *testing.T) {
	for ratio, isSuspect := range map[float64]bool{0.51: true, 0.66: true, 0.225: true, 0.1: true, 100: true, 2.02: true, 7.7: true, 0.77: false, 1.75: false, 1.3: false} {
		s := series.Series{Returns: slices.Repeat([]float64{0.01, -0.01}, 20)}
		s.Returns[9] = math.Log(ratio)
		if got := s.Suspects(""); slices.Equal(got, []int{9}) != isSuspect || len(s.Suspects("3, 10")) > 0 {
			t.Errorf("a ratio of %v: got %v", ratio, got)
		}
	}
}

func TestFutureValuesGoByTheirDates(t *testing.T) {
	dow, _, _ := series.Open("builtin:djia", nil, options{From: "2004"})
	monthly := datesFrom(date("2010-01-01"), 24, func(d time.Time) bool { return d.AddDate(0, 0, 1).Day() == 1 })
	upTo := func(last string) []time.Time { return dow.Dates[:slices.IndexFunc(dow.Dates, date(last).Equal)+1] }
	for _, c := range []struct {
		past       []time.Time
		rows, says string
	}{
		{upTo("2012-03-02"), "2012-03-03,9 2012-03-04,9 2012-03-05,1 2012-03-06,2", ""},
		{upTo("2012-03-02"), "2012-03-06,1 2012-03-07,2", "no row for Monday 2012-03-05"},
		{upTo("2012-03-02"), "2012-03-05,1 2012-03-07,2", "no row for Tuesday 2012-03-06"},
		{upTo("2012-04-04"), "2012-04-05,1 2012-04-09,2", ""}, // Good Friday
		{upTo("2012-05-25"), "2012-05-29,1 2012-05-30,2", ""}, // Memorial Day
		{upTo("2012-07-02"), "2012-07-03,1 2012-07-05,2", ""},
		{monthly, "2012-01-31,1 2012-02-29,2", ""},
		{monthly, "2012-01-02,1 2012-01-03,2", "not one period"},
		{monthly, "2012-02-29,1 2012-03-31,2", "not one period"},
	} {
		f := series.Future{File: "-", Items: []series.Item{{Name: "x", Expression: "x"}}, Last: c.past[len(c.past)-1], Dates: c.past, Periods: 2}
		got, err := series.ReadFuture(f, strings.NewReader("Date,x\n"+strings.ReplaceAll(c.rows, " ", "\n")), options{})
		if c.says != "" {
			wantSaid(t, fmt.Sprint(err), c.says)
		} else if err != nil || !slices.Equal(got[0].Values, []float64{1, 2}) {
			t.Errorf("%s: got %v, %v", c.rows, got, err)
		}
	}
}
