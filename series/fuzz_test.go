package series_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/series"
)

func FuzzRead(f *testing.F) {
	for _, text := range exports {
		f.Add(fill(text), uint8(0))
	}
	f.Add("Date,\x1b[2JClose\u202e\n2021-01-04,5\n2021-01-05,\a6\n", uint8(1))
	f.Add(workbook("Date", 14, false, "ABC"), uint8(0))
	f.Add("a b\n1 2\n\n# c\n,0\n", uint8(128))
	f.Add("1,5\n-2,5\n", uint8(30))
	f.Fuzz(func(t *testing.T, text string, flags uint8) {
		s, reading, err := read(text, options{
			Values: series.Values(flags % 4), DateOrder: series.DateOrder(flags / 4 % 4), Decimal: series.DecimalMark(flags / 16 % 3), Column: []string{"", "2"}[flags/128],
		})
		said := reading.String() + strings.Join(reading.Warnings, "")
		if err != nil {
			said = err.Error()
		}
		if strings.ContainsFunc(said, unicode.IsControl) || !utf8.ValidString(said) {
			t.Errorf("%q is not safe to print", said)
		}
		infinite := slices.ContainsFunc(s.Returns, func(r float64) bool { return math.IsNaN(r) || math.IsInf(r, 0) })
		if err == nil && (len(s.Returns) == 0 || infinite || s.Dates != nil && len(s.Dates) != len(s.Returns) || !slices.IsSortedFunc(s.Dates, time.Time.Compare)) {
			t.Errorf("got %v", s)
		}
	})
}

// Bytes changed at random seldom make a new layout; cells drawn at random do.
func TestRandomLayoutsDoNotPanic(t *testing.T) {
	cell := rapid.SampledFrom([]string{
		"", "Date", "Close", "Year", "Month", "Ticker", "Total", "a b", "#", "# x", "---", "0", "1", "2", "1,5", "1.234", "44285", "2021-01-04", "5/1/21", "Jan 6", "2021", "16:00", "NA", `"`,
	})
	testenv.Property(t, 2000, func(t *rapid.T) {
		separator := rapid.SampledFrom([]string{",", ";", " ", "\t"}).Draw(t, "separator")
		var text string
		for _, cells := range rapid.SliceOfN(rapid.SliceOfN(cell, 1, 4), 1, 6).Draw(t, "rows") {
			text += strings.Join(cells, separator) + "\n"
		}
		names, err := series.Columns("-", strings.NewReader(text), options{})
		if (err == nil) != (len(names) > 0) {
			t.Fatalf("%q: got %q, %v", text, names, err)
		}
		for _, name := range names {
			if s, _, err := read(text, options{Column: name}); err == nil && len(s.Returns) == 0 || err != nil && strings.Contains(err.Error(), "there is no column") {
				t.Fatalf("%q, column %q: got %v, %v", text, name, s, err)
			}
		}
	})
}
