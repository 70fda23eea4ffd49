package main

import (
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/modeltest"
	"github.com/jumpvol/jumpvol/series"
)

var (
	own      = testenv.Must(model.New(define, model.TradingDays))
	builtIn  = testenv.Must(model.Lookup("sv", model.TradingDays))
	svValues = []float64{0.041, 5.923, 0.031, 0.514, -0.692}
)

func asSV(values []float64) []float64 { return append(values[:5:5], 0.5) }

func djia(from, to string) []float64 {
	data, _, err := series.Open("builtin:djia", nil, series.Options{From: from, To: to})
	return testenv.Must(data, err).Returns
}

func loglik(m *model.Model, returns, values []float64, accuracy float64) float64 {
	return testenv.Must(testenv.Must(dnfcore.NewLikelihood(m, returns, dnfcore.Settings{Accuracy: accuracy})).At(values))
}

func TestTheModelIsConsistent(t *testing.T) {
	for _, values := range [][]float64{nil, asSV(svValues), {0, 3, 0.04, 4, -0.8, 1.2}} {
		if err := modeltest.Check(t.Context(), own, values); err != nil {
			t.Errorf("at %v: %v", values, err)
		}
	}
}

func TestAnExponentOfOneHalfGivesSV(t *testing.T) {
	random := rng.New(1)
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	for _, years := range [][2]string{{"1987", "1988"}, {"1992", "1996"}, {"2005", "2009"}, {"1990", "2012"}} {
		returns, values := djia(years[0], years[1]), svValues
		for range 4 {
			if got, want := loglik(own, returns, asSV(values), 1), loglik(builtIn, returns, values, 3); !testenv.Near(got, want, 0.05) {
				t.Errorf("%v at %.3g: got %.3f, want %.3f", years, values, got, want)
			}
			values = []float64{between(-0.1, 0.2), between(2, 12), between(0.02, 0.05), between(0.2, 0.6), between(-0.85, 0)}
		}
	}
}

func TestOtherExponentsHoldOnAFinerGrid(t *testing.T) {
	returns := djia("2005", "2009")
	for _, gamma := range []float64{0.25, 0.75, 1, 1.25} {
		values := []float64{0.05, 4, 0.03, 0.4 * math.Pow(0.03, 0.5-gamma), -0.7, gamma}
		if got, want := loglik(own, returns, values, 1), loglik(own, returns, values, 9); !testenv.Near(got, want, 0.05) {
			t.Errorf("at the exponent %g: got %.3f, want %.3f", gamma, got, want)
		}
	}
}

func TestStatesAndRisksAreThoseOfSV(t *testing.T) {
	returns := djia("1987-08", "1987-12")
	got := forecast.Posterior{Model: own, Returns: returns, Sets: [][]float64{asSV(svValues)}}
	want := forecast.Posterior{Model: builtIn, Returns: returns, Sets: [][]float64{svValues}}
	gotDays, wantDays := testenv.Must(got.Smooth(t.Context())), testenv.Must(want.Smooth(t.Context()))
	for day := range returns {
		g, w := gotDays[day], wantDays[day]
		if !testenv.Near(g.Volatility.Mean, w.Volatility.Mean, 1e-3) || !testenv.Near(g.Transform, w.Transform, 2e-3) {
			t.Errorf("day %d: got %+v, want %+v", day, g, w)
		}
	}
	request := forecast.Request{Periods: 5, Paths: 20_000, Levels: []float64{0.99}}
	gotAhead, wantAhead := testenv.Must(got.Forecast(t.Context(), request)), testenv.Must(want.Forecast(t.Context(), request))
	for _, period := range []int{0, 4} {
		g, w := gotAhead.Horizons[period].Risks[0], wantAhead.Horizons[period].Risks[0]
		if !testenv.Near(g.ValueAtRisk, w.ValueAtRisk, 2e-5+6*w.Error) || !testenv.Near(g.Shortfall, w.Shortfall, 2e-5+6*w.ShortfallError) {
			t.Errorf("period %d: got %+v, want %+v", period+1, g, w)
		}
	}
}

