package jumpvol_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/series"
)

var quick = jumpvol.Model{Name: "logsv", Fixed: map[string]float64{"phi": 0.9, "sigma": 0.2}}

// djiaRead has the spans that have been read, since each reading takes the whole file.
var djiaRead = struct {
	sync.Mutex
	bySpan map[[2]string]jumpvol.Data
}{bySpan: map[[2]string]jumpvol.Data{}}

// djia gives a copy, which the caller may change.
func djia(from, to string) jumpvol.Data {
	djiaRead.Lock()
	defer djiaRead.Unlock()
	span := [2]string{from, to}
	data, found := djiaRead.bySpan[span]
	if !found {
		data = testenv.Must(jumpvol.Read("builtin:djia", nil, series.Options{From: from, To: to}))
		djiaRead.bySpan[span] = data
	}
	data.Returns, data.Dates = slices.Clone(data.Returns), slices.Clone(data.Dates)
	return data
}

// anyway takes a run whether or not it has converged.
func anyway(run *jumpvol.Run, err error) *jumpvol.Run {
	if errors.Is(err, jumpvol.ErrNotConverged) {
		return run
	}
	return testenv.Must(run, err)
}

func wantInputError(t *testing.T, err error, phrase string) {
	t.Helper()
	if !errors.Is(err, jumpvol.ErrInput) || !strings.Contains(err.Error(), phrase) {
		t.Errorf("got %v, want an input error with %q", err, phrase)
	}
}

func TestTheDefaultSeedIsOneAndZeroIsASeed(t *testing.T) {
	mean := func(seed *uint64) float64 {
		o := jumpvol.SampleOptions{Options: jumpvol.Options{Seed: seed}, Draws: 20}
		return anyway(jumpvol.Sample(t.Context(), djia("1990", "1990-02"), quick, o)).Summary()[0].Mean
	}
	if usual, one, zero := mean(nil), mean(new(uint64(1))), mean(new(uint64(0))); usual != one || !(math.Abs(zero-one) > 0) {
		t.Errorf("got %v by default, %v with seed 1 and %v with seed 0", usual, one, zero)
	}
}

func TestAnUnconvergedRunWarnsWhereverItGoes(t *testing.T) {
	ctx, dir := t.Context(), t.TempDir()
	o := jumpvol.SampleOptions{Draws: 20, Storage: jumpvol.Storage{Out: dir, NoReport: true}}
	run, sampleErr := jumpvol.Sample(ctx, djia("1990", "1990-02"), quick, o)
	opened, openErr := jumpvol.Open(ctx, dir, jumpvol.OpenOptions{})
	merged, mergeErr := jumpvol.Merge(ctx, []string{dir}, jumpvol.OpenOptions{}, jumpvol.Storage{})
	o.Resume = true
	resumed, resumeErr := jumpvol.Sample(ctx, djia("1990", "1990-02"), quick, o)
	for i, err := range []error{sampleErr, openErr, mergeErr, resumeErr} {
		if !errors.Is(err, jumpvol.ErrNotConverged) || errors.Is(err, jumpvol.ErrInput) {
			t.Fatalf("call %d: got %v", i, err)
		}
	}
	for _, result := range []interface {
		fmt.Stringer
		Warnings() []string
	}{
		run, opened, merged, resumed,
		testenv.Must(run.States(ctx, jumpvol.StatesOptions{Draws: 2})),
		testenv.Must(run.Forecast(ctx, jumpvol.ForecastOptions{Days: 1, Simulations: 4000, Draws: 2})),
		testenv.Must(run.Smile(ctx, jumpvol.SmileOptions{Draws: 2, Strikes: []float64{100}})),
		testenv.Must(jumpvol.Compare(ctx, []*jumpvol.Run{run, opened}, jumpvol.Options{})),
	} {
		for _, text := range []string{strings.Join(result.Warnings(), ""), result.String(), string(testenv.Must(json.Marshal(result)))} {
			if strings.Count(text, "not converged: after") != 1 {
				t.Errorf("%T: want the warning once in %s", result, text)
			}
		}
	}
}

