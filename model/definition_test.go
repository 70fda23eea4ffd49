package model_test

import (
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/model"
)

func TestAFaultyDefinitionIsRefused(t *testing.T) {
	for want, spoil := range map[string]func(*model.Definition){
		"":                      func(*model.Definition) {},
		"its name must":         func(d *model.Definition) { d.Name = "My Model" },
		"already a model named": func(d *model.Definition) { d.Name = "sv" },
		"no Dynamics":           func(d *model.Definition) { d.Dynamics = nil },
		"two parameters named":  func(d *model.Definition) { d.Parameters = append(d.Parameters, d.Parameters[0]) },
		`reads ["sigma"]`:       func(d *model.Definition) { d.Parameters[0] = model.Positive("sd", "", "halfnormal(1)", 1) },
		"its guess":             func(d *model.Definition) { d.Parameters[0] = model.Positive("sigma", "", "halfnormal(1)", -1) },
		"no Guess":              func(d *model.Definition) { d.Parameters[0].Guess = nil },
		"the constraint":        func(d *model.Definition) { d.Constraints = []model.Constraint{{First: "sigma", Second: "rho"}} },
		"only model.General":    func(d *model.Definition) { d.Columns = []model.Column{{Name: "volume"}} },
	} {
		d := model.Definition{
			Name: "mine", Parameters: []model.Parameter{model.Positive("sigma", "", "halfnormal(1)", 1)},
			Dynamics: func(v model.Values) model.Dynamics { return model.LogVariance{Sigma: v.Of("sigma")} },
		}
		spoil(&d)
		family := func(float64) model.Definition { return d }
		_, err := model.New(family, model.TradingDays)
		if d.Name == "sv" {
			err = model.Register(family)
		}
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// Package priors compares a constraint's names with the parameters' exactly.
func TestAConstraintMustSpellItsParametersAsTheyAre(t *testing.T) {
	for first, isRight := range map[string]bool{"sigma": true, "Sigma": false} {
		_, err := model.New(func(float64) model.Definition {
			return model.Definition{
				Name:       "mine",
				Parameters: []model.Parameter{model.Positive("sigma", "", "halfnormal(1)", 1), model.Positive("phi", "", "halfnormal(1)", 0.5)},
				Constraints: []model.Constraint{{
					Rule: "sigma * phi < 1", First: first, Second: "phi",
					Interval: func(other float64) (lower, upper float64) { return 0, 1 / other },
				}},
				Dynamics: func(v model.Values) model.Dynamics { return model.LogVariance{Sigma: v.Of("sigma"), Phi: v.Of("phi")} },
			}
		}, model.TradingDays)
		if (err == nil) != isRight {
			t.Errorf("with the name %s: got %v", first, err)
		}
	}
}
