package explore

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/mixture"
)

// Tails returns a proposal that reaches beyond a sample. It has a component for
// both ends of each coordinate, shaped as the points there are and moved further out.
func Tails(points [][]float64) mixture.Mixture {
	const (
		tailShare = 0.04
		// A component lies beyond its points by this share of their distance from the centre.
		overshoot = 0.3
		// The whole sample's covariance enters with this share, so that a few or repeated points give a shape too.
		shrinkage = 0.1
	)
	dim := len(points[0])
	centre, overall := moments(points)
	count := min(max(int(tailShare*float64(len(points))), 3*dim), len(points))
	sorted := slices.Clone(points)
	var tails mixture.Mixture
	for k := range dim {
		slices.SortStableFunc(sorted, func(a, b []float64) int { return cmp.Compare(a[k], b[k]) })
		for _, tail := range [][][]float64{sorted[:count], sorted[len(sorted)-count:]} {
			tailCentre, covariance := moments(tail)
			shift := floats.SubTo(make([]float64, dim), tailCentre, centre)
			floats.Scale(overshoot, shift)
			floats.Add(tailCentre, shift)
			var share mat.SymDense
			share.ScaleSym(shrinkage, overall)
			covariance.AddSym(covariance, &share)
			covariance.SymRankOne(covariance, 0.5, mat.NewVecDense(dim, shift))
			component := mixture.NewComponent(tailCentre, covariance, freedom)
			component.Weight = 1 / float64(2*dim)
			tails = append(tails, component)
		}
	}
	return tails
}

func moments(points [][]float64) (mean []float64, covariance *mat.SymDense) {
	dim := len(points[0])
	mean, covariance = make([]float64, dim), mat.NewSymDense(dim, nil)
	for _, point := range points {
		floats.AddScaled(mean, 1/float64(len(points)), point)
	}
	if len(points) > 1 {
		stat.CovarianceMatrix(covariance, mat.NewDense(len(points), dim, slices.Concat(points...)), nil)
	}
	return mean, covariance
}
