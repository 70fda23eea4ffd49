package cli

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/scenario"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/option"
)

// merton is a model for smiles alone.
const merton = "merton"

// givenSmiles prices --model and --params.
func (a *app) givenSmiles(ctx context.Context, f smileFlags) (smiles report.Smiles, err error) {
	if f.model.name == "" || f.dates != nil || f.shocks != nil {
		return smiles, badInput(errors.New("name a RUN, which --dates and --shock need, or give --model and --params"))
	}
	desk, err := a.desk(f, f.model.name)
	if err != nil {
		return smiles, err
	}
	named, err := parseAssignments("--params", f.params)
	if err != nil {
		return smiles, err
	}
	belief, err := givenBelief(f.model, named, desk.TotalVolatility > 0)
	if err != nil {
		return smiles, badInput(err)
	}
	scenarios, err := appendScenarios(ctx, nil, desk, belief, f.change, "given", "")
	if err != nil {
		return smiles, err
	}
	return desk.Collect(f.model.name, scenarios, f.change), nil
}

// givenBelief takes the state out of the named values, and supplies the drift, which prices do not depend on.
func givenBelief(flags modelFlags, named map[string]float64, holdsTotal bool) (b scenario.Belief, err error) {
	if flags.name == merton {
		if given := slices.Sorted(maps.Keys(named)); !slices.Equal(given, []string{"alpha", "delta", "omega", "vol"}) {
			return b, fmt.Errorf("model merton takes vol, omega, alpha and delta, but --params gives %v", given)
		}
		return scenario.GivenMerton(option.Merton{Volatility: named["vol"], Omega: named["omega"], Alpha: named["alpha"], Delta: named["delta"]}), nil
	}
	m, err := flags.lookup()
	if err != nil {
		return b, err
	}
	variance, hasVariance := named["v0"]
	delete(named, "v0")
	intensity, hasIntensity := named["lambda0"]
	needsIntensity := slices.Contains(m.ParameterNames(), "xi")
	if needsIntensity {
		delete(named, "lambda0")
	}
	if _, isLog := m.Example().(model.LogVariance); !isLog {
		for _, name := range m.ParameterNames() {
			if _, given := named[name]; !given && slices.Contains([]string{"mu", "mu0", "mu1"}, name) {
				named[name] = 0
			}
		}
	}
	values, err := m.Set(named)
	switch {
	case err != nil:
		return b, err
	case !holdsTotal && !(hasVariance && variance >= 0):
		return b, fmt.Errorf("model %s also needs v0, today's annual variance, which cannot be negative: 0.04 is a volatility of 20%%", m.Name())
	case needsIntensity && !hasIntensity:
		return b, fmt.Errorf("model %s also needs lambda0, today's jumps a year", m.Name())
	}
	d, err := m.Dynamics(values)
	if err != nil {
		return b, err
	}
	return scenario.Given(d, model.State{Level: model.LevelOf(d, math.Sqrt(variance)), Intensity: intensity}), nil
}
