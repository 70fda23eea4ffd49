// Package forecast says what a posterior implies about hidden states and future returns.
package forecast

import (
	"cmp"
	"context"
	"errors"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/parallel"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
)

// A Day describes what lay behind one return.
type Day struct {
	// Volatility is the annualised diffusive volatility that drove the return.
	Volatility posterior.Marginal
	// JumpProbability is that of at least one jump. The others are means, to
	// which a day without a jump adds zero.
	JumpProbability, Jumps, ReturnJump, VarianceJump float64
}

// Filter describes the days from first on, each given the returns up to it,
// averaged over equally likely parameter sets.
func Filter(ctx context.Context, m *model.Model, sets [][]float64, returns []float64, first int, settings dnfcore.Settings) ([]Day, error) {
	if len(sets) == 0 {
		return nil, errors.New("there are no parameter sets: give at least one")
	}
	filters, errs := make([]*dnfcore.Filter, len(sets)), make([]error, len(sets))
	for i, values := range sets {
		d, err := m.Dynamics(values)
		if err == nil {
			filters[i], err = dnfcore.NewFilter(d, settings)
		}
		if err != nil {
			return nil, err
		}
	}
	var days []Day
	explanations := make([]dnfcore.Explanation, len(sets))
	for t := first; t < len(returns); t++ {
		err := parallel.For(ctx, settings.Threads, len(sets), func(i int) {
			errs[i] = filters[i].Run(returns[:t+1])
			explanations[i], _ = filters[i].Explain()
		})
		if err = cmp.Or(err, cmp.Or(errs...)); err != nil {
			return nil, err
		}
		var x dnfcore.Explanation
		for _, one := range explanations {
			x.Add(one, 1/float64(len(sets)))
		}
		days = append(days, Day{posterior.Describe(posterior.Weigh(x.Volatilities, x.Probabilities)), x.JumpProbability, x.Jumps, x.ReturnJump, x.VarianceJump})
	}
	return days, nil
}
