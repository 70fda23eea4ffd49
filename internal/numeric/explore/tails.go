package explore

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/numeric/mixture"
	"github.com/jumpvol/jumpvol/internal/numeric/optimum"
)

// A tail describes the points of a sample that lie furthest along one coordinate.
type tail struct {
	coordinate int
	centre     []float64
	covariance *mat.SymDense
	// outward leads from the sample's centre to the tail's.
	outward []float64
}

// Tails describes both ends of every coordinate of a sample.
type Tails []tail

// TailsOf needs at least one point.
func TailsOf(points [][]float64) (tails Tails) {
	const (
		tailShare = 0.04
		// The whole sample's covariance enters with this share, so that a few or repeated points give a shape too.
		shrinkage = 0.1
	)
	dim := len(points[0])
	centre, overall := moments(points)
	overall.ScaleSym(shrinkage, overall)
	count := min(max(int(tailShare*float64(len(points))), 3*dim), len(points))
	sorted := slices.Clone(points)
	for k := range dim {
		slices.SortStableFunc(sorted, func(a, b []float64) int { return cmp.Compare(a[k], b[k]) })
		for _, end := range [][][]float64{sorted[:count], sorted[len(sorted)-count:]} {
			t := tail{coordinate: k}
			t.centre, t.covariance = moments(end)
			t.covariance.AddSym(t.covariance, overall)
			t.outward = floats.SubTo(make([]float64, dim), t.centre, centre)
			tails = append(tails, t)
		}
	}
	return tails
}

// Beyond is a proposal that reaches just past the sample: each tail's shape, moved further out.
func (tails Tails) Beyond() (m mixture.Mixture) {
	const overshoot = 0.3 // of a tail's distance from the centre
	for _, t := range tails {
		shift := floats.ScaleTo(make([]float64, len(t.centre)), overshoot, t.outward)
		var covariance mat.SymDense
		covariance.SymRankOne(t.covariance, 0.5, mat.NewVecDense(len(shift), shift))
		component := mixture.NewComponent(floats.AddTo(shift, shift, t.centre), &covariance, freedom)
		component.Weight = 1 / float64(len(tails))
		m = append(m, component)
	}
	return m
}

// Follow traces a profile outward from the tails of each coordinate that the
// data identify only weakly, which is where ridges lie. Since these profiles begin
// lower than those from a mode, they cross deeper valleys. Where they run through
// sites that have been traced, they add none.
func (s Space) Follow(tails Tails, traced []Site) (sites []Site, err error) {
	// A normal's tail lies about two standard deviations out, so this is a fifth of the prior's.
	const weak = 0.4
	for _, t := range tails {
		distance := t.outward[t.coordinate]
		if !(math.Abs(distance) > weak*s.Widths[t.coordinate]) {
			continue
		}
		values, err := s.LogDensity([][]float64{t.centre})
		if err != nil {
			return nil, err
		}
		if math.IsInf(values[0], -1) {
			continue
		}
		start := newSite(optimum.Peak{Point: t.centre, Value: values[0]}, t.covariance)
		found, err := s.profile(profileStart{Site: start, covariance: t.covariance, held: t.coordinate, step: 0.6 * distance, traced: traced})
		if err != nil {
			return nil, err
		}
		sites = append(sites, found...)
	}
	return sites, nil
}

func moments(points [][]float64) (mean []float64, covariance *mat.SymDense) {
	dim := len(points[0])
	mean = make([]float64, dim)
	covariance = mat.NewSymDense(dim, nil)
	for _, point := range points {
		floats.AddScaled(mean, 1/float64(len(points)), point)
	}
	if len(points) > 1 {
		stat.CovarianceMatrix(covariance, mat.NewDense(len(points), dim, slices.Concat(points...)), nil)
	}
	return mean, covariance
}
