package mle

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/jumpvol/jumpvol/internal/numeric/optimum"
)

const (
	// flat is the nats within which two likelihoods count as equal.
	flat = 0.02
	// step is that of the differences, in conditional standard deviations.
	step = 0.3
)

// describe classifies the estimates, and gives standard errors to the interior
// ones.
func (s *search) describe(ctx context.Context, peak optimum.Peak) (estimates []Estimate, curvesUpward bool, err error) {
	f := s.function(ctx, 0)
	statuses, err := s.classify(f, peak)
	if err != nil {
		return nil, false, err
	}
	c, err := interior(f, peak, statuses)
	if err != nil {
		return nil, false, err
	}
	outer, err := s.outerProduct(ctx, peak, c)
	if err != nil {
		return nil, false, err
	}
	values, _ := s.constrain(peak.Point)
	estimates = make([]Estimate, len(statuses))
	for i, name := range s.prior.Names() {
		estimates[i] = Estimate{Name: name, Value: s.prior.Free(values)[i], SE: math.NaN(), OuterSE: math.NaN(), Status: statuses[i]}
		if statuses[i] != Interior {
			continue
		}
		slopes := s.slopes(peak.Point, c, i)
		se := standardError(c.matrix, slopes)
		if s.fitsAsWellAtABound(name, estimates[i].Value, se) {
			estimates[i].Status = Boundary
		} else {
			estimates[i].SE = se
			estimates[i].OuterSE = standardError(outer, slopes)
		}
	}
	return estimates, c.curvesUpward, nil
}

// fitsAsWellAtABound judges by the standard error alone. The likelihood itself may be no
// guide there, since a filter is least exact at the edge of the support.
func (s *search) fitsAsWellAtABound(name string, value, se float64) bool {
	distance := s.distanceToBound(name, value) / se
	return distance*distance/2 < flat
}

// distanceToBound is how far a value of a free parameter lies from its nearer bound.
func (s *search) distanceToBound(name string, value float64) float64 {
	p := s.Model.Parameters()[s.index(name)]
	return min(value-p.Lower, p.Upper-value)
}

// classify pushes each coordinate far to either side. A likelihood that does
// not fall towards a bound is highest there, and one that falls neither way is flat.
func (s *search) classify(f optimum.Function, peak optimum.Peak) ([]Status, error) {
	const push = 2
	values, _ := s.constrain(peak.Point)
	guess := s.nearest(s.Model.Guess(s.Returns))
	statuses := make([]Status, len(peak.Point))
	for i, name := range s.prior.Names() {
		// Away from the guess is towards the bound that the estimate has run to.
		outward, inward := slices.Clone(peak.Point), slices.Clone(peak.Point)
		direction := math.Copysign(push, peak.Point[i]-guess[i])
		outward[i] = peak.Point[i] + direction
		inward[i] = guess[i] - direction
		moved, err := f([][]float64{outward, inward})
		if err != nil {
			return nil, err
		}
		isNearBound := s.distanceToBound(name, values[s.index(name)]) < 2e-3
		hasRunOff := math.Abs(peak.Point[i]-guess[i]) > push
		atEdge := math.IsInf(moved[0], -1) && isNearBound && hasRunOff
		switch {
		case math.Abs(moved[0]-peak.Value) < flat && math.Abs(moved[1]-peak.Value) < flat:
			statuses[i] = Unidentified
		case moved[0] > peak.Value-flat || atEdge:
			statuses[i] = Boundary
		default:
			statuses[i] = Interior
		}
	}
	return statuses, nil
}

// A curvature is minus the Hessian along some axes, in units of their steps.
type curvature struct {
	axes   []int
	steps  []float64
	matrix *mat.SymDense
	// curvesUpward says that it was clearly negative in a direction that has since been held fixed.
	curvesUpward bool
}

