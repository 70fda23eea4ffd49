package reference

import (
	"slices"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
)

// DiscreteModels names the models that the grid and particle filters cover.
func DiscreteModels() []string {
	return []string{"sv", "svyj", "svcj", "svcjsi", "logsv", "logsvl", "logsvlj", "logsvj"}
}

// Typical returns ordinary values for the scale of the returns. They are the model's guess,
// but for its variance jumps: a climb starts best from far larger ones than are usual.
func Typical(m *model.Model, returns []float64) []float64 {
	values, names := m.Guess(returns), m.ParameterNames()
	if nu := slices.Index(names, "nu"); nu >= 0 {
		values[nu] = values[slices.Index(names, "theta")] / 3
	}
	return values
}

// A Simulation is a model at typical values, with frequent jumps, and a series from it.
type Simulation struct {
	Model   *model.Model
	Values  []float64
	Path    []model.Period
	Returns []float64
}

// Simulate draws such a series.
func Simulate(name string, days int, seed uint64) Simulation {
	s := Simulation{Model: testenv.Must(model.Lookup(name, model.TradingDays))}
	s.Values = Typical(s.Model, []float64{0.01, -0.01})
	for i, parameter := range s.Model.ParameterNames() {
		if value, ok := map[string]float64{"rho": -0.6, "omega": 8, "lambda": 0.03, "lambda0": 6, "rho_z": -1.5, "rho_lambda": -0.4, "xi": 8}[parameter]; ok {
			s.Values[i] = value
		}
	}
	s.Path = testenv.Must(model.Simulate(testenv.Must(s.Model.Dynamics(s.Values)), days, rng.New(seed)))
	for _, p := range s.Path {
		s.Returns = append(s.Returns, p.Return)
	}
	return s
}
