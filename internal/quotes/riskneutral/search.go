package riskneutral

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
)

// A search minimises |misses(x)|² + |(x − centre)/widths|² by the method of Levenberg and Marquardt.
type search struct {
	// misses gives nil where the model has no prices.
	misses         func(x []float64) []float64
	centre, widths []float64

	x, missed []float64
	// slopes has a row for each miss and a column for each coordinate.
	slopes  *mat.Dense
	damping float64
}

var errNoPrices = errors.New("the model has no prices at these expiries near the posterior")

func (s *search) cost(x, missed []float64) float64 {
	if missed == nil {
		return math.Inf(1)
	}
	cost := floats.Dot(missed, missed)
	for k := range x {
		away := (x[k] - s.centre[k]) / s.widths[k]
		cost += away * away
	}
	return cost
}

// descend goes from a start until a step gains next to nothing.
func (s *search) descend(ctx context.Context, start []float64, steps, threads int) error {
	const tries, leastGain, leastShare = 8, 0.01, 1e-3
	s.x, s.missed, s.damping = start, s.misses(start), 1
	if s.missed == nil {
		return errNoPrices
	}
	for range steps {
		if err := s.measureSlopes(ctx, threads); err != nil {
			return err
		}
		before := s.cost(s.x, s.missed)
		for range tries {
			if s.step() {
				break
			}
		}
		if before-s.cost(s.x, s.missed) < leastGain+leastShare*before {
			break
		}
	}
	return nil
}

func (s *search) measureSlopes(ctx context.Context, threads int) error {
	const nudge = 1e-4
	s.slopes = mat.NewDense(len(s.missed), len(s.x), nil)
	return parallel.For(ctx, threads, len(s.x), func(k int) {
		moved := slices.Clone(s.x)
		moved[k] += nudge
		for i, miss := range s.misses(moved) {
			s.slopes.Set(i, k, (miss-s.missed[i])/nudge)
		}
	})
}

// step tries one move, and reports whether it was kept. A move along a curved valley
// leaves its floor, so a second solve with the same slopes brings it back.
func (s *search) step() bool {
	x, missed := s.x, s.missed
	for range 2 {
		if x = s.moveFrom(x, missed); x == nil {
			break
		}
		if missed = s.misses(x); missed == nil {
			break
		}
		if s.cost(x, missed) < s.cost(s.x, s.missed) {
			s.x, s.missed = x, missed
			s.damping /= 4
			return true
		}
	}
	s.damping = max(6*s.damping, 1)
	return false
}

// moveFrom solves the damped linear problem, and gives nil if it has no solution.
func (s *search) moveFrom(x, missed []float64) []float64 {
	const longest = 1.5
	var curvature mat.SymDense
	curvature.SymOuterK(1, s.slopes.T())
	var gradient, move mat.VecDense
	gradient.MulVec(s.slopes.T(), mat.NewVecDense(len(missed), missed))
	for k, width := range s.widths {
		curvature.SetSym(k, k, curvature.At(k, k)+1/(width*width)+s.damping)
		gradient.SetVec(k, gradient.AtVec(k)+(x[k]-s.centre[k])/(width*width))
	}
	var factor mat.Cholesky
	if !factor.Factorize(&curvature) || factor.SolveVecTo(&move, &gradient) != nil {
		return nil
	}
	shortened := min(1, longest/mat.Norm(&move, math.Inf(1)))
	return floats.AddScaledTo(make([]float64, len(x)), x, -shortened, move.RawVector().Data)
}
