package series_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/series"
)

const week = `Date,High,Low,Close,My X,RV
2021-01-04,101,99,100,1,1e-4
2021-01-05,102,100,101,2,2e-4
2021-01-06,,,,3,
2021-01-07,101,101,101,4,0
2021-01-08,103,100,102,5,NA
2021-01-11,103,100,101,6,1e-4
`

func saved(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "other.csv")
	testenv.Must(0, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func sameValues(got, want []float64) bool {
	return slices.EqualFunc(got, want, func(g, w float64) bool { return math.IsNaN(w) && math.IsNaN(g) || testenv.Near(g, w, 1e-12) })
}

func TestParseItems(t *testing.T) {
	got := testenv.Must(series.ParseItems(" My X , v = LOG( lag(Vol (m)) ),my x,v=lag(log(vol (m)))"))
	if want := []series.Item{{Name: "My X", Expression: "My X"}, {Name: "v", Expression: "log(lag(Vol (m)))"}}; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
	for list, says := range map[string]string{"log(X)": "x=log(X)", "a=X,A=Y": "both X and Y", "a=lag(X,2)": "lag(lag(", "a=log()": "no column"} {
		_, err := series.ParseItems(list)
		wantSaid(t, fmt.Sprint(err), says)
	}
}

func TestColumnsBeside(t *testing.T) {
	const german = "Datum;V\n11.01.2021;6,5\n08.01.2021;5,5\n07.01.2021;4,5\n05.01.2021;2,5\n04.01.2021;1,5\n31.12.2020;0,5\n30.12.2020;bad\n"
	nan := math.NaN()
	parkinson := func(high, low float64) float64 { return math.Pow(math.Log(high/low), 2) / (4 * math.Ln2) }
	ranges := []float64{parkinson(102, 100), nan, parkinson(103, 100), parkinson(103, 100)}
	headed := func(header string) string { return strings.Replace(week, "High,Low,Close", header, 1) }
	for i, c := range []struct {
		text          string
		o             options
		values, ahead []float64
	}{
		{week, options{Regressors: "my x"}, []float64{2, 4, 5, 6}, nil},
		{week, options{Regressors: "x=lag(My X)"}, []float64{1, 2, 4, 5}, []float64{6}},
		{week, options{Regressors: "x=lag(My X)", DropRepeats: true}, []float64{1, 2, 5}, []float64{6}},
		{week, options{Regressors: "x=lag(log(lag(My X)))", From: "2021-01-08", To: "2021-01-08"}, []float64{math.Log(2)}, []float64{math.Log(4), math.Log(5)}},
		{strings.Replace(week, ",6,", ",bad,", 1), options{Regressors: "x=lag(My X)"}, []float64{1, 2, 4, 5}, nil},
		{week, options{Regressors: "v=lag(lag(V))", With: saved(t, german), Decimal: series.DecimalPoint}, []float64{0.5, 1.5, 2.5, 4.5}, []float64{5.5, 6.5}},
		{week, options{Regressors: "V", With: saved(t, asWorkbook("Date,V\n2021-01-08,-55\n2021-01-11,7\n")), From: "2021-01-08"}, []float64{-55, 7}, nil},
		{"Date,Symbol,Close\n2021-01-04,A,10\n2021-01-05,A,11\n2021-01-04,B,5\n", options{Where: "Symbol=A", Regressors: "V", With: saved(t, german)}, []float64{2.5}, nil},
		{"Close,X\n100,7\n101,3\n102,9\n", options{Regressors: "x=lag(X)"}, []float64{7, 3}, []float64{9}},
		{week, options{Realized: "rv"}, []float64{2e-4, nan, nan, 1e-4}, nil},
		{week, options{Realized: "range"}, ranges, nil},
		{headed("PX_HIGH,PX_LOW,PX_LAST"), options{Realized: "range"}, ranges, nil},
		{headed("2. high,3. low,4. close"), options{Realized: "range"}, ranges, nil},
		{headed("ASKHI,BIDLO,PRC"), options{Column: "PRC", Realized: "range"}, ranges, nil},
		{headed("LOW.High,LOW.Low,LOW.Close"), options{Realized: "range"}, ranges, nil},
		{"Price,Close,Close,High,High,Low,Low\nTicker,A,B,A,B,A,B\nDate,,,,,,\n2021-01-04,9,100,9,101,8,99\n2021-01-05,8,101,9,102,7,100\n", options{Column: "B", Realized: "range"}, ranges[:1], nil},
	} {
		s, _, err := read(c.text, c.o)
		if err != nil || !sameValues(s.Columns[0].Values, c.values) || !sameValues(s.Columns[0].Ahead, c.ahead) {
			t.Errorf("case %d: got %v, %v", i, s.Columns, err)
		}
	}
}

func TestFaultsBeside(t *testing.T) {
	changed := func(from, to string) string { return strings.Replace(week, from, to, 1) }
	short := saved(t, "Date,V\n2021-01-05,1\n2021-01-07,\n")
	for _, c := range []struct {
		text    string
		o       options
		refused bool
		says    string
	}{
		{week, options{Regressors: "V", With: short}, true, `"V" on 2021-01-07 (line 3 of ` + short},
		{week, options{Regressors: "V", With: short, From: "2021-01-08"}, true, "has no such date"},
		{week, options{Regressors: "V", With: short + "\n" + saved(t, "Date,V\n2021-01-05,1\n")}, true, "both"},
		{week, options{Regressors: "V", With: saved(t, "V\n1\n2\n")}, true, "has no dates"},
		{week, options{Regressors: "V", With: saved(t, "Date,V\n2021-01-05,1\n2021-01-05,2\n")}, true, "two values"},
		{week, options{Regressors: "Z"}, true, `"My X"`},
		{week, options{Regressors: "x=lag(lag(My X))"}, true, "--from 2021-01-07"},
		{changed("101,2,", "bad,2,"), options{Regressors: "x=lag(lag(My X))", From: "2021-01-08"}, true, "line 3"},
		{week, options{Regressors: "x=log(RV)"}, true, "(line 5) is 0"},
		{changed(",5,", ",five,"), options{Regressors: "My X"}, true, "line 6"},
		{week, options{Regressors: "RV=lag(RV)", Realized: "RV"}, true, "another name"},
		{changed("2e-4", "-2e-4"), options{Realized: "RV"}, true, "(line 3) is -2e-4"},
		{changed("102,100,101", "99,100,101"), options{Realized: "range"}, true, "(line 3) is below its low"},
		{changed("High", "52 Week High"), options{Realized: "range"}, true, "no columns High and Low"},
		{week, options{Realized: "RV", From: "2021-01-07", To: "2021-01-08"}, true, "every value"},
		{week, options{Realized: "RV", From: "2021-01-07"}, false, "2 of the 3 days"},
		{week, options{With: short}, false, "no column of --with"},
		{week, options{Regressors: "High", From: "2021-01-08"}, false, "constant"},
		{dated("Date,Close", walk(100, 0.01)), options{Regressors: "Close"}, false, "own price"},
		{dated("Date,log_return", noise(0, 0.01)), options{Regressors: "log_return"}, false, "own return"},
	} {
		_, reading, err := read(c.text, c.o)
		if (err != nil) != c.refused {
			t.Errorf("%+v: %s", c.o, said(reading, err))
		}
		wantSaid(t, said(reading, err), c.says)
	}
	if _, reading, err := read(dated("Date,Close", walk(100, 0.01)), options{Regressors: "x=lag(Close)"}); err != nil || len(reading.Warnings) > 0 {
		t.Error(said(reading, err))
	}
}

func TestRealizedUnits(t *testing.T) {
	s, _, err := series.Open(testenv.Shared(t, "data", "spy-realized.csv"), nil, options{Realized: "RV5"})
	testenv.Must(0, err)
	for name, unit := range map[string][2]float64{
		"a variance in percent squared,": {1e4, 1}, "an annualised variance,": {252, 1}, "an annualised variance in percent squared,": {252e4, 1},
		"a volatility,": {1, 0.5}, "a volatility in percent,": {1e4, 0.5}, "an annualised volatility,": {252, 0.5},
		"an annualised volatility in percent,": {252e4, 0.5}, "a log,": {},
	} {
		var text strings.Builder
		text.WriteString("Date,log_return,RV\n")
		for i, v := range s.Columns[0].Values {
			value := math.Pow(unit[0]*v, unit[1])
			if unit[0] == 0 {
				value = math.Log(v)
			}
			fmt.Fprintf(&text, "%s,%v,%v\n", s.Label(i), s.Returns[i], value)
		}
		for _, to := range []string{"", "2014-01-10"} {
			_, _, err := read(text.String(), options{Realized: "RV", To: to})
			wantSaid(t, fmt.Sprint(err), "looks like "+name, "line ")
		}
	}
}

// Each stretch is a file of its own, so that no other rows can vouch for it.
func TestSoundRealizedMeasuresPass(t *testing.T) {
	for file, realized := range map[string]string{"spy-realized.csv": "RV5", "sp500-ohlc.csv": "range", "tsla.csv": "range"} {
		lines := slices.Collect(strings.Lines(string(testenv.Must(os.ReadFile(testenv.Shared(t, "data", file))))))
		for _, days := range []int{20, 60, 250} {
			for i := 1; i+days < len(lines); i += days {
				_, reading, err := read(lines[0]+strings.Join(lines[i:i+days+1], ""), options{Realized: realized})
				if text := said(reading, err); err != nil || strings.Contains(text, "typical") {
					t.Errorf("%s from line %d: %s", file, i+1, text)
				}
			}
		}
	}
}

func TestReadFuture(t *testing.T) {
	const list = "a=lag(lag(My X)),b=log(My X)"
	s, _, err := read(week, options{Regressors: list, From: "2021-01-08"})
	testenv.Must(0, err)
	items := testenv.Must(series.ParseItems(list))
	ask := func(text string, items []series.Item, periods int) ([]series.Column, error) {
		f := series.Future{Items: items, Last: time.Date(2021, 1, 11, 0, 0, 0, 0, time.UTC), Columns: s.Columns, Periods: periods}
		if text != "" {
			f.File = "-"
		}
		return series.ReadFuture(f, strings.NewReader(text), options{})
	}
	for _, text := range []string{"My X\n7\n8\n9\n", "my x,Y\n7,0\n8,1\n9,0\n", "Date,My X\n2021-01-14,9\n2021-01-13,8\n2021-01-12,7\n2021-01-11,6\n"} {
		got, err := ask(text, items, 3)
		if err != nil || !sameValues(got[0].Values, []float64{5, 6, 7}) || !sameValues(got[1].Values, []float64{math.Log(7), math.Log(8), math.Log(9)}) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	if got, err := ask("", items[:1], 2); err != nil || !sameValues(got[0].Values, []float64{5, 6}) {
		t.Errorf("with no file: got %v, %v", got, err)
	}
	for text, says := range map[string][]string{
		"":                          {"a lacks period 3", "b lacks periods 1 to 3"},
		"My X\n7\n":                 {"b lacks periods 2 to 3"},
		"My X\n7\nNA\n9\n":          {"line 3"},
		"My X\n7\n\n9\n10\n":        {"line 3"},
		"Y\n7\n8\n9\n":              {`no column "My X"`},
		"Date,My X\n2021-06-01,7\n": {"no row for Tuesday 2021-01-12"},
	} {
		_, err := ask(text, items, 3)
		wantSaid(t, fmt.Sprint(err), says...)
	}
}
