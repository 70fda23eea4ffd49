package report

import (
	"math"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/scoring"
	"github.com/jumpvol/jumpvol/series"
)

// scoresOf has a baseline that scores 0, a worse one, and runs whose daily scores swing about the given means.
func scoresOf(days int, period Period, means ...float64) Scores {
	forecaster := func(name string, isBaseline bool, mean, swing float64) Forecaster {
		f := Forecaster{Name: name, IsBaseline: isBaseline}
		for t := range days {
			day := forecast.OneDay{LogDensity: mean + swing*math.Sin(2*math.Pi*float64(t)/100), Transform: 0.5}
			for _, level := range scoring.Levels() {
				day.Risks = append(day.Risks, forecast.Risk{Level: level, ValueAtRisk: 0.02, Shortfall: 0.03})
			}
			f.Days = append(f.Days, day)
		}
		return f
	}
	var all []Forecaster
	for i, mean := range means {
		all = append(all, forecaster(string(rune('a'+i)), false, mean, 1))
	}
	all = append(all, forecaster("ewma", true, -1, 0), forecaster("garch", true, 0, 0))
	return NewScores("test", series.Series{Returns: make([]float64, days)}, "1", "2", period, all)
}

func TestTheVerdict(t *testing.T) {
	// On 400 days a mean of 0.33 has a p-value between 0.05/3 and 0.05.
	cases := []struct {
		days     int
		means    []float64
		winner   string
		decisive bool
		phrase   string
	}{
		{400, []float64{1}, "a", true, "The winner is a: the run is ahead of the best baseline, garch, by 400.0 nats, which is beyond chance (p < 0.001)."},
		{400, []float64{-1}, "garch", true, "The winner is garch: the best baseline, garch, is ahead of the run by 400.0 nats"},
		{400, []float64{0.05}, "a", false, "No clear winner: the run is ahead"},
		{400, []float64{-0.05}, "garch", false, "No clear winner: the best baseline, garch, is ahead"},
		{400, []float64{0.33}, "a", true, "beyond chance (p = 0.0"},
		{400, []float64{-1, 0.33, 0}, "b", false, "within chance for the best of 3 runs"},
		{400, []float64{-1, 1, 0.5}, "b", true, "Among the runs, b leads c by 200.0 nats"},
		{10, []float64{5}, "a", false, "No winner can be named"},
	}
	for _, c := range cases {
		if s := scoresOf(c.days, day, c.means...); s.Winner != c.winner || s.Decisive != c.decisive || !strings.Contains(s.Verdict, c.phrase) {
			t.Errorf("%+v: got %s, %v, %q", c, s.Winner, s.Decisive, s.Verdict)
		}
	}
}

func TestOnlyAYearOfDaysHasAZone(t *testing.T) {
	if zone := scoresOf(250, day, 0).Models[0].Basel.Zone; zone == nil || *zone != "green" {
		t.Errorf("250 days have the zone %v", zone)
	}
	if scoresOf(249, day, 0).Models[0].Basel.Zone != nil || scoresOf(250, week, 0).Models[0].Basel.Zone != nil {
		t.Error("249 days or 250 weeks have a zone")
	}
}
