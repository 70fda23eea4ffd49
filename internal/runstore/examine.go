package runstore

import (
	"context"
	"errors"

	"github.com/jumpvol/jumpvol/dnfcore"
)

// examinedDraws is how many posterior draws a sampled run's transforms are averaged over.
const examinedDraws = 8

var errNotExamined = errors.New("the run's draws were not taken through the filter")

// Examine works out the [Run.Transforms] of a sampled run, which are not stored. If the
// filter fails, that is their result: the only error here is the context's.
func (r *Run) Examine(ctx context.Context, threads int) error {
	if r.Command == Learn || r.transforms != nil {
		return nil
	}
	p, err := r.Posterior(examinedDraws, dnfcore.Settings{Threads: threads})
	if err == nil {
		r.transforms, err = p.Transforms(ctx)
	}
	r.transformsErr = err
	return ctx.Err()
}

// Transforms returns, for each day, the probability that the day before gave a
// lower return. A sampled run has them after [Run.Examine].
func (r *Run) Transforms() ([]float64, error) {
	switch {
	case r.Command == Learn:
		return r.learntTransforms(), nil
	case r.transforms == nil && r.transformsErr == nil:
		return nil, errNotExamined
	}
	return r.transforms, r.transformsErr
}

func (r *Run) learntTransforms() []float64 {
	transforms := make([]float64, len(r.Days))
	for t, day := range r.Days {
		transforms[t] = day.Transform
	}
	return transforms
}
