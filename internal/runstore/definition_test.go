package runstore

import (
	"errors"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
)

// It is registered before this package's own variables are set, and has built-in dynamics.
var _ = model.Register(func(periodsPerYear float64) model.Definition {
	return model.Definition{
		Name: "early", Parameters: []model.Parameter{model.Unbounded("level", "log variance", "normal(0,1)", 0)},
		Dynamics: func(v model.Values) model.Dynamics {
			return model.LogVariance{Intercept: v.Of("level"), Sigma: 0.2, StartDeviation: 1, PeriodsPerYear: periodsPerYear}
		},
	}
})

func TestAModelRegisteredAtTheStartIsNotTakenForBuiltIn(t *testing.T) {
	if DefinitionOf(testenv.Must(model.Lookup("early", model.TradingDays))) == nil {
		t.Error("its runs would not describe it")
	}
	// A run that does not describe its model opens where that is known, and is not called damaged elsewhere.
	var run Run
	testenv.Must(0, run.parseManifest([]byte(`{"command": "learn", "model": "early", "periods_per_year": 252}`), nil))
	err := new(Run).parseManifest([]byte(`{"command": "learn", "model": "other", "periods_per_year": 252}`), nil)
	if run.Definition == nil || !errors.Is(err, model.ErrAbsent) {
		t.Errorf("got %v and %v", run.Definition, err)
	}
}
