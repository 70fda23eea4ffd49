package jumpvol_test

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/series"
)

func firstRisks(t *testing.T, source *jumpvol.Run, o jumpvol.ForecastOptions) []forecast.Risk {
	t.Helper()
	o.Days, o.Simulations, o.Levels = 1, 2000, []float64{0.95, 0.975, 0.99}
	return testenv.Must(source.Forecast(t.Context(), o)).Horizons[0].Risks
}

func wantRisksNear(t *testing.T, what string, got, want []forecast.Risk, share float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
	for k, w := range want {
		if !testenv.Near(got[k].ValueAtRisk/w.ValueAtRisk, 1, share) || !testenv.Near(got[k].Shortfall/w.Shortfall, 1, share) {
			t.Errorf("%s: got %+v, want %+v", what, got[k], w)
		}
	}
}

func TestAPastForecastIsTheOneOfThatEvening(t *testing.T) {
	const evening = "1987-10-16"
	m := jumpvol.Model{Name: "logsv", Fixed: quick.Fixed, Terms: jumpvol.Terms{Mean: "ar1"}}
	o := jumpvol.LearnOptions{Particles: 200}
	early := anyway(jumpvol.Learn(t.Context(), djia("1987-09-15", evening), m, o))
	late := anyway(jumpvol.Learn(t.Context(), djia("1987-09-15", "1987-10"), m, o))
	days := len(early.Track())
	tracked := testenv.Must(late.OneDayForecasts())

	then := firstRisks(t, early, jumpvol.ForecastOptions{})
	if now := firstRisks(t, late, jumpvol.ForecastOptions{On: evening}); !slices.Equal(now, then) || !slices.Equal(tracked[days].Risks, then) {
		t.Errorf("that evening gave %v, but later %v and a track of %v", then, now, tracked[days].Risks)
	}
	if !reflect.DeepEqual(testenv.Must(early.OneDayForecasts()), tracked[:days]) {
		t.Error("the crash changed the forecasts before it")
	}
	// On another grid every particle is filtered afresh, and the whole mixture is taken.
	wantRisksNear(t, "against all the particles", then, firstRisks(t, early, jumpvol.ForecastOptions{Accuracy: 2}), 0.01)

	_, err := late.Forecast(t.Context(), jumpvol.ForecastOptions{On: "1987-10-17"})
	wantInputError(t, err, "a near day is 1987-10-16")
}

func TestEveryLearnerTracksTheExactRisksAtFixedParameters(t *testing.T) {
	fixed := map[string]float64{"alpha_v": 0, "beta_v": 0.95, "sigma_v": 0.2, "lambda": 0.02, "mu_z": -2, "sigma_z": 3}
	m, data := jumpvol.Model{Name: "logsvj", Fixed: fixed}, djia("1990", "1990-03-30")
	before := testenv.Must(jumpvol.At(djia("1990", "1990-03-29"), m, jumpvol.Options{}))
	want := testenv.Must(before.Forecast(t.Context(), jumpvol.ForecastOptions{Days: 1, Levels: []float64{0.95, 0.975, 0.99}})).Horizons[0].Risks
	// The volatility's sd is a fifth of it, so n draws of the state leave an error of 0.2/√n. These allow four times that.
	for method, share := range map[string]float64{"ibis": 1e-4, "storvik": 0.8 / math.Sqrt(1000), "practical": 0.8 / math.Sqrt(250)} {
		forecasts := testenv.Must(anyway(jumpvol.Learn(t.Context(), data, m, jumpvol.LearnOptions{Method: method})).OneDayForecasts())
		wantRisksNear(t, method, forecasts[len(forecasts)-1].Risks, want, share)
	}
}

