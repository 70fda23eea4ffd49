package forecast

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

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

// errComponentFailed says that a component has recorded an error of its own.
var errComponentFailed = errors.New("a component failed")

func (m *mixture) sets() (count int) {
	for _, c := range m.components {
		count += c.copies
	}
	return count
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
			risks, drawErrors = append(risks, risk), append(drawErrors, drawError)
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

// ErrNoQuantile says that a predictive law is too wide or too odd for a quantile to be found.
var ErrNoQuantile = errors.New("the predictive law has no quantile that can be found")

func normalScore(probability float64) float64 {
	return distuv.UnitNormal.Quantile(min(max(probability, 1e-300), 1-1e-15))
}

// quantileOf solves cdf(y) = p for a law of about the given scale. It works on
// normal scores, in which the equation is nearly linear, by the Illinois method.
func quantileOf(p, scale float64, cdf func(y float64) (float64, error)) (float64, error) {
	const tolerance, mostSteps = 1e-6, 200
	type point struct{ y, miss float64 }
	wanted := distuv.UnitNormal.Quantile(p)
	var last, other point
	bracketed := false
	y, stride := wanted*scale, scale/2
	for step := range mostSteps {
		probability, err := cdf(y)
		if err != nil {
			return 0, err
		}
		next := point{y, normalScore(probability) - wanted}
		if step > 0 && next.miss*last.miss < 0 {
			other, bracketed = last, true
		} else {
			other.miss /= 2
		}
		last = next
		if math.Abs(last.miss) < tolerance || bracketed && math.Abs(last.y-other.y) < tolerance*scale {
			return y, nil
		}
		if bracketed {
			y -= last.miss * (last.y - other.y) / (last.miss - other.miss)
		} else {
			y -= math.Copysign(stride, last.miss)
			stride *= 2
		}
	}
	return 0, fmt.Errorf("%w at %.3g: choose another level, or check the data and their units", ErrNoQuantile, p)
}
