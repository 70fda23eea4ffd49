package series_test

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestSpacingWarnings(t *testing.T) {
	every := func(months, days int) func(int) time.Time {
		return func(i int) time.Time { return day(0).AddDate(0, i*months, i*days) }
	}
	for _, c := range []struct {
		date    func(int) time.Time
		periods float64
		want    string
	}{
		{day, 0, ""},
		{every(0, 1), 365, ""},
		{every(0, 7), 52, ""},
		{every(1, 0), 12, ""},
		{every(12, 0), 1, ""},
		{every(1, 0), 0, ""},
		{every(0, 1), 252, "365 returns in a year"},
		{every(0, 7), 252, "52 returns in a year"},
		{day, 12, "252 returns in a year"},
		{func(i int) time.Time { return day(i + 20*(i/150)) }, 0, "1 long gap, the longest of 31 days"},
		{func(i int) time.Time { return day(i).AddDate(0, 0, -1) }, 0, "time zone"},
	} {
		text := "date,close\n"
		for i, price := range walk(100, 1) {
			text += fmt.Sprintf("%s,%v\n", c.date(i).Format(time.DateOnly), price)
		}
		_, reading, err := read(text, options{PeriodsPerYear: c.periods})
		if err != nil || len(reading.Warnings) != min(1, len(c.want)) || !strings.Contains(strings.Join(reading.Warnings, ""), c.want) {
			t.Errorf("got %q, %v; want %q", reading.Warnings, err, c.want)
		}
	}
}
