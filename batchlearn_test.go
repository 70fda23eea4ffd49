package jumpvol_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/series"
)

// nothingFree serves the tests of files and names. With nothing free, no run ends in a check against mh.
var nothingFree = jumpvol.Model{Name: "logsv", Fixed: map[string]float64{"mu": 0, "phi": 0.9, "sigma": 0.3}}

// A nightlyDesk is a folder of returns, and a batch that learns them.
type nightlyDesk struct {
	t       *testing.T
	folder  string
	model   jumpvol.Model
	options jumpvol.BatchLearnOptions
}

func newNightlyDesk(t *testing.T, m jumpvol.Model) *nightlyDesk {
	d := &nightlyDesk{t: t, folder: t.TempDir(), model: m}
	d.options.Out, d.options.NoReport, d.options.Particles = t.TempDir(), true, 100
	return d
}

// write gives a file the Dow's first returns of a year, dated on successive days from 2021-01-01.
func (d *nightlyDesk) write(name, year string, days int) {
	text := "date,log_return\n"
	for i, r := range djia(year, year).Returns[:days] {
		text += fmt.Sprintf("%s,%v\n", time.Date(2021, 1, 1+i, 0, 0, 0, 0, time.UTC).Format(time.DateOnly), r)
	}
	d.writeText(name, text)
}

func (d *nightlyDesk) writeText(name, text string) {
	testenv.Must(0, os.WriteFile(filepath.Join(d.folder, name), []byte(text), 0o666))
}

func (d *nightlyDesk) stored(name string) string {
	return string(testenv.Must(os.ReadFile(filepath.Join(d.options.Out, name))))
}

// night runs the batch, and checks each series' outcome: "NAME ok", "NAME stale" or "NAME failed".
func (d *nightlyDesk) night(want ...string) *jumpvol.Forecasts {
	d.t.Helper()
	result, err := jumpvol.BatchLearn(d.t.Context(), []string{d.folder}, d.model, d.options)
	if result == nil {
		d.t.Fatal(err)
	}
	var got []string
	for _, s := range result.Series {
		switch {
		case s.Forecast != nil:
			got = append(got, s.Name+" ok")
		case errors.Is(s.Err, jumpvol.ErrStale):
			got = append(got, s.Name+" stale")
		default:
			got = append(got, s.Name+" failed")
		}
	}
	hasFaults := slices.ContainsFunc(want, func(outcome string) bool { return !strings.HasSuffix(outcome, " ok") })
	if !slices.Equal(got, want) || errors.Is(err, jumpvol.ErrInput) != hasFaults {
		d.t.Fatalf("got %q and the error %v, want %q\n%s", got, err, want, result)
	}
	return result
}

func TestANightlyBatchGivesTheForecastsOfItsRuns(t *testing.T) {
	d := newNightlyDesk(t, quick)
	d.options.Seed, d.options.Levels = new(uint64(7)), []float64{0.9, 0.99}
	d.write("a.csv", "1990", 30)
	d.night("a ok")
	d.write("a.csv", "1990", 32)
	d.write("b.csv", "2008", 32)
	for _, s := range d.night("a ok", "b ok").Series {
		run, err := jumpvol.Open(t.Context(), filepath.Join(d.options.Out, s.Name), jumpvol.OpenOptions{})
		if run == nil {
			t.Fatal(err)
		}
		want := testenv.Must(run.Forecast(t.Context(), jumpvol.ForecastOptions{Days: 2, Levels: d.options.Levels})).Horizons[0]
		v, low, high := want.Volatility, want.Risks[0], want.Risks[1]
		row := fmt.Sprintf(",2021-02-01,%v,%v,%v,%v,%v,%v,%v,", v.Median, v.Q025, v.Q975, low.ValueAtRisk, low.Shortfall, high.ValueAtRisk, high.Shortfall)
		if table := d.stored("forecast.csv"); !strings.Contains(table, row) || !(high.ValueAtRisk > 0) || s.Forecast.Horizons[0].Volatility != v {
			t.Errorf("%s: want %s in\n%s", s.Name, row, table)
		}
	}
}

