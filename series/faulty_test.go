package series_test

import (
	"encoding/json"
	"flag"
	"os"
	"strings"
	"testing"
	"unicode/utf8"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/series"
)

func optionsOf(arguments []string) options {
	var o options
	flags := flag.NewFlagSet("", flag.PanicOnError)
	flags.StringVar(&o.Column, "column", "", "")
	flags.StringVar(&o.To, "to", "", "")
	flags.StringVar(&o.Missing, "missing", "", "")
	flags.StringVar(&o.Where, "where", "", "")
	flags.BoolVar(&o.Percent, "percent", false, "")
	flags.Float64Var(&o.PeriodsPerYear, "periods-per-year", 0, "")
	values := flags.String("values", "", "")
	testenv.Must(0, flags.Parse(arguments))
	o.Values = map[string]series.Values{"log": series.LogReturns, "simple": series.SimpleReturns}[*values]
	return o
}

// said is all that a user is told.
func said(reading series.Reading, err error) string {
	if err != nil {
		return err.Error()
	}
	return reading.String() + "\n" + strings.Join(reading.Warnings, "\n")
}

func wantSaid(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q lacks %q", text, part)
		}
	}
}

func TestFaultyFiles(t *testing.T) {
	var cases []struct {
		File, First, Last string
		Flags, Says       []string
		N                 int
		Sum               float64
		Refused           bool
	}
	testenv.Must(0, json.Unmarshal(testenv.Must(os.ReadFile("testdata/faulty/expected.json")), &cases))
	if len(cases) == 0 {
		t.Fatal("no cases")
	}
	for _, c := range cases {
		text := string(testenv.Must(os.ReadFile("testdata/faulty/" + c.File)))
		check := func(t *testing.T) {
			s, reading, err := read(text, optionsOf(c.Flags))
			if (err != nil) != c.Refused {
				t.Fatalf("%v: %s", c.Flags, said(reading, err))
			}
			wantSaid(t, said(reading, err), c.Says...)
			n := len(s.Returns)
			if c.N > 0 && (n != c.N || s.Label(0) != c.First || s.Label(n-1) != c.Last || !testenv.Near(floats.Sum(s.Returns), c.Sum, 1e-9)) {
				t.Errorf("got %v, with a sum of %v", reading, floats.Sum(s.Returns))
			}
		}
		t.Run(c.File, check)
		if strings.HasSuffix(c.File, ".csv") && utf8.ValidString(text) && !strings.Contains(text, ";") {
			text = asWorkbook(text)
			t.Run(c.File+" as a workbook", check)
		}
	}
}
