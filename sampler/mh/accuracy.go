package mh

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
)

const (
	// The search has stalled when it gains under stallGain nats in stallEvaluations for each parameter.
	stallGain, stallEvaluations = 3, 20
	// mostDiscrepancy is the error of the likelihood at the mode, in nats, beyond which sampling is pointless.
	mostDiscrepancy = 3
)

// An accuracyCheck compares the likelihood with a finer one during the search for
// the mode. On a likelihood that is far from
// exact the search crawls and no proposal fits, so it would be many minutes
// before the check of the draws said why.
type accuracyCheck struct {
	target density.Target
	best   density.Point
	// earlier is the best log density at the last look, and since counts the evaluations after that.
	earlier float64
	since   int
	// confirmed says that the best point has passed the check.
	confirmed bool
}

func newAccuracyCheck(target density.Target) *accuracyCheck {
	return &accuracyCheck{target: target, best: density.Point{LogDensity: math.Inf(-1)}, earlier: math.Inf(-1)}
}

// see takes in evaluated points, and checks the best whenever the search has stalled.
func (c *accuracyCheck) see(ctx context.Context, points []density.Point) error {
	for _, p := range points {
		if p.LogDensity > c.best.LogDensity {
			c.best = p
			c.confirmed = false
		}
	}
	c.since += len(points)
	if c.since < stallEvaluations*c.target.Prior.Dim() {
		return nil
	}
	stalled := c.best.LogDensity-c.earlier < stallGain
	c.earlier = c.best.LogDensity
	c.since = 0
	if !stalled {
		return nil
	}
	return c.check(ctx)
}

// check compares the best point with the finer likelihood, if there is one.
func (c *accuracyCheck) check(ctx context.Context) error {
	if c.target.Finer == nil || c.confirmed {
		return nil
	}
	prior := c.target.Prior
	values, _ := prior.Constrain(c.best.Coordinates)
	results, err := c.target.Finer.Evaluate(ctx, [][]float64{values})
	if err != nil {
		return err
	}
	finding := "has no value"
	if results[0].Err == nil {
		discrepancy := math.Abs(results[0].LogLikelihood - (c.best.LogDensity - c.best.LogPrior))
		c.confirmed = discrepancy <= mostDiscrepancy
		if c.confirmed {
			return nil
		}
		finding = fmt.Sprintf("differs by %.1f nats", discrepancy)
	}
	var named []string
	for i, value := range prior.Free(values) {
		named = append(named, fmt.Sprintf("%s=%.3g", prior.Names()[i], value))
	}
	return fmt.Errorf("%w: at the best fit so far, %s, a finer likelihood %s, so the posterior would be wrong", model.ErrUnresolved, strings.Join(named, ","), finding)
}