func TestANightlyBatchNamesEachFaultyFile(t *testing.T) {
	d := newNightlyDesk(t, nothingFree)
	for _, name := range []string{"broken", "changed", "gone", "good", "late"} {
		d.write(name+".csv", "1990", 25)
	}
	d.night("broken ok", "changed ok", "gone ok", "good ok", "late ok")
	d.writeText("broken.csv", "<html>Try again later</html>")
	d.write("changed.csv", "1991", 27)
	testenv.Must(0, os.Remove(filepath.Join(d.folder, "gone.csv")))
	d.write("good.csv", "1990", 27)
	d.writeText("typo.csv", string(testenv.Must(os.ReadFile(filepath.Join(d.folder, "good.csv"))))+"2201-01-28,0.01\n")
	d.night("broken failed", "changed failed", "good ok", "late stale", "typo failed", "gone failed")
	if table := d.stored("forecast.csv"); !strings.Contains(table, ",stale,2021-01-25,,,,,,,,") || strings.Count(table, ",,,,,,,,") != 5 {
		t.Errorf("want five rows without figures, one of them stale, in\n%s", table)
	}

	// A shard knows that its series is stale from the others' files.
	d.options.Shard, d.options.Shards = 4, 6
	d.night("late stale")
	d.options.GraceDays = 1
	d.night("late stale")
	d.options.GraceDays = 2
	if warnings := d.night("late ok").Warnings(); !strings.Contains(strings.Join(warnings, "\n"), "late: it ends on 2021-01-25") {
		t.Errorf("nothing says that the series is late: %q", warnings)
	}
}

func TestANightlyBatchAcceptsACorrectionWithRewind(t *testing.T) {
	d := newNightlyDesk(t, quick)
	d.write("a.csv", "1990", 25)
	right := string(testenv.Must(os.ReadFile(filepath.Join(d.folder, "a.csv"))))
	d.writeText("a.csv", right+"2021-01-26,0.09\n")
	d.night("a ok")
	d.write("a.csv", "1990", 27)
	d.night("a failed")
	d.options.Rewind = true
	d.night("a ok")
	rewound := d.stored("forecast.csv")

	// A file that ends too soon does not cut its run short.
	track := d.stored("a/track.csv")
	d.options.Read.To = "2021-01-24"
	d.night("a failed")
	if d.stored("a/track.csv") != track {
		t.Error("the run has changed")
	}

	d.options.Read.To = ""
	d.options.Out = t.TempDir()
	d.night("a ok")
	if whole := d.stored("forecast.csv"); rewound != whole {
		t.Errorf("got\n%swant\n%s", rewound, whole)
	}
}

func TestANightlyBatchNeitherLosesNorReusesOldFigures(t *testing.T) {
	d := newNightlyDesk(t, nothingFree)
	d.write("a.csv", "1990", 25)
	d.night("a ok")
	first := d.stored("forecast.csv")
	check := func(status string) {
		t.Helper()
		if table := d.stored("forecast.csv"); !strings.Contains(table, ","+status+",") || d.stored("forecast-previous.csv") != first {
			t.Errorf("want the status %q, and the old table kept, but got\n%s", status, table)
		}
	}

	d.options.Expect = "today"
	d.night("a stale")
	check("stale")
	d.options.Expect, d.options.Read.Column = "", "mistyped"
	d.night("a failed")
	check("failed")

	d.options.Read.Column = ""
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	d.options.Note = func(string) { interrupt() }
	if _, err := jumpvol.BatchLearn(ctx, []string{d.folder}, d.model, d.options); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v, want an interruption", err)
	}
	check("not done")

	d.night("a ok")
	if again := d.stored("forecast.csv"); again != first {
		t.Errorf("got\n%swant\n%s", again, first)
	}
}

func TestANightlyBatchMixesNoModels(t *testing.T) {
	d := newNightlyDesk(t, nothingFree)
	d.write("a.csv", "1990", 25)
	d.night("a ok")
	d.write("b.csv", "1990", 25)
	other, o := d.model, d.options.LearnOptions
	other.Terms.Mean, o.Out = "constant", filepath.Join(o.Out, "b")
	data := testenv.Must(jumpvol.Read(filepath.Join(d.folder, "b.csv"), nil, series.Options{}))
	if run, err := jumpvol.Learn(t.Context(), data, other, o); run == nil {
		t.Fatal(err)
	}
	d.night("a ok", "b failed")
}

func TestASeriesKeepsItsRunWhenNamesClash(t *testing.T) {
	d := newNightlyDesk(t, nothingFree)
	d.write("a.csv", "1990", 25)
	d.night("a ok")
	d.write("a.txt", "1991", 25)
	result, err := jumpvol.BatchLearn(t.Context(), []string{d.folder}, d.model, d.options)
	if result == nil || len(result.Series) != 2 {
		t.Fatal(result, err)
	}
	newcomer := result.Series[1].Name
	d.night("a ok", newcomer+" ok")
	testenv.Must(0, os.Remove(filepath.Join(d.folder, "a.csv")))
	d.night(newcomer+" ok", "a failed")
}