// The first of these may take ten times as long as the second.
func BenchmarkLikelihood(b *testing.B) {
	returns := djia("2002", "2006")
	for _, c := range []struct {
		name   string
		model  *model.Model
		values []float64
	}{{"cev", own, asSV(svValues)}, {"sv", builtIn, svValues}, {"cev-0.8", own, []float64{0.041, 5.923, 0.031, 1.4, -0.692, 0.8}}} {
		likelihood := testenv.Must(dnfcore.NewLikelihood(c.model, returns, dnfcore.Settings{}))
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				testenv.Must(likelihood.At(c.values))
			}
		})
		b.Run(c.name+"-without-table", func(b *testing.B) {
			d := testenv.Must(c.model.Dynamics(c.values))
			filter := testenv.Must(dnfcore.NewFilter(d, dnfcore.Settings{}))
			for b.Loop() {
				testenv.Must(0, errors.Join(filter.Reset(d), filter.Run(returns)))
			}
		})
	}
}

func TestAnotherModuleIsTheWholeCommand(t *testing.T) {
	testenv.SkipUnlessThorough(t)
	dir, root := t.TempDir(), testenv.Must(filepath.Abs("../.."))
	run := func(program, line string, wantExit int, want string) {
		t.Helper()
		command := exec.CommandContext(t.Context(), program, strings.Fields(line)...)
		command.Dir = dir
		output, err := command.CombinedOutput()
		if command.ProcessState == nil || command.ProcessState.ExitCode() != wantExit || !strings.Contains(string(output), want) {
			t.Fatalf("%s: %v, want %q in\n%s", line, err, want, output)
		}
	}
	// The new module starts from this one's requirements, so it needs no network.
	requirements := strings.Replace(string(testenv.Must(os.ReadFile("../../go.mod"))), "github.com/jumpvol/jumpvol", "example.com/desk", 1)
	requirements += "\nrequire github.com/jumpvol/jumpvol v0.0.0\nreplace github.com/jumpvol/jumpvol => \"" + filepath.ToSlash(root) + "\"\n"
	testenv.Must(0, os.WriteFile(filepath.Join(dir, "go.mod"), []byte(requirements), 0o600))
	for _, file := range []string{"main.go", "../../go.sum"} {
		testenv.Must(0, os.WriteFile(filepath.Join(dir, filepath.Base(file)), testenv.Must(os.ReadFile(file)), 0o600))
	}
	goTool := testenv.Command(t, "go")
	run(goTool, "build -o bin/ . github.com/jumpvol/jumpvol/cmd/bayes", 0, "")
	desk, bayes := filepath.Join(dir, "bin", "desk"), filepath.Join(dir, "bin", "bayes")

	const problem = " builtin:djia --model cev --from 2006-01 --to 2006-03 --fix mu=0.05,kappa=5,rho=-0.5,sigma=1"
	const given = " --model cev --params mu=0.05,kappa=5,theta=0.03,sigma=1,rho=-0.5,gamma=0.8"
	run(desk, "models cev", 0, "elasticity of variance")
	run(desk, "sample"+problem+" --ess 100 --out run", 0, "Converged")
	run(desk, "sample"+problem+" --sampler pmmh --draws 32 --chains 2", 0, "by pmmh")
	run(desk, "learn"+problem+" --particles 60 --out learnt --no-report", 0, "learnt by ibis")
	run(desk, "learn"+strings.Replace(problem, "2006-03", "2006-04", 1)+" --particles 60 --out learnt --no-report --resume", 0, "Resuming after 62 days")
	run(desk, "fit"+problem, 0, "Log-likelihood")
	run(desk, "filter run --smooth --draws 2", 0, "2006-03-31")
	run(desk, "forecast learnt --days 2 --simulations 4000", 0, "VaR")
	run(desk, "simulate --days 3"+given, 0, "2000-01-05")
	run(desk, "smile run --draws 2", 2, "no option prices")
	run(desk, "loglik builtin:djia --filter paper"+given, 2, "does not fit the model cev")
	run(desk, "loglik builtin:djia --device gpu"+given, 2, "CPU only")
	run(desk, "learn"+problem+" --method storvik", 2, "--method ibis")

	run(bayes, "summary run", 0, "gamma")
	run(bayes, "summary learnt", 0, "gamma")
	run(bayes, "forecast run", 2, "not in this program")
}

// BenchmarkTable sets the exact days against the table, which the model gets by being [model.Memoryless].
func BenchmarkTable(b *testing.B) {
	d, returns := testenv.Must(own.Dynamics([]float64{0.05, 5, 0.03, 1, -0.7, 0.7})), djia("2003", "2007")
	f := testenv.Must(dnfcore.NewFilter(d, dnfcore.Settings{}))
	by := func(filter func([]float64) error) func() {
		return func() { testenv.Must(0, errors.Join(f.Reset(d), filter(returns))) }
	}
	testenv.ReportGain(b, by(f.Run), by(f.Skim))
}
