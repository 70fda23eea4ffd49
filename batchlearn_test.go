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
	"github.com/jumpvol/jumpvol/model"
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

func TestAMistypedDateCostsNoOtherSeriesAndNeedsOnlyARewind(t *testing.T) {
	for typo, outcome := range map[string]string{"2021-01-29": "typo ok", "2022-01-26": "typo failed"} {
		d := newNightlyDesk(t, nothingFree)
		d.write("typo.csv", "1990", 26)
		right := string(testenv.Must(os.ReadFile(filepath.Join(d.folder, "typo.csv"))))
		d.writeText("typo.csv", strings.Replace(right, "2021-01-26", typo, 1))
		d.night("typo ok") // Alone, nothing shows the slip, and it is learnt.
		d.write("a.csv", "1991", 26)
		d.night("a ok", outcome)
		d.writeText("typo.csv", right)
		d.options.Rewind = true
		if last := d.night("a ok", "typo ok").Series[1].Last; last != "2021-01-26" {
			t.Errorf("after %s was mended, the run ends on %s", typo, last)
		}
	}
}

func TestANightlyBatchGivesNoFiguresForASplitOrAFrozenFeed(t *testing.T) {
	d := newNightlyDesk(t, nothingFree)
	d.write("a.csv", "1990", 25)
	past := string(testenv.Must(os.ReadFile(filepath.Join(d.folder, "a.csv"))))
	d.writeText("frozen.csv", past)
	d.writeText("split.csv", past)
	d.night("a ok", "frozen ok", "split ok")
	d.write("a.csv", "1990", 28)
	d.writeText("frozen.csv", past+"2021-01-26,0\n2021-01-27,0\n2021-01-28,0\n")
	d.writeText("split.csv", past+"2021-01-26,0.01\n2021-01-27,-0.7\n2021-01-28,0.01\n")
	wantInputError(t, d.night("a ok", "frozen stale", "split failed").Series[2].Err, "--confirm 2021-01-27")
	// The run remembers what was confirmed.
	for _, d.options.Read.Confirm = range []string{"2021-01-27", ""} {
		if warnings := d.night("a ok", "frozen stale", "split ok").Warnings(); strings.Contains(strings.Join(warnings, " "), "wild") {
			t.Errorf("a confirmed move still warns: %q", warnings)
		}
	}
}

// A brittle model panics on a return of exactly 2%.
type brittle struct{ measured }

func (b brittle) LogDensity(x float64, day model.Day) float64 {
	if day.Return == 0.02 {
		panic("brittle")
	}
	return b.measured.LogDensity(x, day)
}

func TestAPanicFailsOneSeriesAndLeavesItsRunUsable(t *testing.T) {
	m := returnsOnly(func(plain measured) model.Dynamics { return brittle{plain} })
	d := newNightlyDesk(t, m)
	d.options.Threads = 4
	d.write("a.csv", "1990", 25)
	d.write("b.csv", "1990", 25)
	d.night("a ok", "b ok")
	before := d.stored("a/run.json") + d.stored("a/days.bin") + d.stored("a/checkpoint.bin")
	d.write("a.csv", "1990", 34)
	d.writeText("a.csv", string(testenv.Must(os.ReadFile(filepath.Join(d.folder, "a.csv"))))+"2021-02-04,0.02\n")
	d.write("b.csv", "1990", 35)
	result, err := jumpvol.BatchLearn(t.Context(), []string{d.folder}, m, d.options)
	if err == nil || errors.Is(err, jumpvol.ErrInput) || result.Series[1].Forecast == nil || !strings.Contains(fmt.Sprint(result.Series[0].Err), "brittle.LogDensity") {
		t.Fatalf("got %v and\n%s", err, result)
	}
	if d.stored("a/run.json")+d.stored("a/days.bin")+d.stored("a/checkpoint.bin") != before {
		t.Error("the run is not as it was")
	}
	run := anyway(jumpvol.Open(t.Context(), filepath.Join(d.options.Out, "a"), jumpvol.OpenOptions{Family: m.Family}))
	testenv.Must(run.Forecast(t.Context(), jumpvol.ForecastOptions{Days: 1, Simulations: 2000}))
	d.write("a.csv", "1990", 35)
	d.night("a ok", "b ok")
	if d.stored("a/track.csv") != d.stored("b/track.csv") {
		t.Error("the run went on to another track")
	}
}
