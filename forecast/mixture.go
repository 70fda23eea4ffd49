package forecast

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
)

// A mixture is the predictive law of the next log return, over all parameter sets.
type mixture struct {
	components     []component
	threads        int
	periodsPerYear float64
	// unresolved is the first reason for which a component was left out.
	unresolved error
}

// A component is one parameter set's part in the predictive law.
type component struct {
	Case
	// copies counts the equal sets in a row, as a rejected proposal leaves them.
	copies int
	law    returnLaw
	// err says why the set cannot be used.
	err error
}

// errComponentFailed says that a component has recorded an error of its own.
var errComponentFailed = errors.New("a component failed")

func (m *mixture) sets() (count int) {
	for _, c := range m.components {
		count += c.copies
	}
	return count
}

// cases shares the paths among the components, in proportion to their copies.
func (m *mixture) cases(paths int) []Case {
	var cases []Case
	sets := int64(m.sets())
	setsSoFar := int64(0)
	pathsSoFar := 0
	for _, c := range m.components {
		setsSoFar += int64(c.copies)
		count := int(int64(paths)*setsSoFar/sets) - pathsSoFar
		pathsSoFar += count
		cases = append(cases, Case{c.Dynamics, c.States[:count]})
	}
	return cases
}

// dropUnresolved leaves out the components that have failed for want of
// accuracy, and returns any other failure.
func (m *mixture) dropUnresolved() error {
	for _, c := range m.components {
		if isFatal(c.err) {
			return c.err
		}
		m.unresolved = cmp.Or(m.unresolved, c.err)
	}
	m.components = slices.DeleteFunc(m.components, func(c component) bool { return c.err != nil })
	return nil
}

// risks gives the risks at each level, all from the same components: if one
// fails on the way, it starts again without it. With none left it gives no risks.
func (m *mixture) risks(ctx context.Context, levels []float64) (risks []Risk, drawErrors []DrawError, err error) {
	for {
		if err := m.dropUnresolved(); err != nil {
			return nil, nil, err
		}
		if len(m.components) == 0 || len(risks) == len(levels) {
			return risks, drawErrors, nil
		}
		risk, drawError, err := m.risk(ctx, levels[len(risks)])
		switch {
		case errors.Is(err, errComponentFailed):
			risks, drawErrors = nil, nil
		case err != nil:
			return nil, nil, err
		default:
			risks = append(risks, risk)
			drawErrors = append(drawErrors, drawError)
		}
	}
}

func (m *mixture) risk(ctx context.Context, level float64) (Risk, DrawError, error) {
	tail := 1 - level
	scale := m.scale()
	y, err := quantileOf(tail, scale, func(y float64) (float64, error) {
		probabilities, err := m.each(ctx, returnLaw.CDF, y)
		return stat.Mean(probabilities, nil), err
	})
	if err != nil {
		return Risk{}, DrawError{}, err
	}
	step := 0.05 * max(scale, -y/4)
	below, belowErr := m.each(ctx, returnLaw.CDF, y-step)
	above, aboveErr := m.each(ctx, returnLaw.CDF, y+step)
	puts, putErr := m.each(ctx, returnLaw.Put, y)
	if err := errors.Join(belowErr, aboveErr, putErr); err != nil {
		return Risk{}, DrawError{}, err
	}
	strike := math.Exp(y)
	risk := riskAt(level, y, stat.Mean(puts, nil))

	// By the delta method. To first order the shortfall does not feel an error
	// in the quantile (Rockafellar and Uryasev 2000).
	density := (stat.Mean(above, nil) - stat.Mean(below, nil)) / (2 * step)
	probabilityError := (meanError(below) + meanError(above)) / 2
	return risk, DrawError{ValueAtRisk: strike * probabilityError / density, Shortfall: strike * meanError(puts) / tail}, nil
}

// riskAt is the risk at a level, given the log return y at its quantile and what a put struck there pays.
// That is the loss beyond the value at risk.
func riskAt(level, y, put float64) Risk {
	valueAtRisk := -math.Expm1(y)
	return Risk{Level: level, ValueAtRisk: valueAtRisk, Shortfall: valueAtRisk + math.Exp(y)*put/(1-level)}
}

// scale is about the size of a return. It only guides the search, and does not depend on the seed.
func (m *mixture) scale() float64 {
	scales := make([]float64, len(m.components))
	for i, c := range m.components {
		scales[i] = c.law.volatility() / math.Sqrt(m.periodsPerYear)
	}
	slices.Sort(scales)
	return scales[len(scales)/2]
}

// each gives a figure of the law for every parameter set, in order.
func (m *mixture) each(ctx context.Context, figure func(returnLaw, float64) (float64, error), y float64) ([]float64, error) {
	values := make([]float64, len(m.components))
	err := parallel.For(ctx, m.threads, len(values), func(i int) {
		c := &m.components[i]
		if c.err != nil {
			return
		}
		values[i], c.err = figure(c.law, y)
		if c.err == nil && (math.IsNaN(values[i]) || math.IsInf(values[i], 0)) {
			c.err = fmt.Errorf("%w: the law of the next return is not a number at %.3g; use values nearer to the data's volatility", model.ErrUnresolved, y)
		}
	})
	if err != nil {
		return nil, err
	}
	var perSet []float64
	for i, c := range m.components {
		if c.err != nil {
			return nil, errComponentFailed
		}
		for range c.copies {
			perSet = append(perSet, values[i])
		}
	}
	return perSet, nil
}

// meanError is the standard error of the mean of a chain's values. It is never
// taken to be less than that of independent values.
func meanError(values []float64) float64 {
	independent := stat.StdDev(values, nil) / math.Sqrt(float64(len(values)))
	if correlated := posterior.Summarize("", [][]float64{values}).MCSEMean; correlated > independent {
		return correlated
	}
	return independent
}
