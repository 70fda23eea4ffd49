package jumpvol_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/series"
)

// measured is a log variance with a given regressor in the mean, and optionally an observed measure of the state.
type measured struct{ level, slope float64 }

const persistence, step, noise = 0.9, 0.3, 0.5

func family(name string, isMeasured bool) model.Family {
	columns := []model.Column{{Name: "news"}}
	if isMeasured {
		columns = append(columns, model.Column{Name: "measure, log", Observed: true})
	}
	return func(float64) model.Definition {
		return model.Definition{
			Name: name, Summary: "a test", Columns: columns,
			Parameters: []model.Parameter{
				model.Unbounded("level", "mean log variance", "normal(-9,1)", -9),
				model.Unbounded("slope", "effect of the news", "normal(0,0.1)", 0),
			},
			Dynamics: func(v model.Values) model.Dynamics { return measured{v.Of("level"), v.Of("slope")} },
		}
	}
}

// returnsOnly is that model without its columns, and with its dynamics wrapped.
func returnsOnly(wrap func(measured) model.Dynamics) jumpvol.Model {
	return jumpvol.Model{Family: func(periodsPerYear float64) model.Definition {
		d := family("wrapped", false)(periodsPerYear)
		d.Columns, d.Parameters = nil, d.Parameters[:1]
		d.Dynamics = func(v model.Values) model.Dynamics { return wrap(measured{level: v.Of("level")}) }
		return d
	}}
}

func (m measured) Start() model.Start         { return distuv.Normal{Mu: m.level, Sigma: 0.7} }
func (measured) Domain() model.Domain         { return model.Real }
func (measured) MeanIntensity() float64       { return 0 }
func (measured) Volatility(x float64) float64 { return math.Sqrt(252 * math.Exp(x)) }

func (m measured) mean(day model.Day) float64 {
	if len(day.Columns) == 0 {
		return 0
	}
	return m.slope * day.Columns[0]
}

func (m measured) LogDensity(x float64, day model.Day) float64 {
	density := distuv.Normal{Mu: m.mean(day), Sigma: math.Exp(x / 2)}.LogProb(day.Return)
	if len(day.Columns) > 1 && !math.IsNaN(day.Columns[1]) {
		density += distuv.Normal{Mu: x, Sigma: noise}.LogProb(day.Columns[1])
	}
	return density
}

func (m measured) Next(law []model.Component, x float64, _ model.Day) []model.Component {
	return append(law, model.Component{Weight: 1, Mean: m.level + persistence*(x-m.level), Deviation: step})
}

func (m measured) Step(random *rand.Rand, state *model.State, day model.Day) model.Period {
	x := state.Level
	state.Level = m.level + persistence*(x-m.level) + step*random.NormFloat64()
	if len(day.Columns) > 1 {
		day.Columns[1] = x + noise*random.NormFloat64()
	}
	return model.Period{Return: m.mean(day) + math.Exp(x/2)*random.NormFloat64()}
}

var withMeasure = jumpvol.Model{Family: family("measured", true), Fixed: map[string]float64{"slope": 0.02}}

// measuredData gives the first days of one series. Its columns are not in the model's order, and one is not the model's.
func measuredData(days int) jumpvol.Data {
	news := series.Column{Name: "NEWS"}
	for t := range 40 {
		news.Values = append(news.Values, math.Sin(float64(t)))
	}
	truth := jumpvol.Model{Family: withMeasure.Family, Fixed: map[string]float64{"level": -9, "slope": 0.02}}
	all := testenv.Must(jumpvol.Simulate(truth, jumpvol.SimulateOptions{Days: 40, Columns: []series.Column{news}})).Data
	measure := all.Columns[1].Values
	measure[3] = math.NaN()
	return jumpvol.Data{Returns: all.Returns[:days], Dates: all.Dates[:days], Columns: []series.Column{
		{Name: "measure, log", Values: measure[:days]}, {Name: "unused", Values: make([]float64, days)}, {Name: "NEWS", Values: news.Values[:days]},
	}}
}

