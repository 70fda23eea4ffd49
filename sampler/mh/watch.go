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

// A watch follows the search for the mode. On a likelihood that is far from
// exact the search crawls and no proposal fits, so it would be many minutes
// before the check of the draws said why.
type watch struct {
	target density.Target
	best   density.Point
	// since counts the evaluations after the best log density was earlier.
	earlier float64
	since   int
	// confirmed says that the best point has passed the check.
	confirmed bool
}

func newWatch(target density.Target) *watch {
	return &watch{target: target, best: density.Point{LogDensity: math.Inf(-1)}, earlier: math.Inf(-1)}
}

// see takes in evaluated points, and checks the best whenever the search has stalled.
func (w *watch) see(ctx context.Context, points []density.Point) error {
	for _, p := range points {
		if p.LogDensity > w.best.LogDensity {
			w.best, w.confirmed = p, false
		}
	}
	if w.since += len(points); w.since < stallEvaluations*w.target.Prior.Dim() {
		return nil
	}
	stalled := w.best.LogDensity-w.earlier < stallGain
	if w.earlier, w.since = w.best.LogDensity, 0; !stalled {
		return nil
	}
	return w.check(ctx)
}

// check compares the best point with the finer likelihood, if there is one.
func (w *watch) check(ctx context.Context) error {
	if w.target.Finer == nil || w.confirmed {
		return nil
	}
	prior := w.target.Prior
	values, _ := prior.Constrain(w.best.Coordinates)
	results, err := w.target.Finer.Evaluate(ctx, [][]float64{values})
	if err != nil {
		return err
	}
	finding := "has no value"
	if results[0].Err == nil {
		discrepancy := math.Abs(results[0].LogLikelihood - (w.best.LogDensity - w.best.LogPrior))
		if w.confirmed = discrepancy <= mostDiscrepancy; w.confirmed {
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
