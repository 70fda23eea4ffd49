package series_test

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/series"
)

type options = series.Options

func read(text string, o options) (series.Series, series.Reading, error) {
	return series.Read(strings.NewReader(text), o)
}

// day counts weekdays from 1 January 2001.
func day(i int) time.Time { return time.Date(2001, 1, 1+i+2*(i/5), 0, 0, 0, 0, time.UTC) }

// dated writes a file with one value a day.
func dated(header string, values []float64) string {
	text := header + "\n"
	for i, v := range values {
		text += fmt.Sprintf("%s,%v\n", day(i).Format(time.DateOnly), v)
	}
	return text
}

func noise(centre, sd float64) []float64 {
	r := rng.New(1)
	x := make([]float64, 200)
	for i := range x {
		x[i] = centre + sd*r.NormFloat64()
	}
	return x
}

func walk(start, sd float64) []float64 {
	x := noise(0, sd)
	floats.AddConst(start, floats.CumSum(x, x))
	return x
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want one with %q", parts)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("error %q lacks %q", err, part)
		}
	}
}

func TestExportsGiveTheSameReturns(t *testing.T) {
	text, err := os.ReadFile("testdata/log-returns-bare.txt")
	if err != nil {
		t.Fatal(err)
	}
	var want []float64
	for field := range strings.FieldsSeq(string(text)) {
		x, _ := strconv.ParseFloat(field, 64)
		want = append(want, x)
	}
	for file, o := range map[string]options{
		"clean.csv":                  {},
		"fred-holidays.csv":          {},
		"yahoo-adjusted.csv":         {},
		"excel-german.csv":           {},
		"investing-newest-first.csv": {},
		"nasdaq-dollars.csv":         {},
		"r-write-table.txt":          {},
		"yfinance-three-headers.csv": {},
		"log-returns-bare.txt":       {},
		"simple-returns-percent.csv": {Values: series.SimpleReturns},
		"refuse-two-tickers.csv":     {Column: "abc"},
	} {
		s, _, err := series.Open("testdata/"+file, nil, o)
		if err != nil || !floats.EqualApprox(s.Returns, want, 1e-9) {
			t.Errorf("%s: got %v, %v", file, s.Returns, err)
		}
		if (s.Dates == nil) != (file == "log-returns-bare.txt") {
			t.Errorf("%s: dates are %v", file, s.Dates)
		}
	}
}

func TestFilesThatAreRefused(t *testing.T) {
	for file, parts := range map[string][]string{
		"refuse-negative-price.csv":   {"line 32", "-37.63"},
		"refuse-conflicting-date.csv": {"2021-02-01", "line 21", "line 22"},
		"refuse-two-tickers.csv":      {"ABC", "XYZ", "--column"},
		"simple-returns-percent.csv":  {"--values simple"},
		"":                            {"folder"},
	} {
		t.Run(file, func(t *testing.T) {
			_, _, err := series.Open("testdata/"+file, nil, options{})
			wantError(t, err, append(parts, "testdata/"+file)...)
		})
	}
	if _, _, err := series.Open("testdata/absent.csv", nil, options{}); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("absent file: %v", err)
	}
	_, _, err := series.Open("builtin:ftse", nil, options{})
	wantError(t, err, "builtin:djia")
	_, _, err = series.Open("-", nil, options{})
	wantError(t, err, "standard input")
}

