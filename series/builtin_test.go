package series_test

import (
	"math"
	"os"
	"os/exec"
	"slices"
	"testing"
	"time"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/series"
)

func djia(t *testing.T, from, to string) series.Series {
	t.Helper()
	s, reading, err := series.Open("builtin:djia", nil, options{From: from, To: to})
	if err != nil || len(reading.Warnings) > 0 {
		t.Fatal(err, reading.Warnings)
	}
	return s
}

func TestWindowsIncludeTheirEnds(t *testing.T) {
	for _, c := range []struct {
		from, to, first, last string
		n                     int
	}{
		{"", "", "1980-01-03", "2012-12-31", 8324},
		{"1987", "1987", "1987-01-02", "1987-12-31", 253},
		{"1987-10", "1987-10", "1987-10-01", "1987-10-30", 22},
		{"2001-09-10", "2001-09-17", "2001-09-10", "2001-09-17", 2},
	} {
		s := djia(t, c.from, c.to)
		first, last := s.Dates[0].Format(time.DateOnly), s.Dates[len(s.Dates)-1].Format(time.DateOnly)
		if first != c.first || last != c.last || len(s.Returns) != c.n {
			t.Errorf("got %d returns from %s to %s, want %+v", len(s.Returns), first, last, c)
		}
	}
}

func TestBlackMonday(t *testing.T) {
	s := djia(t, "1987-10-19", "1987-10-19")
	if fall := -math.Expm1(s.Returns[0]); len(s.Returns) != 1 || !testenv.Near(fall, 0.2261, 5e-5) {
		t.Errorf("got %v, want one fall of 22.61%%", s.Returns)
	}
}

func TestDJIAHasTheTradingDaysOfAnotherIndex(t *testing.T) {
	sp500, _, err := series.Open(testenv.Shared(t, "data", "sp500.csv"), nil, options{From: "1980-01-03", To: "2012"})
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(djia(t, "", "").Dates, sp500.Dates) {
		t.Error("the DJIA and the S&P 500 have different trading days")
	}
}

func TestDJIAIsWhatItsScriptWrites(t *testing.T) {
	want, err := exec.CommandContext(t.Context(), testenv.RPackage(t, "AER"), "builtin/djia.R").Output()
	if err != nil {
		t.Fatal(err)
	}
	if got, err := os.ReadFile("builtin/djia.csv"); err != nil || !slices.Equal(got, want) {
		t.Errorf("builtin/djia.csv is not the output of builtin/djia.R (%v)", err)
	}
}