func TestARunKeepsItsColumns(t *testing.T) {
	ctx, dir := t.Context(), t.TempDir()
	o := jumpvol.SampleOptions{Draws: 20, Storage: jumpvol.Storage{Out: dir}}
	run := anyway(jumpvol.Sample(ctx, measuredData(30), withMeasure, o))
	read := func(name string) string { return string(testenv.Must(os.ReadFile(filepath.Join(dir, name)))) }
	if !strings.Contains(read("run.json"), `"format": 3`) || strings.Contains(read("columns.csv"), "unused") {
		t.Errorf("got\n%s\n%s", read("run.json"), read("columns.csv"))
	}
	if page := read("report.html"); !strings.Contains(page, "has no option prices, so") || strings.Contains(page, "Warning: this report has no") {
		t.Error("the report does not say plainly what the model lacks")
	}

	opened := anyway(jumpvol.Open(ctx, dir, jumpvol.OpenOptions{Family: withMeasure.Family}))
	states := jumpvol.StatesOptions{Draws: 2}
	if got, want := testenv.Must(opened.States(ctx, states)), testenv.Must(run.States(ctx, states)); got.String() != want.String() {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	ahead := jumpvol.ForecastOptions{Days: 2, Simulations: 4000, Draws: 4, Future: []series.Column{{Name: "news", Values: []float64{5}}}}
	var missing *model.MissingColumnsError
	if _, err := opened.Forecast(ctx, ahead); !errors.As(err, &missing) || !errors.Is(err, jumpvol.ErrInput) || missing.Known != 1 {
		t.Errorf("with too few future values: got %v", err)
	}
	ahead.Future[0].Values = []float64{5, -10}
	horizons := testenv.Must(opened.Forecast(ctx, ahead)).Horizons
	if first, both := horizons[0].Return.Mean, horizons[1].Return.Mean; !testenv.Near(first, 0.1, 0.002) || !testenv.Near(both, -0.1, 0.002) {
		t.Errorf("got the mean returns %v and %v, want 0.1 and -0.1", first, both)
	}

	without := anyway(jumpvol.Open(ctx, dir, jumpvol.OpenOptions{}))
	if _, err := without.States(ctx, states); !errors.Is(err, model.ErrAbsent) || without.Summary()[0] != run.Summary()[0] {
		t.Errorf("without the model: got %v and %v", err, without.Summary())
	}

	withoutMeasure := jumpvol.Model{Family: family("unmeasured", false), Fixed: withMeasure.Fixed}
	other := anyway(jumpvol.Sample(ctx, measuredData(30), withoutMeasure, jumpvol.SampleOptions{Draws: 20}))
	_, err := jumpvol.Compare(ctx, []*jumpvol.Run{run, other}, jumpvol.Options{})
	wantInputError(t, err, "what they observe")

	testenv.Must(0, os.WriteFile(filepath.Join(dir, "columns.csv"), []byte(strings.Replace(read("columns.csv"), "NA", "-9", 1)), 0o600))
	_, err = jumpvol.Open(ctx, dir, jumpvol.OpenOptions{})
	wantInputError(t, err, "damaged in columns.csv")
}

func TestLearningResumesOnlyOnTheSameColumns(t *testing.T) {
	ctx := t.Context()
	// Two runs must agree exactly on any grid, so a coarse one serves.
	unstored := jumpvol.LearnOptions{Particles: 30, Accuracy: 0.25}
	o := unstored
	o.Storage = jumpvol.Storage{Out: t.TempDir(), Resume: true, NoReport: true}
	anyway(jumpvol.Learn(ctx, measuredData(22), withMeasure, o))
	changed := measuredData(26)
	changed.Columns[0].Values[3] = -9
	_, err := jumpvol.Learn(ctx, changed, withMeasure, o)
	wantInputError(t, err, `the column "measure, log" on 2000-01-06 was NaN`)

	got, _ := anyway(jumpvol.Learn(ctx, measuredData(26), withMeasure, o)).LogEvidence()
	want, _ := anyway(jumpvol.Learn(ctx, measuredData(26), withMeasure, unstored)).LogEvidence()
	if got != want {
		t.Errorf("got the evidence %v resumed, and %v whole", got, want)
	}
}

func TestAUsersFileOfColumnsIsLeftAlone(t *testing.T) {
	o := jumpvol.SampleOptions{Draws: 20, Storage: jumpvol.Storage{Out: t.TempDir(), Force: true, NoReport: true}}
	path := filepath.Join(o.Out, "columns.csv")
	testenv.Must(0, os.WriteFile(path, []byte("mine"), 0o600))
	anyway(jumpvol.Sample(t.Context(), measuredData(30), quick, o))
	_, err := jumpvol.Sample(t.Context(), measuredData(30), withMeasure, o)
	wantInputError(t, err, "not a file that bayes wrote")
	if got := string(testenv.Must(os.ReadFile(path))); got != "mine" {
		t.Errorf("the file now has %q", got)
	}
}

func TestAModelNeedsItsColumnsAndANameOfItsOwn(t *testing.T) {
	_, err := jumpvol.Fit(t.Context(), djia("1990", "1990-02"), withMeasure, jumpvol.FitOptions{})
	wantInputError(t, err, `the column "news", which the data lack`)
	_, err = jumpvol.Fit(t.Context(), measuredData(30), jumpvol.Model{Family: family("sv", true)}, jumpvol.FitOptions{})
	wantInputError(t, err, "built-in model named sv")
}
