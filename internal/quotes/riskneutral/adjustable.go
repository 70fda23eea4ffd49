package riskneutral

import (
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/option"
)

// An adjustable is a copy of a case whose values can be changed in place.
// Each kind of dynamics that can be fitted has its own.
type adjustable interface {
	// coordinates are the same, in the same order, for all dynamics of one kind.
	coordinates() []coordinate
	// setJumps gives the jumps a yearly rate, and a mean and a standard deviation of their log size.
	setJumps(rate, mean, deviation float64)
	moments() moments
	asCase() Case
}

// moments describe a case in terms that all the models share.
type moments struct {
	longRunVariance, jumpsPerYear float64
	// jumpMean and jumpSquare are the mean and the mean square of a jump in the log price.
	jumpMean, jumpSquare float64
}

// adjustableOf is nil for dynamics that cannot be fitted.
func adjustableOf(c Case) adjustable {
	core, _ := option.Underlying(c.Dynamics) // Dynamics that it refuses have no prices to fit.
	switch d := core.(type) {
	case model.SquareRoot:
		return &squareRoot{d, c.State}
	case model.Bates:
		return &bates{d, c.State}
	}
	return nil
}

// Fits reports whether the dynamics are priced by Fourier inversion, and so can be fitted.
func Fits(d model.Dynamics) bool { return adjustableOf(Case{Dynamics: d}) != nil }

func hasJumps(c Case) bool { return adjustableOf(c).asCase().Dynamics.MeanIntensity() > 0 }
