package cli_test

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/command"
	"github.com/jumpvol/jumpvol/model"
)

// desk is the command with a user's model, which has a given and an observed column.
func desk() {
	command.Main(func(float64) model.Definition {
		return model.Definition{
			Name: "traded", Summary: "a test", Columns: []model.Column{{Name: "news"}, {Name: "Turnover", Observed: true}},
			Parameters: []model.Parameter{model.Unbounded("slope", "effect of the news", "normal(0,0.1)", 0)},
			Dynamics:   func(v model.Values) model.Dynamics { return traded{v.Of("slope")} },
		}
	})
}

// In traded the level is independent noise that the turnover shows, so the likelihood has a closed form.
type traded struct{ slope float64 }

func (traded) Start() model.Start         { return distuv.UnitNormal }
func (traded) Domain() model.Domain       { return model.Real }
func (traded) MeanIntensity() float64     { return 0 }
func (traded) Volatility(float64) float64 { return 0.16 }

func (d traded) LogDensity(level float64, day model.Day) float64 {
	logDensity := distuv.Normal{Mu: d.slope * day.Columns[0], Sigma: 0.01}.LogProb(day.Return)
	if !math.IsNaN(day.Columns[1]) {
		logDensity += distuv.UnitNormal.LogProb(day.Columns[1] - level)
	}
	return logDensity
}

func (traded) Next(law []model.Component, _ float64, _ model.Day) []model.Component {
	return append(law, model.Component{Weight: 1, Deviation: 1})
}

func (d traded) Step(random *rand.Rand, state *model.State, day model.Day) model.Period {
	day.Columns[1] = state.Level + random.NormFloat64()
	state.Level = random.NormFloat64()
	return model.Period{Return: d.slope*day.Columns[0] + 0.01*random.NormFloat64()}
}
