package jumpvol

import (
	"context"

	"github.com/jumpvol/jumpvol/internal/runstore"
)

// Given is a model at given parameters, on a series.
type Given struct {
	run      *runstore.Run
	warnings []string
}

// At puts a model whose every parameter is fixed on the data.
func At(data Data, spec Model, o Options) (*Given, error) {
	c, err := newCall(o)
	if err != nil {
		return nil, err
	}
	m, err := spec.on(data).Lookup()
	if err != nil {
		return nil, err
	}
	if _, err := givenValues(m, spec.Fixed); err != nil {
		return nil, err
	}
	run, err := c.newProblem(data, spec, withoutPrior)
	if err != nil {
		return nil, err
	}
	if err := data.checkWildMoves(); err != nil {
		return nil, err
	}
	return &Given{run: run, warnings: c.warnings}, nil
}

// follow begins a call whose result has the data's warnings.
func (g *Given) follow(o Options) (*call, error) {
	c, err := newCall(o)
	c.keep(g.warnings...)
	return c, err
}

// States is [Run.States] at the given parameters.
func (g *Given) States(ctx context.Context, o StatesOptions) (*States, error) {
	c, err := g.follow(o.Options)
	if err != nil {
		return nil, err
	}
	return c.states(ctx, g.run, o)
}

// Forecast is [Run.Forecast] at the given parameters.
func (g *Given) Forecast(ctx context.Context, o ForecastOptions) (*Forecast, error) {
	c, err := g.follow(o.Options)
	if err != nil {
		return nil, err
	}
	return c.forecast(ctx, g.run, o)
}