// A day with no realized variance is scored by its return alone, which is what the forecast's density must be.
func TestAForecastsDensityIsOfTheReturnAlone(t *testing.T) {
	data := djia("1990", "1990-02")
	last := len(data.Returns) - 1
	m := jumpvol.Model{Name: "logsvl", Terms: jumpvol.Terms{Errors: "t", Realized: "rv"}, Fixed: map[string]float64{
		"mu": 0, "phi": 0.95, "sigma": 0.2, "rho": -0.5, "df": 8, "rv_bias": 0, "rv_noise": 0.5, "rv_return": 0.1,
	}}
	learn := func(lastVariance float64) *jumpvol.Run {
		variances := append(slices.Repeat([]float64{1e-4}, last), lastVariance)
		withColumn := jumpvol.Data{Returns: data.Returns, Columns: []series.Column{{Name: "rv", Values: variances}}}
		return anyway(jumpvol.Learn(t.Context(), withColumn, m, jumpvol.LearnOptions{}))
	}
	got, want := testenv.Must(learn(9e-4).OneDayForecasts())[last].LogDensity, learn(math.NaN()).Track()[last].LogPredictive
	if !testenv.Near(got, want, 1e-6) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRisksThatWereNotStoredComeFromTheDraws(t *testing.T) {
	dir := t.TempDir()
	o := jumpvol.LearnOptions{Storage: jumpvol.Storage{Out: dir, NoReport: true, Resume: true}, Particles: 200}
	want := testenv.Must(anyway(jumpvol.Learn(t.Context(), djia("1990", "1990-02"), quick, o)).OneDayForecasts())
	path := filepath.Join(dir, "laws.bin")
	testenv.Must(0, os.WriteFile(path, testenv.Must(os.ReadFile(path))[8:], 0o600)) // No record is now its day's.

	got := testenv.Must(anyway(jumpvol.Learn(t.Context(), djia("1990", "1990-03"), quick, o)).OneDayForecasts())
	last := len(want) - 1
	// Four times the error of 100 draws of a volatility whose sd is a quarter of it.
	wantRisksNear(t, "from the draws", got[last].Risks, want[last].Risks, 0.1)
	if got[0].Risks != nil || slices.Equal(got[last].Risks, want[last].Risks) {
		t.Error("records that belong to no day were used")
	}
	whole := testenv.Must(anyway(jumpvol.Learn(t.Context(), djia("1990", "1990-03"), quick, jumpvol.LearnOptions{Particles: 200})).OneDayForecasts())
	if reopened := testenv.Must(anyway(jumpvol.Open(t.Context(), dir, jumpvol.OpenOptions{})).OneDayForecasts()); !reflect.DeepEqual(reopened[last+1:], whole[last+1:]) {
		t.Error("the new days do not have a whole run's forecasts")
	}
	wantRoughRisksStored(t, dir, got)
	header, _, _ := strings.Cut(string(testenv.Must(os.ReadFile(filepath.Join(dir, "track.csv")))), "\n")
	if !strings.Contains(header, ",diversity,var_95,es_95,var_97_5,es_97_5,var_99,es_99,short_var_95,") {
		t.Errorf("track.csv is headed %s", header)
	}
}

// wantRoughRisksStored wants the run's risks in its file, and a backtest that still says which came from the draws.
func wantRoughRisksStored(t *testing.T, dir string, want []forecast.OneDay) {
	t.Helper()
	records := testenv.Must(os.ReadFile(filepath.Join(dir, "laws.bin")))
	if !bytes.Contains(records, testenv.Must(want[1].Law.MarshalBinary())) {
		t.Error("the risks from the draws were not stored")
	}
	reopened := anyway(jumpvol.Open(t.Context(), dir, jumpvol.OpenOptions{}))
	if got := testenv.Must(reopened.OneDayForecasts()); !reflect.DeepEqual(got[1:], want[1:]) {
		t.Error("the stored risks are not those that were found")
	}
	// February 1990 has 19 trading days.
	if warnings := strings.Join(backtest(t, "1990-02", "", reopened).Warnings(), "\n"); !strings.Contains(warnings, "stored no value at risk for 19 days") {
		t.Errorf("a backtest takes them for exact, and warns only:\n%s", warnings)
	}
}
