package report

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/scoring"
)

// scoresOf has a baseline that scores 0, a worse one, and runs whose daily scores swing about the given means.
func scoresOf(days int, period Period, means ...float64) Scores {
	forecaster := func(name string, isBaseline bool, mean, swing float64) Forecaster {
		f := Forecaster{Name: name, IsBaseline: isBaseline}
		for t := range days {
			day := scoring.Day{LogDensity: mean + swing*math.Sin(2*math.Pi*float64(t)/100), Tail: 0.5}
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
	return NewScores(Window{N: days, Days: 1, Side: forecast.Long, First: "1", Last: "2", Period: period}, all)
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

func TestAVerdictOpensWithTheRisksAndNamesEachFault(t *testing.T) {
	// No day of these is ever exceeded.
	s := scoresOf(1000, day, 1)
	if !strings.HasPrefix(s.Verdict, "The VaR and ES of a fail: the 95% VaR was exceeded 0 times where 50.0 are due (p < 0.001); the tail's losses were fewer") || s.Models[0].Passes {
		t.Errorf("got %q", s.Verdict)
	}
	tails := make([]float64, 1000)
	for i := range tails {
		tails[i] = float64(i*617%1000)/1000 + 0.0005
	}
	if r := newRecord(tails[:300], "1", "", Span{week, 1}); !r.Passes() || len(r.Faults()) > 0 {
		t.Errorf("even tails have %q", r.Verdict())
	}
	slices.SortFunc(tails, func(a, b float64) int { return cmp.Compare(b, a) })
	if verdict := newRecord(tails, "1", "", Span{day, 1}).Verdict(); !strings.Contains(verdict, "came just before") || !strings.Contains(verdict, "traffic light is red, with 10") {
		t.Errorf("got %q", verdict)
	}
}
