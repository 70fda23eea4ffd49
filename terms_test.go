package jumpvol_test

import (
	"encoding/json"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/mle"
	"github.com/jumpvol/jumpvol/series"
)

// A termCase is an independently computed value for a model with terms.
type termCase struct {
	Data, From, To, Model string
	Flags                 []string
	Params                map[string]float64
	Loglik, Tolerance     float64
	LogEvidence           float64 `json:"log_evidence"`
	Parameters            map[string]struct{ Mean, SD float64 }
}

type termReferences struct {
	Likelihoods []termCase `json:"term_likelihoods"`
	Posteriors  []termCase `json:"term_posteriors"`
	Fits        []termCase `json:"term_fits"`
}

func loadTermReferences(t *testing.T) (r termReferences) {
	t.Helper()
	testenv.Must(0, json.Unmarshal(testenv.Must(os.ReadFile(testenv.Shared(t, "references.json"))), &r))
	if min(len(r.Likelihoods), len(r.Posteriors), len(r.Fits)) == 0 {
		t.Fatal("references.json lacks likelihoods, posteriors or fits with terms")
	}
	return r
}

func (c termCase) open(t *testing.T) (jumpvol.Data, jumpvol.Model) {
	t.Helper()
	m, o := jumpvol.Model{Name: c.Model}, series.Options{From: c.From, To: c.To}
	for pair := range slices.Chunk(c.Flags, 2) {
		switch flag, value := pair[0], pair[1]; flag {
		case "--errors":
			m.Terms.Errors = value
		case "--mean":
			m.Terms.Mean = value
		case "--regressors":
			m.Terms.Regressors = []string{value}
		case "--variance-regressors":
			m.Terms.VarianceRegressors = []string{value}
		case "--realized":
			m.Terms.Realized = value
		case "--with":
			o.With = testenv.Shared(t, "data", value)
		case "--fix":
			name, number, _ := strings.Cut(value, "=")
			m.Fixed = map[string]float64{name: testenv.Must(strconv.ParseFloat(number, 64))}
		default:
			t.Fatalf("the flag %s is not known", flag)
		}
	}
	return testenv.Must(jumpvol.Read(testenv.Shared(t, "data", c.Data), nil, testenv.Must(m.ReadOptions(o)))), m
}

func TestLikelihoodsWithTermsMatchTheReferences(t *testing.T) {
	for _, c := range loadTermReferences(t).Likelihoods {
		data, m := c.open(t)
		m.Fixed = c.Params
		got := testenv.Must(jumpvol.LogLikelihood(t.Context(), data, m, jumpvol.LikelihoodOptions{})).Values[0]
		if !testenv.Near(got, c.Loglik, c.Tolerance) {
			t.Errorf("%s %v: got %.3f, want %.3f", c.Model, c.Flags, got, c.Loglik)
		}
	}
}

func TestPosteriorsWithTermsMatchTheReferences(t *testing.T) {
	for _, c := range loadTermReferences(t).Posteriors {
		data, m := c.open(t)
		run := testenv.Must(jumpvol.Sample(t.Context(), data, m, jumpvol.SampleOptions{}))
		if got, _ := run.LogEvidence(); !testenv.Near(got, c.LogEvidence, 0.15) || len(run.Summary()) != len(c.Parameters) {
			t.Errorf("got the evidence %.2f and %d parameters, want %.2f and %d", got, len(run.Summary()), c.LogEvidence, len(c.Parameters))
		}
		// At an ESS of 1,000, the bound on a mean is four Monte Carlo errors.
		for _, got := range run.Summary() {
			if want := c.Parameters[got.Name]; !testenv.Near(got.Mean, want.Mean, 0.13*want.SD) || !testenv.Near(got.SD, want.SD, 0.2*want.SD) {
				t.Errorf("%s: got %.4f ± %.4f, want %+v", got.Name, got.Mean, got.SD, want)
			}
		}
	}
}

