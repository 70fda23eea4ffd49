package model_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
)

func lookup(t *testing.T, name string) *model.Model {
	t.Helper()
	m, err := model.Lookup(name, model.TradingDays)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestGuessesLieInTheSupport(t *testing.T) {
	for _, name := range model.Names() {
		for _, size := range []float64{0, 1e-5, 0.01, 0.5} {
			m := lookup(t, name)
			if err := m.Check(m.Guess([]float64{size, -size})); err != nil {
				t.Errorf("%s for returns of %g: %v", name, size, err)
			}
		}
	}
}

func TestErrorsSayWhatWouldWork(t *testing.T) {
	_, unknownModel := model.Lookup("heston", 252)
	_, noPeriods := model.Lookup("sv", 0)
	_, unknownParameter := lookup(t, "logsv").Index("rho")
	svcj := lookup(t, "svcj")
	for want, err := range map[string]error{
		"sv, svyj, svcj":  unknownModel,
		"such as 252":     noPeriods,
		"mu, phi, sigma":  unknownParameter,
		"takes 10 values": svcj.Check([]float64{1}),
		"0 < kappa < 252": svcj.Check([]float64{0, 300, 1, 1, 0, 1, 0, 1, 1, 0}),
		"-1 < rho < 1":    svcj.Check([]float64{0, 3, 1, 1, math.NaN(), 1, 0, 1, 1, 0}),
		"omega >= 0":      svcj.Check([]float64{0, 3, 1, 1, 0, -1, 0, 1, 1, 0}),
		"rho_z * nu < 1":  svcj.Check([]float64{0, 3, 1, 1, 0, 1, 0, 1, 0.5, 2}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// TestSimulationHasTheStationaryMoments checks closed forms on the last day of
// many short independent paths, within four standard errors.
func TestSimulationHasTheStationaryMoments(t *testing.T) {
	variance := func(p model.Period) float64 { return p.Volatility * p.Volatility }
	logVariance := func(p model.Period) float64 { return math.Log(1e4 * variance(p) / 252) }
	svcj := []float64{0.3, 30, 0.04, 0.4, -0.7, 25, -0.03, 0.02, 0.02, -2}
	logsvlj := []float64{0.5, 0.8, 0.3, -0.6, 0.1, -3, 2}
	for _, c := range []struct {
		what, model string
		values      []float64
		measure     func(model.Period) float64
		want        float64
	}{
		{"variance", "svcj", svcj, variance, 0.04 + 25*0.02/30},
		{"growth", "svcj", svcj, func(p model.Period) float64 { return math.Exp(p.Return) }, math.Exp(0.3 / 252)},
		{"jumps", "svcj", svcj, func(p model.Period) float64 { return float64(p.Jumps) }, 25.0 / 252},
		{"return", "logsvlj", logsvlj, func(p model.Period) float64 { return p.Return }, 0.1 * -0.03},
		{"spread", "logsvlj", logsvlj, func(p model.Period) float64 { return math.Pow(logVariance(p)-0.5, 2) }, 0.09 / 0.36},
		{"level", "logsvj", []float64{0.2, 0.5, 0.3, 0.01, -2, 3}, logVariance, 0.4 * (1 - math.Pow(0.5, 20))},
	} {
		d, err := lookup(t, c.model).Dynamics(c.values)
		if err != nil {
			t.Fatal(err)
		}
		sample, source := make([]float64, 40000), rng.New(1)
		for i := range sample {
			path, err := model.Simulate(d, 20, source)
			if err != nil {
				t.Fatal(err)
			}
			sample[i] = c.measure(path[19])
		}
		if mean, sd := stat.MeanStdDev(sample, nil); !testenv.Near(mean, c.want, 4*sd/math.Sqrt(float64(len(sample)))) {
			t.Errorf("%s %s: got %g, want %g", c.model, c.what, mean, c.want)
		}
	}
}

func TestExplosiveSimulationFails(t *testing.T) {
	if _, err := model.Simulate(model.LogVariance{Intercept: 1, Phi: 2, Sigma: 0.1, StartMean: 1}, 100, rng.New(1)); err == nil {
		t.Error("an exploding variance gave a path")
	}
}

// Definitions refer to parameters by name, so the compiler cannot check them.
func TestDefinitionsAreConsistent(t *testing.T) {
	for _, name := range model.Names() {
		m := lookup(t, name)
		names, tied := m.ParameterNames(), map[string]bool{}
		for _, c := range m.Constraints() {
			first, second := slices.Index(names, c.First), slices.Index(names, c.Second)
			if first < 0 || second <= first || tied[c.First] || tied[c.Second] {
				t.Fatalf("%s: %s must tie two of %v, in that order, that no other constraint ties", name, c.Rule, names)
			}
			tied[c.First], tied[c.Second] = true, true
		}
		for i, p := range m.Parameters() {
			if !strings.HasPrefix(p.Prior, p.Name+"=") && !strings.HasPrefix(p.Prior, p.Name+"^2=") {
				t.Errorf("%s: %s has the prior %s", name, p.Name, p.Prior)
			}
			values := m.Guess(nil)
			values[i] += 1e-4
			if moved, err := m.Dynamics(values); err != nil || moved == m.Example() {
				t.Errorf("%s: a change in %s does not reach the dynamics (error: %v)", name, p.Name, err)
			}
		}
	}
}

func TestAnExplanationOfNoWeightAddsNothing(t *testing.T) {
	var x model.Explanation
	for _, weight := range []float64{0, 0, 1} {
		x.Add(model.Explanation{Volatilities: []float64{0.2}, Probabilities: []float64{1}}, weight)
	}
	if !slices.Equal(x.Volatilities, []float64{0.2}) || !slices.Equal(x.Probabilities, []float64{1}) {
		t.Errorf("got %+v", x)
	}
}
