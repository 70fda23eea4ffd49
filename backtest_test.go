package jumpvol_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

func learnQuickly(t *testing.T, data jumpvol.Data, m jumpvol.Model) *jumpvol.Run {
	t.Helper()
	return anyway(jumpvol.Learn(t.Context(), data, m, jumpvol.LearnOptions{Particles: 40}))
}

func backtest(t *testing.T, from, to string, runs ...*jumpvol.Run) *jumpvol.BacktestResult {
	t.Helper()
	return testenv.Must(jumpvol.Backtest(t.Context(), runs, jumpvol.BacktestOptions{From: from, To: to}))
}

func TestABacktestScoresTheRunsOwnForecastsAndNoLaterDay(t *testing.T) {
	const from, to = "1987-06", "1987-08"
	data := djia("1987-03", "1987-10")
	whole := learnQuickly(t, data, quick)
	result := backtest(t, from, to, whole)
	want, days := 0.0, 0
	for i, day := range whole.Track() {
		if month := data.Dates[i].Month(); month >= 6 && month <= 8 {
			want, days = want+day.LogPredictive, days+1
		}
	}
	if result.N != days || len(result.Models) != 4 || !testenv.Near(result.Models[0].LogScore, want, 1e-9) {
		t.Fatalf("got %d days and %+v, want %d days and a first score of %v", result.N, result.Models, days, want)
	}
	beforeTheCrash := backtest(t, from, "", learnQuickly(t, djia("1987-03", to), quick))
	var got, wanted strings.Builder
	testenv.Must(0, errors.Join(beforeTheCrash.WriteCSV(&got), result.WriteCSV(&wanted)))
	if got.String() != wanted.String() {
		t.Errorf("later days change the backtest:\n%s\n%s", beforeTheCrash, result)
	}

	// Beside a run that starts later, the first run and the baselines score as before.
	later := learnQuickly(t, djia("1987-04", "1987-09"), quick)
	both := backtest(t, from, to, later, whole)
	for i, alone := range result.Models {
		if both.Models[i+1].LogScore != alone.LogScore {
			t.Errorf("%s scores %v alone and %v beside another run", alone.Name, alone.LogScore, both.Models[i+1].LogScore)
		}
	}
	if got := backtest(t, from, "", whole, later).N; got != len(djia(from, "1987-09").Returns) {
		t.Errorf("runs that end apart are scored on %d days", got)
	}

	changed, gapped := djia("1987-03", "1987-07"), djia("1987-03", "1987-07")
	changed.Returns[90] += 0.001
	gapped.Returns, gapped.Dates = slices.Delete(gapped.Returns, 90, 91), slices.Delete(gapped.Dates, 90, 91)
	day := data.Dates[90].Format("2006-01-02")
	refusals := []struct {
		phrase, from string
		runs         []*jumpvol.Run
	}{
		{"differ in the return of " + day, from, []*jumpvol.Run{whole, learnQuickly(t, changed, nothingFree)}},
		{"run 2 has a return on " + day + " and run 1 has none", from, []*jumpvol.Run{learnQuickly(t, gapped, nothingFree), whole}},
		{"run 1 has a return on 1987-03-31 and run 2 has none", "1987-03-31", []*jumpvol.Run{whole, later}},
		{"has dates", "", []*jumpvol.Run{whole, learnQuickly(t, jumpvol.Data{Returns: data.Returns[:30]}, nothingFree)}},
		{"named twice", "", []*jumpvol.Run{whole, whole}},
		{"is empty", "", []*jumpvol.Run{nil}},
		{"given none", "", nil},
	}
	for _, r := range refusals {
		_, err := jumpvol.Backtest(t.Context(), r.runs, jumpvol.BacktestOptions{From: r.from})
		wantInputError(t, err, r.phrase)
	}
}

func TestOnGARCHDataABaselineWins(t *testing.T) {
	var data jumpvol.Data
	random, variance := rng.New(1), 1e-4
	for range 1200 {
		y := math.Sqrt(variance) * random.NormFloat64()
		data.Returns = append(data.Returns, y)
		variance = 2e-5 + 0.4*y*y + 0.4*variance
	}
	// Fixed values keep the run quick. These give the series' own mean variance.
	m := jumpvol.Model{Name: "logsv", Fixed: map[string]float64{"mu": -0.28, "phi": 0.8, "sigma": 0.45}}
	result := backtest(t, "", "", learnQuickly(t, data, m))
	if result.N != 700 || !(result.Models[0].Difference < 0) || !strings.Contains(result.Verdict, fmt.Sprint(". The winner is ", result.BestBaseline)) {
		t.Errorf("got\n%s", result)
	}
}
