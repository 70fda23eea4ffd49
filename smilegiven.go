package jumpvol

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/scenario"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/option"
)

// merton is a model for smiles alone.
const merton = "merton"

// GivenSmile prices European options at given parameters, with no data. Beside the model's own,
// [Model.Fixed] has v0, today's annual variance, and lambda0 if the rate of jumps is a state.
// The name "merton" takes vol, omega, alpha and delta.
func GivenSmile(ctx context.Context, m Model, o SmileOptions) (*Smiles, error) {
	c, err := newCall(o.Options)
	if err != nil {
		return nil, err
	}
	if o, err = o.withQuotes(nil); err != nil {
		return nil, err
	}
	if o, err = o.complete(); err != nil {
		return nil, err
	}
	lacksModel := m.Name == "" && m.Family == nil
	hasShock := slices.ContainsFunc(o.whatIfs(), func(s Scenario) bool { return s.Shock != nil })
	if lacksModel || hasShock || len(o.Dates) > 0 {
		return nil, badInput(errors.New("name a RUN, which --dates and --shock need, or give --model and --params"))
	}
	terms, err := m.Terms.stored()
	if err != nil {
		return nil, err
	}
	name := merton
	if m.Name != merton || m.Family != nil {
		found, err := m.Lookup()
		if err != nil {
			return nil, err
		}
		name = found.Name()
	} else if terms != nil {
		return nil, badInput(fmt.Errorf("model merton takes no terms: leave out%s", terms))
	}
	pricing, err := c.pricing(o, name)
	if err != nil {
		return nil, err
	}
	estimate, err := givenEstimate(m, pricing.TotalVolatility > 0)
	if err != nil {
		return nil, badInput(err)
	}
	held, err := c.bookOn(o, time.Time{}, pricing.Market.Spot)
	if err != nil {
		return nil, err
	}
	estimateAfter, err := c.fromMarket(ctx, &pricing, o, func(*float64) (scenario.Estimate, *scenario.Estimate, error) { return estimate, nil, nil })
	if err != nil {
		return nil, err
	}
	scenarios, err := scenariosOf("", o.whatIfs(), estimateAfter)
	if err != nil {
		return nil, err
	}
	table, err := pricing.Smiles(ctx, name, scenarios)
	if err != nil {
		return nil, badInput(err)
	}
	table.Terms, table.ListsEveryPrice = terms, len(o.Strikes) > 0
	if table.Book, err = c.revalue(ctx, pricing, held, scenarios); err != nil {
		return nil, err
	}
	return c.newSmiles(table), nil
}

// driftParameters are those of the built-in square-root models.
var driftParameters = []string{"mu", "mu0", "mu1"}

// givenEstimate takes the state out of the named values, and supplies the drift, which prices do not depend on.
func givenEstimate(spec Model, holdsTotal bool) (e scenario.Estimate, err error) {
	named := map[string]float64{}
	maps.Copy(named, spec.Fixed)
	if spec.Name == merton {
		if given := slices.Sorted(maps.Keys(named)); !slices.Equal(given, []string{"alpha", "delta", "omega", "vol"}) {
			return e, fmt.Errorf("model merton takes vol, omega, alpha and delta, but --params gives %v", given)
		}
		return scenario.GivenMerton(option.Merton{Volatility: named["vol"], Omega: named["omega"], Alpha: named["alpha"], Delta: named["delta"]}), nil
	}
	m, err := spec.Lookup()
	if err == nil {
		err = checkPriced(m)
	}
	if err != nil {
		return e, err
	}
	variance, hasVariance := named["v0"]
	delete(named, "v0")
	intensity, hasIntensity := named["lambda0"]
	needsIntensity := report.HasStochasticIntensity(m.Example())
	if needsIntensity {
		delete(named, "lambda0")
	}
	if model.IsBuiltIn(m.Name()) && m.Example().Domain() == model.NonNegative {
		for _, name := range m.ParameterNames() {
			if _, given := named[name]; !given && slices.Contains(driftParameters, name) {
				named[name] = 0
			}
		}
	}
	values, err := m.Set(named)
	switch {
	case err != nil:
		return e, err
	case !holdsTotal && !(hasVariance && variance >= 0):
		return e, fmt.Errorf("model %s also needs v0, today's annual variance, which cannot be negative: 0.04 is a volatility of 20%%", m.Name())
	case needsIntensity && !hasIntensity:
		return e, fmt.Errorf("model %s also needs lambda0, today's jumps a year", m.Name())
	}
	d, err := m.Dynamics(values)
	if err != nil {
		return e, err
	}
	return scenario.Given(d, model.State{Level: model.LevelOf(d, math.Sqrt(variance)), Intensity: intensity}), nil
}
