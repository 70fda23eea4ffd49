package series_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/jumpvol/jumpvol/series"
)

func FuzzRead(f *testing.F) {
	for _, text := range exports {
		f.Add(fill(text), uint8(0))
	}
	f.Add("Date,\x1b[2JClose\u202e\n2021-01-04,5\n2021-01-05,\a6\n", uint8(1))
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