func TestFitsWithTermsMatchTheReferences(t *testing.T) {
	for _, c := range loadTermReferences(t).Fits {
		data, m := c.open(t)
		fit := testenv.Must(jumpvol.Fit(t.Context(), data, m, jumpvol.FitOptions{}))
		if !testenv.Near(fit.LogLikelihood, c.Loglik, 0.05) || len(fit.Estimates) != len(c.Params) {
			t.Errorf("got %.3f at %+v, want %.3f", fit.LogLikelihood, fit.Estimates, c.Loglik)
		}
		for _, e := range fit.Estimates {
			if want := c.Params[e.Name]; !testenv.Near(e.Value, want, min(0.1*e.SE, 0.05*math.Abs(want))) {
				t.Errorf("%s: got %.4f ± %.4f, want %.4f", e.Name, e.Value, e.SE, want)
			}
		}
	}
}

func TestAFitDoesNotDependOnARegressorsUnitOrOrigin(t *testing.T) {
	const days = 150
	wave := func(origin, unit float64) []series.Column {
		column := series.Column{Name: "X"}
		for day := range days {
			column.Values = append(column.Values, origin+unit*math.Sin(float64(day)))
		}
		return []series.Column{column}
	}
	terms := jumpvol.Terms{Mean: "constant", Regressors: []string{"X"}, VarianceRegressors: []string{"X"}}
	m := jumpvol.Model{Name: "logsv", Terms: terms, Fixed: map[string]float64{"phi": 0.9, "sigma": 0.2}}
	truth := jumpvol.Model{Name: "logsv", Terms: terms, Fixed: map[string]float64{"mu": 0, "b0": 0, "b_X": 0.5, "g_X": 0.7}}
	maps.Copy(truth.Fixed, m.Fixed)
	data := testenv.Must(jumpvol.Simulate(truth, jumpvol.SimulateOptions{Days: days, Columns: wave(0, 1)})).Data
	plain := testenv.Must(jumpvol.Fit(t.Context(), data, m, jumpvol.FitOptions{}))
	for _, c := range []struct{ origin, unit float64 }{{0, 1e-6}, {2e8, 1e8}, {8, 0.1}} {
		data.Columns = wave(c.origin, c.unit)
		fit := testenv.Must(jumpvol.Fit(t.Context(), data, m, jumpvol.FitOptions{}))
		if !testenv.Near(fit.LogLikelihood, plain.LogLikelihood, 0.01) {
			t.Errorf("%+v: got %.3f, want %.3f", c, fit.LogLikelihood, plain.LogLikelihood)
		}
		for _, k := range []int{2, 3} {
			got, want := fit.Estimates[k], plain.Estimates[k]
			if got.Status != mle.Interior || !testenv.Near(got.Value*c.unit, want.Value, 0.01) || !testenv.Near(got.SE*c.unit, want.SE, 0.005) {
				t.Errorf("%+v: got %+v, want %+v over the unit", c, got, want)
			}
		}
	}
}

// With no persistence the days are alike, so a simulated series is a sample of tomorrow's return.
func TestOneDayRisksUnderTErrorsMatchSimulation(t *testing.T) {
	const days, level = 400_000, 0.99
	m := jumpvol.Model{Name: "logsvlj", Terms: jumpvol.Terms{Errors: "t", Mean: "constant"}, Fixed: map[string]float64{
		"mu": 0, "phi": 0, "sigma": 0.4, "rho": 0, "lambda": 0.01, "mu_z": -1, "sigma_z": 2, "df": 4, "b0": 0.3,
	}}
	returns := testenv.Must(jumpvol.Simulate(m, jumpvol.SimulateOptions{Days: days})).Data.Returns
	given := testenv.Must(jumpvol.At(jumpvol.Data{Returns: returns[:30]}, m, jumpvol.Options{}))
	got := testenv.Must(given.Forecast(t.Context(), jumpvol.ForecastOptions{Days: 1, Simulations: 2000, Levels: []float64{level}})).Horizons[0].Risks[0]
	worst := slices.Sorted(slices.Values(returns))[:days*(1-level)]
	valueAtRisk, shortfall := -math.Expm1(worst[len(worst)-1]), 0.0
	for _, y := range worst {
		shortfall -= math.Expm1(y) / float64(len(worst))
	}
	// Each bound is about four standard errors of the simulation.
	if !testenv.Near(got.ValueAtRisk, valueAtRisk, 0.0007) || !testenv.Near(got.Shortfall, shortfall, 0.0015) {
		t.Errorf("got %+v, want a VaR of %.4f and an ES of %.4f", got, valueAtRisk, shortfall)
	}
}