// interior returns the curvature among the interior estimates. Where it is not
// positive, the estimates in the flat direction become unidentified, and the
// one that is most so is held fixed for the others' errors.
func interior(f optimum.Function, peak optimum.Peak, statuses []Status) (c curvature, err error) {
	// An eigenvalue of leastCurvature is a standard error of 70 conditional ones.
	const leastCurvature, involved = 2e-4 * step * step, 0.3
	scales, err := optimum.Scales(f, peak)
	if err != nil {
		return c, err
	}
	steps := floats.ScaleTo(make([]float64, len(scales)), step, scales)
	for i, status := range statuses {
		if status == Interior {
			c.axes = append(c.axes, i)
		}
	}
	if len(c.axes) == 0 {
		return c, nil
	}
	whole, err := optimum.Curvature(f, peak, steps)
	for len(c.axes) > 0 && err == nil {
		c.steps = nil
		c.matrix = mat.NewSymDense(len(c.axes), nil)
		for a, i := range c.axes {
			c.steps = append(c.steps, steps[i])
			for b, j := range c.axes {
				if entry := whole.At(i, j) * steps[i] * steps[j]; math.Abs(entry) < math.MaxFloat64 {
					c.matrix.SetSym(a, b, entry)
				}
			}
		}
		var eigen mat.EigenSym
		if !eigen.Factorize(c.matrix, true) || eigen.Values(nil)[0] > leastCurvature {
			break
		}
		c.curvesUpward = c.curvesUpward || eigen.Values(nil)[0] < -flat
		loadings := mat.Col(nil, 0, eigen.RawQ())
		for a := range loadings {
			loadings[a] = math.Abs(loadings[a])
			if loadings[a] > involved {
				statuses[c.axes[a]] = Unidentified
			}
		}
		most := floats.MaxIdx(loadings)
		statuses[c.axes[most]] = Unidentified
		c.axes = slices.Delete(c.axes, most, most+1)
	}
	return c, err
}

// shifted returns the parameter set at a multiple of one step from a point.
func (s *search) shifted(point []float64, c curvature, axis int, multiple float64) []float64 {
	point = slices.Clone(point)
	point[c.axes[axis]] += multiple * c.steps[axis]
	values, _ := s.constrain(point)
	return values
}

// slopes is the change in a free parameter per step along each axis.
func (s *search) slopes(point []float64, c curvature, parameter int) *mat.VecDense {
	const small = 1e-4
	slopes := mat.NewVecDense(len(c.axes), nil)
	for a := range c.axes {
		up := s.prior.Free(s.shifted(point, c, a, small))
		down := s.prior.Free(s.shifted(point, c, a, -small))
		slopes.SetVec(a, (up[parameter]-down[parameter])/(2*small))
	}
	return slopes
}

// outerProduct sums the daily scores' outer products, per step. It is nil where there are none.
func (s *search) outerProduct(ctx context.Context, peak optimum.Peak, c curvature) (*mat.SymDense, error) {
	if s.Daily == nil || len(c.axes) == 0 {
		return nil, nil
	}
	scores := mat.NewDense(len(c.axes), len(s.Returns), nil)
	for a := range c.axes {
		for _, multiple := range []float64{1, -1} {
			densities, err := s.Daily.Daily(ctx, s.shifted(peak.Point, c, a, multiple))
			if err != nil {
				// A step may leave the support, or the sets that the filter resolves. The fit stands, with no OuterSE.
				return nil, ctx.Err()
			}
			if len(densities) != len(s.Returns) {
				return nil, fmt.Errorf("the daily likelihood has %d days and the problem %d returns: make it from the same returns", len(densities), len(s.Returns))
			}
			floats.AddScaled(scores.RawRowView(a), multiple/2, densities)
		}
	}
	var outer mat.SymDense
	outer.SymOuterK(1, scores)
	return &outer, nil
}

// standardError is the delta method's standard error, or NaN.
func standardError(information *mat.SymDense, slopes *mat.VecDense) float64 {
	var factor mat.Cholesky
	var solved mat.VecDense
	if information == nil || !factor.Factorize(information) || factor.SolveVecTo(&solved, slopes) != nil {
		return math.NaN()
	}
	return math.Sqrt(mat.Dot(slopes, &solved))
}
