package series_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/series"
)

func iso(i int) string { return day(i).Format(time.DateOnly) }

// withRow puts a row in the place of day i. The row's DATE stands for that day.
func withRow(text string, i int, row string) string {
	lines := strings.Split(text, "\n")
	lines[i+1] = strings.ReplaceAll(row, "DATE", iso(i))
	return strings.Join(lines, "\n")
}

func newestFirst(text string) string {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	slices.Reverse(lines[1:])
	return strings.Join(lines, "\n")
}

func wantSame(t *testing.T, text, plain string, o options) series.Reading {
	t.Helper()
	want, _, err := read(plain, o)
	if err != nil {
		t.Fatal(err)
	}
	got, reading, err := read(text, o)
	if err != nil || !same(got, want) {
		t.Errorf("%.60q: got %s", text, said(reading, err))
	}
	return reading
}

func TestABadRowBlocksOnlyAWindowThatNeedsIt(t *testing.T) {
	prices := dated("date,close", walk(100, 1))
	window := options{From: iso(50), To: iso(100)}
	for _, row := range []string{"DATE,-37.63", "DATE,0", "DATE,#DIV/0!", "DATE,5%", "DATE,1,234.5", "DATE", "soon,100", "2001-02-30,100", "1999-01-04,100", "DATE,99\nDATE,98"} {
		t.Run(row, func(t *testing.T) {
			for _, order := range []func(string) string{strings.Clone, newestFirst} {
				for _, outside := range []int{1, 47, 103, 198} {
					wantSaid(t, wantSame(t, order(withRow(prices, outside, row)), prices, window).String(), "outside the window ignored")
				}
				for _, needed := range []int{49, 50, 75, 100} {
					_, _, err := read(order(withRow(prices, needed, row)), window)
					wantError(t, err, "line ")
				}
			}
		})
	}
	_, _, err := read(withRow(prices, 49, "DATE,-37.63"), window)
	wantError(t, err, "needs the price before it", "--from", "line 51")

	returns := dated("date,simple_return", noise(0, 0.01))
	for _, row := range []string{"DATE,-1.5", "DATE,740", "DATE,oops"} {
		if reading := wantSame(t, withRow(returns, 49, row), returns, window); reading.Warnings != nil {
			t.Error(reading.Warnings)
		}
	}
}

func TestAWindowFarOutsideTheDataDrawsAWarning(t *testing.T) {
	prices := dated("date,close", walk(100, 1)) // 2001-01-01 to 2001-10-05
	for o, want := range map[options]string{
		{From: "2000"}: "--from 2000 is long before", {From: "1901-01-02"}: "2001-01-02", {To: "2002-01"}: "--to 2002-01 is long after",
		{From: "2001", To: "2001"}: "", {From: "2000-12-20", To: "2001-10-31"}: "",
	} {
		_, reading, err := read(prices, o)
		if err != nil || (want == "") != (reading.Warnings == nil) {
			t.Errorf("%+v: %s", o, said(reading, err))
		}
		wantSaid(t, said(reading, err), want)
	}
}

func TestCodesForMissingValues(t *testing.T) {
	returns := dated("date,RET", noise(0, 0.01))
	simple := options{Values: series.SimpleReturns}
	for _, code := range []string{"-99.99", "-999", "-9999.00", "-66.0", "-77", "-88.000000", "-99", "B", "C", ".S"} {
		reading := wantSame(t, withRow(withRow(returns, 0, "DATE,"+code), 9, "DATE,"+code), withRow(withRow(returns, 0, "DATE,"), 9, "DATE,"), simple)
		wantSaid(t, said(reading, nil), code, "2 rows", "lines 2, 11")
	}
	stated := options{Values: series.SimpleReturns, Missing: "-99.99, Halted,7"}
	for _, code := range []string{"-99.990", "halted", "7.0"} {
		if reading := wantSame(t, withRow(returns, 9, "DATE,"+code), withRow(returns, 9, "DATE,"), stated); reading.Warnings != nil || reading.Missing != 1 {
			t.Error(said(reading, nil))
		}
	}
	// A loss of 66% is possible, and CRSP writes a price of 99 as -99.
	s, _, err := read(withRow(dated("date,x", noise(0, 1)), 9, "DATE,-66.00"), options{Values: series.SimpleReturns, Percent: true})
	if err != nil || !testenv.Near(s.Returns[9], math.Log(0.34), 1e-12) {
		t.Errorf("got %v, %v", s, err)
	}
	wantSame(t, fill("date,PRC\n2021-03-29,98\nD1,0\nD2,-99\nD3,-99.99\n"), fill("date,PRC\n2021-03-29,98\nD2,99\nD3,99.99\n"), options{})
}

func TestWildMovesInAStaleSeries(t *testing.T) {
	stale := slices.Repeat([]float64{10}, 100)
	stale[20], stale[60] = 100, 1
	_, reading, err := read(dated("date,close", stale), options{})
	wantSaid(t, said(reading, err), "4 wild moves", "lines 22, 23, 62, 63")
}

func TestRefusalsAdviseNothingUnsafe(t *testing.T) {
	prices, suspended := walk(100, 1), walk(0.9, 0.01)
	prices[30] = -37.63
	clear(suspended[50:100])
	for _, text := range []string{dated("date,close", prices), dated("date,x", prices), dated("date,x", suspended), dated("date,close", walk(-20, 1))} {
		_, _, err := read(text, options{})
		if wantError(t, err, "column", "not positive"); strings.Contains(err.Error(), "--values") {
			t.Error(err)
		}
		for _, o := range []options{{Values: series.LogReturns}, {Values: series.SimpleReturns, Percent: true}} {
			_, _, err = read(text, o)
			wantError(t, err, "look like prices")
		}
	}
	_, _, err := read(dated("date,close", noise(0, 0.01)), options{})
	wantError(t, err, "--values log")
	_, _, err = read(withRow(dated("date,log_return", noise(0, 0.01)), 9, "DATE,740"), options{})
	if wantError(t, err, "line 11", "--missing"); strings.Contains(err.Error(), "--percent") {
		t.Error(err)
	}
}