func TestLayouts(t *testing.T) {
	up, down := math.Log(1.1), math.Log(0.9)
	for name, c := range map[string]struct {
		text string
		o    options
	}{
		"bare prices":      {text: "100\n110\n99"},
		"CR line ends":     {text: "Close\r100\r110\r99\r"},
		"midnight":         {text: "Date,Close\n2021-01-04 00:00:00-05:00,100\n2021-01-05T00:00:00Z,110\n2021-01-06 00:00:00,99\n"},
		"row numbers":      {text: "\"\",\"when\",\"x\"\n\"1\",2021-01-04,100\n\"2\",2021-01-05,110\n\"3\",2021-01-06,99\n"},
		"ticker in digits": {text: "Date,7203\n20210104,100\n20210105,110\n20210106,99\n"},
		"adjusted":         {text: "Close,Adjusted Closing Price\n200,100\n220,110\n99,99\n"},
		"unadjusted":       {text: "Close,Unadjusted Close\n100,200\n110,220\n99,99\n"},
		"position":         {"20210104,1,100\n20210105,2,110\n20210106,3,99\n", options{Column: "3"}},
		"duplicate":        {text: "20210104,100\n20210105,110\n20210105,110.0\n20210106,99\n"},
		"repeats":          {"100\n100\n110\n110\n99\n", options{DropRepeats: true}},
		"simple by name":   {text: "Simple Return\nNaN\n0.1\n-0.1\n"},
		"percent":          {"10\n-10\n", options{Values: series.SimpleReturns, Percent: true}},
		"percent twice":    {"10%\n-10%\n", options{Values: series.SimpleReturns, Percent: true}},
		"kind picks":       {"close,ret\n5,0.1\n7,-0.1\n", options{Values: series.SimpleReturns}},
	} {
		s, _, err := read(c.text, c.o)
		if err != nil || !floats.EqualApprox(s.Returns, []float64{up, down}, 1e-12) {
			t.Errorf("%s: got %v, %v", name, s.Returns, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	prices := dated("date,close", walk(100, 1))
	for name, c := range map[string]struct {
		text  string
		o     options
		parts []string
	}{
		"empty":              {"\n", options{}, []string{"empty"}},
		"decimal commas":     {"100,5\n101,25\n", options{}, []string{"line 1", "--decimal comma"}},
		"ragged":             {"date,close\n2021-01-04,999\n2021-01-05,1,001\n", options{}, []string{"line 3", "3 fields"}},
		"unnamed odd dates":  {"when,close\n06/01/2021,99\n05/01/2021,98\n", options{}, []string{"line 2", "06/01/2021"}},
		"impossible date":    {"2021-02-28,9\n2021-02-30,8\n", options{}, []string{"line 2", "2021-02-30"}},
		"out of order":       {"20210104,9\n20120105,8\n20210106,9\n20210107,9\n", options{}, []string{"2012-01-05", "line 2"}},
		"bad first number":   {"0.0l\n0.02\n-0.01\n", options{}, []string{"line 1", "not a number"}},
		"infinity":           {"inf\n0.02\n-0.01\n", options{}, []string{"line 1", "inf"}},
		"overflow":           {"0.01\n1e999\n", options{}, []string{"line 2"}},
		"some signs":         {"1%\n-0.01\n", options{}, []string{"line 1", "line 2", "%"}},
		"one price":          {"close\n100\n", options{}, []string{"needs two"}},
		"zero price":         {"close\n100\n0\n", options{}, []string{"line 3", "not positive"}},
		"bad unnamed price":  {dated("date,x", append(walk(100, 1), -3)), options{}, []string{"line 202", "-3"}},
		"total loss":         {"0.5\n-1.2\n", options{Values: series.SimpleReturns}, []string{"line 2", "--percent"}},
		"percent as decimal": {dated("date,log_return", noise(0, 0.5)), options{}, []string{"--percent"}},
		"percent by name":    {dated("date,return (%)", noise(0, 0.05)), options{}, []string{"--percent"}},
		"basis points":       {dated("date,x", noise(0, 100)), options{Percent: true}, []string{"basis points"}},
		"gross returns":      {dated("date,x", noise(1, 0.01)), options{}, []string{"--values", "gross"}},
		"gross as returns":   {dated("date,return", noise(1, 0.01)), options{}, []string{"gross"}},
		"a few gains":        {"0.01\n0.012\n0.011\n", options{}, []string{"--values"}},
		"cumulative":         {dated("date,x", walk(0, 0.01)), options{}, []string{"cumulative"}},
		"log prices":         {dated("date,log_price", walk(5, 0.01)), options{}, []string{"--values"}},
		"prices as returns":  {prices, options{Values: series.LogReturns}, []string{"--values prices"}},
		"percent prices":     {prices, options{Percent: true}, []string{"--percent"}},
		"unknown column":     {prices, options{Column: "open"}, []string{"open", "close", "--column"}},
		"date as column":     {prices, options{Column: "DATE"}, []string{"holds the dates"}},
		"twin columns":       {"a,A\n1,2\n", options{Column: "a"}, []string{"position"}},
		"unknown values":     {prices, options{Values: 9}, []string{"--values"}},
		"only repeats":       {"5\n5\n", options{DropRepeats: true}, []string{"constant"}},
		"empty window":       {prices, options{From: "2002"}, []string{"--from 2002", "2001-01-02 to 2001-10-05"}},
		"reversed window":    {prices, options{From: "2001-03", To: "2001-02"}, []string{"before it starts", "2001-10-05"}},
		"bad window":         {prices, options{To: "2001-13"}, []string{"--to", "2001-13"}},
		"undated window":     {"5\n6\n", options{From: "2001"}, []string{"no dates"}},
	} {
		t.Run(name, func(t *testing.T) {
			_, _, err := read(c.text, c.o)
			wantError(t, err, c.parts...)
		})
	}
}

func TestWarnings(t *testing.T) {
	split, filled := walk(100, 1), walk(100, 1)
	floats.Scale(0.5, split[100:])
	for i := 10; i < len(filled); i += 25 {
		filled[i] = filled[i-1]
	}
	for want, c := range map[string]struct {
		text string
		o    options
	}{
		"--values simple":     {dated("date,ret", noise(0, 0.01)), options{}},
		"give --percent":      {dated("date,x", noise(0, 1)), options{Values: series.LogReturns}},
		"very large":          {dated("date,log_return", noise(0, 0.19)), options{}},
		"leave out --percent": {dated("date,log_return", noise(0, 0.01)), options{Percent: true}},
		"like prices":         {dated("date,close", noise(1, 0.01)), options{}},
		"line 102":            {dated("date,close", split), options{}},
		"--drop-repeats":      {dated("date,close", filled), options{}},
		"oldest first":        {"t,close\n2,100\n1,101\n", options{}},
		"pandas":              {"0\n0.01\n-0.01\n", options{Values: series.LogReturns}},
	} {
		_, reading, err := read(c.text, c.o)
		if err != nil || len(reading.Warnings) != 1 || !strings.Contains(reading.Warnings[0], want) {
			t.Errorf("got %q, %v; want one warning with %q", reading.Warnings, err, want)
		}
	}
}

func TestReadingIsOneLine(t *testing.T) {
	text := "Date,Close\n2021-01-08,99\n2021-01-07,NA\n2021-01-06,98\n2021-01-05,98\n2021-01-04,97\n2021-01-04,97\n"
	_, reading, err := series.Open("-", strings.NewReader(text), options{DropRepeats: true})
	want := `standard input: 2 returns, 2021-01-05 to 2021-01-08, from prices in column "Close"; ` +
		"the file is newest first; 1 missing value dropped; 1 duplicate row dropped; 1 repeat dropped"
	if err != nil || reading.String() != want {
		t.Errorf("got %q, %v\nwant %q", reading, err, want)
	}
}

func TestCheckEstimable(t *testing.T) {
	growth := make([]float64, 50)
	for i := range growth {
		growth[i] = 100 * math.Pow(1.001, float64(i))
	}
	steady, _, err := read(dated("date,close", growth), options{})
	if err != nil {
		t.Fatal(err)
	}
	wantError(t, steady.CheckEstimable(), "constant")
	wantError(t, series.Series{Returns: make([]float64, 30)}.CheckEstimable(), "constant")
	wantError(t, series.Series{Returns: noise(0, 0.01)[:19]}.CheckEstimable(), "19", "20")
	wantError(t, series.Series{Returns: append(noise(0, 0.01), math.NaN())}.CheckEstimable(), "finite")
	if err := (series.Series{Returns: noise(0, 1e-6)[:20]}).CheckEstimable(); err != nil {
		t.Error(err)
	}
}

func TestSimulatedFilesReadAtAnySize(t *testing.T) {
	testenv.Property(t, 100, func(t *rapid.T) {
		want := rapid.SliceOfN(rapid.Float64Range(-1e3, 1e3), 1, 60).Draw(t, "returns")
		text := "date,log_return,volatility,intensity,jumps,return_jump,variance_jump\n"
		for i, r := range want {
			text += fmt.Sprintf("%s,%v,0.2,3,0,0,0\n", day(i).Format(time.DateOnly), r)
		}
		if s, _, err := read(text, options{}); err != nil || !slices.Equal(s.Returns, want) {
			t.Fatalf("got %v, %v", s.Returns, err)
		}
	})
}

func TestSpellingDoesNotChangeTheSeries(t *testing.T) {
	testenv.Property(t, 100, func(t *rapid.T) {
		pick := func(choices ...string) string { return rapid.SampledFrom(choices).Draw(t, "spelling") }
		want := rapid.SliceOfN(rapid.Float64Range(-0.05, 0.05), 1, 40).Draw(t, "returns")
		layout, format := pick(time.DateOnly, "20060102"), pick("%s,%v", `"%s","%v"`, " %s , %v ")
		price := 500.0
		lines := []string{fmt.Sprintf(format, day(0).Format(layout), price)}
		var dates []time.Time
		for i, r := range want {
			if mark := pick("skip", "", ".", "NA", "null"); mark != "skip" {
				lines = append(lines, fmt.Sprintf(format, day(2*i+1).Format(layout), mark))
			}
			price *= math.Exp(r)
			dates = append(dates, day(2*i+2))
			lines = append(lines, fmt.Sprintf(format, day(2*i+2).Format(layout), price))
		}
		if rapid.Bool().Draw(t, "newest first") {
			slices.Reverse(lines)
		}
		lines = slices.Insert(lines, 0, pick("", "Date,Close", "DATE,XYZ"))
		s, _, err := read(pick("", "\ufeff")+strings.Join(lines, pick("\n", "\r\n")), options{})
		if err != nil || !floats.EqualApprox(s.Returns, want, 1e-12) || !slices.Equal(s.Dates, dates) {
			t.Fatalf("got %v, %v", s, err)
		}
	})
}

func TestAnyInputGivesAnErrorOrASoundSeries(t *testing.T) {
	cell := rapid.SampledFrom([]string{
		"", "date", "close", "ret", "2021-01-04", "2021-01-05", "20210106", "0", "1", "-1", "0.01", "5%", "1e308", "1e-320", "NA", `"`, "\xff",
	})
	testenv.Property(t, 100, func(t *rapid.T) {
		width := rapid.IntRange(1, 3).Draw(t, "width")
		var text string
		for _, cells := range rapid.SliceOfN(rapid.SliceOfN(cell, width, width), 0, 4).Draw(t, "rows") {
			text += strings.Join(cells, ",") + "\n"
		}
		s, _, err := read(text, options{
			Values:      series.Values(rapid.IntRange(0, 3).Draw(t, "values")),
			Column:      rapid.SampledFrom([]string{"", "1", "2", "close"}).Draw(t, "column"),
			Percent:     rapid.Bool().Draw(t, "percent"),
			DropRepeats: rapid.Bool().Draw(t, "drop"),
		})
		if err != nil {
			return
		}
		infinite := slices.ContainsFunc(s.Returns, func(r float64) bool { return math.IsNaN(r) || math.IsInf(r, 0) })
		if len(s.Returns) == 0 || infinite || s.Dates != nil && len(s.Dates) != len(s.Returns) || !slices.IsSortedFunc(s.Dates, time.Time.Compare) {
			t.Fatalf("got %v", s)
		}
	})
}
