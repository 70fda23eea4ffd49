package jumpvol_test

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
)

var calm = jumpvol.Model{Name: "logsv", Fixed: map[string]float64{"mu": -0.5, "phi": 0.95, "sigma": 0.15}}

func TestOneLawGivesAllOfADaysFigures(t *testing.T) {
	data := djia("1986", "1988")
	run := anyway(jumpvol.Learn(t.Context(), data, quick, jumpvol.LearnOptions{Particles: 100}))
	days, track := testenv.Must(run.OneDayForecasts()), run.Track()
	for side, risksOf := range map[forecast.Side]func(forecast.OneDay) []forecast.Risk{
		forecast.Long: func(d forecast.OneDay) []forecast.Risk { return d.Risks }, forecast.Short: func(d forecast.OneDay) []forecast.Risk { return d.ShortRisks },
	} {
		for i, day := range days {
			loss, pit := side.Loss(data.Returns[i]), track[i].Transform
			for _, r := range risksOf(day) {
				if (side.Tail(pit) < 1-r.Level) != (loss > r.ModelValueAtRisk) || (side.Tail(day.Adjustment.Transform(pit)) < 1-r.Level) != (loss > r.ValueAtRisk) {
					t.Fatalf("day %d, %s: a loss of %v has the pit %v, beside %+v", i, side, loss, pit, r)
				}
				if isAdjusted := r.ValueAtRisk != r.ModelValueAtRisk; isAdjusted && i <= forecast.FeedbackStart || !isAdjusted && i == forecast.FeedbackStart+1 {
					t.Fatalf("day %d has %+v", i, r)
				}
			}
		}
		const evening = 600
		if got := firstRisks(t, run, jumpvol.ForecastOptions{On: run.Series().Label(evening), Side: side}); !slices.Equal(got, risksOf(days[evening+1])) {
			t.Errorf("%s: forecast gives %+v, and the track %+v", side, got, risksOf(days[evening+1]))
		}
	}
	if got, want := firstRisks(t, run, jumpvol.ForecastOptions{Draws: 20_000, Accuracy: 1}), firstRisks(t, run, jumpvol.ForecastOptions{}); !slices.Equal(got, want) {
		t.Errorf("naming the defaults gives %+v, want %+v", got, want)
	}
}

func TestFeedbackSurvivesResumeAndRewind(t *testing.T) {
	whole := djia("1986", "1987")
	learn := func(dir string, data jumpvol.Data, rewind bool) string {
		o := jumpvol.LearnOptions{Storage: jumpvol.Storage{Out: dir, NoReport: true, Resume: true}, Particles: 100, Rewind: rewind}
		anyway(jumpvol.Learn(t.Context(), jumpvol.Data{Returns: data.Returns, Dates: data.Dates}, quick, o))
		return string(testenv.Must(os.ReadFile(filepath.Join(dir, "track.csv"))))
	}
	want, dir := learn(t.TempDir(), whole, false), t.TempDir()
	if early := learn(dir, djia("1986", "1987-10-16"), false); !strings.HasPrefix(want, early) {
		t.Error("the crash changed a figure before it")
	}
	mistyped := jumpvol.Data{Returns: slices.Clone(whole.Returns), Dates: whole.Dates}
	mistyped.Returns[len(whole.Returns)-20] = -0.15
	if learn(dir, mistyped, false) == want || learn(dir, whole, true) != want {
		t.Error("a corrected run differs from a whole one")
	}
}

func TestTheAdjustmentAveragesZeroOnSeriesFromTheModel(t *testing.T) {
	const count, length = 12, 1500
	d := testenv.Must(testenv.Must(calm.Lookup()).Dynamics([]float64{-0.5, 0.95, 0.15}))
	var means [2][]float64
	for seed := range uint64(count) {
		var data jumpvol.Data
		for _, p := range testenv.Must(model.Simulate(d, length, rng.New(seed))) {
			data.Returns = append(data.Returns, p.Return)
		}
		var sums [2]float64
		for _, day := range testenv.Must(anyway(jumpvol.Learn(t.Context(), data, calm, jumpvol.LearnOptions{})).OneDayForecasts()) {
			for k, r := range []forecast.Risk{day.Risks[0], day.ShortRisks[2]} {
				sums[k] += math.Log(r.ValueAtRisk / r.ModelValueAtRisk)
			}
		}
		means[0], means[1] = append(means[0], sums[0]/length), append(means[1], sums[1]/length)
	}
	for _, values := range means {
		if mean, sd := stat.MeanStdDev(values, nil); !(sd > 0 && math.Abs(mean) < 4*sd/math.Sqrt(count)) {
			t.Errorf("the value at risk is moved by %v ± %v", mean, sd/math.Sqrt(count))
		}
	}
}

func TestSampledAndGivenModelsHaveFeedbackAtEveryHorizon(t *testing.T) {
	data := djia("1986", "1987")
	o := jumpvol.ForecastOptions{Days: 3, Levels: []float64{0.99}, Simulations: 50_000}
	given := testenv.Must(testenv.Must(jumpvol.At(data, calm, jumpvol.Options{})).Forecast(t.Context(), o))
	learnt := testenv.Must(anyway(jumpvol.Learn(t.Context(), data, calm, jumpvol.LearnOptions{})).Forecast(t.Context(), o))
	sampled := testenv.Must(anyway(jumpvol.Sample(t.Context(), data, calm, jumpvol.SampleOptions{})).Forecast(t.Context(), o))
	if !reflect.DeepEqual(given.Horizons, sampled.Horizons) {
		t.Errorf("got %+v and %+v", given.Horizons, sampled.Horizons)
	}
	wantRisksNear(t, "learnt", learnt.Horizons[0].Risks, given.Horizons[0].Risks, 1e-4)
	first := given.Horizons[0].Risks[0]
	for _, h := range given.Horizons {
		// The crash has widened the value at risk, by about as much at each horizon.
		r := h.Risks[0]
		if ratio := r.ValueAtRisk / r.ModelValueAtRisk; !(ratio > 1.03) || !testenv.Near(ratio, first.ValueAtRisk/first.ModelValueAtRisk, 0.02) {
			t.Errorf("got %+v after %+v", r, first)
		}
	}
}