func TestWrongDataAreRefused(t *testing.T) {
	sound := djia("1990", "1990-03")
	changed := func(change func(i int, y float64) float64) (d jumpvol.Data) {
		for i, y := range sound.Returns {
			d.Returns = append(d.Returns, change(i, y))
		}
		return d
	}
	backwards, price := slices.Clone(sound.Dates), 100.0
	slices.Reverse(backwards)
	editedAfterReading := djia("1990", "1990-03")
	floats.Scale(100, editedAfterReading.Returns)
	for phrase, data := range map[string]jumpvol.Data{
		"no returns":       {},
		"too few":          {Returns: sound.Returns[:5]},
		"finite":           {Returns: append(slices.Clone(sound.Returns), math.NaN())},
		"and 3 dates":      {Returns: sound.Returns, Dates: sound.Dates[:3]},
		"oldest first":     {Returns: sound.Returns, Dates: backwards},
		"has 1 values":     {Returns: sound.Returns, Columns: []series.Column{{Name: "x", Values: []float64{1}}}},
		"look like prices": changed(func(_ int, y float64) float64 { price *= math.Exp(y); return price }),
		"percentages":      changed(func(_ int, y float64) float64 { return 100 * y }),
		"divide":           editedAfterReading,
		"exactly zero":     changed(func(i int, y float64) float64 { return y * float64(i%3) }),
	} {
		_, err := jumpvol.Sample(t.Context(), data, jumpvol.Model{Name: "sv"}, jumpvol.SampleOptions{})
		wantInputError(t, err, phrase)
	}
}

func TestWrongOptionsAreRefused(t *testing.T) {
	for phrase, o := range map[string]jumpvol.SampleOptions{
		"mh, pmmh, gibbs": {Sampler: "nuts"},
		"does not fit":    {Filter: jumpvol.Filter{Name: "kalman"}},
		"auto, cpu, gpu":  {Options: jumpvol.Options{Device: "cuda"}},
		"--threads":       {Options: jumpvol.Options{Threads: -1}},
		"add --out":       {Storage: jumpvol.Storage{Resume: true}},
	} {
		_, err := jumpvol.Sample(t.Context(), djia("1990", "1990-02"), quick, o)
		wantInputError(t, err, phrase)
	}
}

func TestZerosAreRefusedOnlyWhereTheStateCanLeap(t *testing.T) {
	data := djia("1990", "1990-03")
	for i := 0; i < len(data.Returns); i += 3 {
		data.Returns[i] = 0
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for name, step := range map[string]string{"sv": "sigma", "svcj": "sigma", "svcjsi": "sigma", "logsvl": "sigma", "logsvj": "sigma_v", "bates-sv": "sigma"} {
		_, err := jumpvol.Fit(ended, data, jumpvol.Model{Name: name}, jumpvol.FitOptions{})
		wantInputError(t, err, "exactly zero")
		_, err = jumpvol.Fit(ended, data, jumpvol.Model{Name: name, Fixed: map[string]float64{step: 0.2}}, jumpvol.FitOptions{})
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s with %s fixed: got %v, want the search to begin", name, step, err)
		}
	}
}

func TestALearntRunIsTheSameStoredOrNot(t *testing.T) {
	ctx, dir := t.Context(), t.TempDir()
	o := jumpvol.LearnOptions{Particles: 40}
	inMemory := anyway(jumpvol.Learn(ctx, djia("1990", "1990-01"), quick, o))
	o.Storage = jumpvol.Storage{Out: dir, NoReport: true, Force: true}
	stored := anyway(jumpvol.Learn(ctx, djia("1990", "1990-01"), quick, o))
	smile := jumpvol.SmileOptions{Dates: []string{"1990-01-15", "1990-01-31"}, Shocks: []float64{-0.03}, Draws: 2, Strikes: []float64{100}}
	got, want := testenv.Must(inMemory.Smile(ctx, smile)), testenv.Must(stored.Smile(ctx, smile))
	if len(got.Curves) != 4 || !(got.Curves[3].Quotes[0].Put > 0) || got.String() != want.String() {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	_, err := inMemory.Report(ctx, jumpvol.ReportOptions{})
	wantInputError(t, err, "give --out")

	anyway(jumpvol.Learn(ctx, djia("1991", "1991-01"), quick, o))
	if _, err := stored.Smile(ctx, smile); err == nil || !strings.Contains(err.Error(), "has been replaced") {
		t.Errorf("a run whose folder was replaced gave %v", err)
	}
}

func TestAFitSaysWhenItCannotCheckTheMean(t *testing.T) {
	// Particles give a likelihood at this tiny variance, but the grid that the check uses does not.
	m := jumpvol.Model{Name: "logsv", Fixed: map[string]float64{"mu": -12, "phi": 0.9, "sigma": 0.1}}
	o := jumpvol.FitOptions{Filter: jumpvol.Filter{Name: "smooth", Particles: 100}}
	fit := testenv.Must(jumpvol.Fit(t.Context(), djia("1990", "1990-02"), m, o))
	if !strings.Contains(fit.String(), "the check of the returns' mean could not be made") {
		t.Errorf("got the warnings %q", fit.Warnings())
	}
}