func TestWherePicksOneSecurity(t *testing.T) {
	long := fill("date,id,venue,x\nD3,7,N,P3\nD3,8,N,5\nD2,7,N,P2\nD2,8,N,7\nD1,7,N,P1\nD1,8,N,6\n")
	for _, where := range []string{"id=7", " ID = 007", "2=7.0", "venue=n\nid=7"} {
		wantClean(t, long, options{Where: where}, true)
	}
	for where, parts := range map[string][]string{"": {`"id"`, "7, 8", "--where"}, "id": {"COLUMN=VALUE"}, "name=7": {"venue"}, "id=9": {"7", "8"}} {
		_, _, err := read(long, options{Where: where, Column: "x"})
		wantError(t, err, parts...)
	}
}

func TestDatesWithoutAHeading(t *testing.T) {
	values := walk(100, 1)[:40]
	month := func(i int) time.Time { return time.Date(1926, time.Month(7+i), 1, 0, 0, 0, 0, time.UTC) }
	serial := func(i int) string { return fmt.Sprint(36892 + i + 2*(i/5)) }
	for _, c := range []struct {
		header, layout string
		date           func(int) time.Time
	}{
		{",x", "200601,", month}, {"", "200601,", month}, {"yyyymm,x", "200601.0,", month}, {"   x", "200601   ", month}, {"name,,x", "A,200601,", month},
		{",x", "20060102.0,", day}, {"name,,x", "A,20060102,", day}, {",x", "", day},
		{"yr,mo,dy,x", "2006,1,2,", day}, {"Y M D x", "06 01 02 ", day}, {"day;mon;year;x", "2;Jan;2006;", day}, {"YYYY,MM,x", "2006,01,", month},
	} {
		text, plain := c.header+"\n", "date,x\n"
		for i, v := range values {
			date := strings.Replace(c.date(i).Format(strings.Replace(c.layout, ".0,", "~", 1)), "~", ".0,", 1)
			if c.layout == "" {
				date = serial(i) + ","
			}
			text += fmt.Sprintln(date + fmt.Sprint(v))
			plain += fmt.Sprintf("%s,%v\n", c.date(i).Format(time.DateOnly), v)
		}
		wantSame(t, text, plain, options{})
		if c.header != "" {
			wantSame(t, newestFirst(text), plain, options{})
		}
	}
}

// endings have the clean series, and then more that is not part of it.
var endings = map[string]string{
	"yearly table":    ",x\nD1,P1\nD2,P2\nD3,P3\n\n Annual: January-December\n,x\n2019,5\n2020,6\n\nCopyright 2021 A. Author\n",
	"same dates":      "Weighted by value\n,x\nD1,P1\nD2,P2\nD3,P3\n\n\nWeighted equally\n,x\nD1,5\nD2,6\nD3,7\n",
	"no blank line":   "Date,x\nD1,P1\nD2,P2\nD3,P3\nDate,x\nD1,5\nD2,6\nD3,7\n",
	"other names":     "Date,Close\nD1,P1\nD2,P2\nD3,P3\n\nDate,Dividend\n2021-06-01,0.5\n",
	"longer table":    "Date,Close\nD1,P1\nD2,P2\nD3,P3\n\nDate,Bid,Ask\n" + strings.Repeat("D1,5,6\n", 9),
	"title alone":     ",x\nD1,P1\nD2,P2\nD3,P3\nYearly\n2018,4\n2019,5\n2020,6\n",
	"prose above":     "The monthly returns are made from our data\n\nWeighted Returns Daily\n  Open Close\nD1 5 P1\nD2 5 P2\nD3 5 P3\n\nYearly\n  Open Close\n2020 5 6\n",
	"parts and prose": "year mon day x\n2021 3 30 P1\n2021 3 31 P2\n2021 4 1 P3\n2021 A. Author, all rights kept\n",
	"year in footer":  "n Date x\n1 D1 P1\n2 D2 P2\n3 D3 P3\n(C) 2021 by A. Author\n",
	"date in footer":  "n Date Close\n1 D1 P1\n2 D2 P2\n3 D3 P3\nRetrieved 2021-04-02 from page 7\n",
}

func TestASecondTableOrAFooterEndsTheData(t *testing.T) {
	for name, text := range endings {
		t.Run(name, func(t *testing.T) {
			wantSaid(t, wantClean(t, fill(text), options{}, true).String(), "the data end before line")
		})
	}
	short := dated(",x", walk(100, 1)[:24])
	wantSame(t, short+"\nYearly\n,x\n"+strings.Repeat("1990,5\n", 90), short, options{})
	// The data go on after these rows, so they are no end.
	prices := dated("date,close", walk(100, 1))
	for _, row := range []string{"date,close", "\ndate,close", "\nmarket closed,holiday", "halted"} {
		_, _, err := read(withRow(prices, 100, row), options{})
		wantError(t, err, "line 10")
	}
}

func TestSpacesInATabbedFile(t *testing.T) {
	wantClean(t, fill("Date Open Close\n2021-03-29\t5\tNA\nD1\t5\tP1\nD2   5\tP2\t\nD3\t5\tP3\n"), options{}, true)
	wantClean(t, fill("Date\tClose\tVolume\nD1\t1 234.5\t\nD2\tP2\t5\nD3\tP3\t5\n"), options{}, true)
}
