package riskneutral

import (
	"math"

	"github.com/jumpvol/jumpvol/model"
)

// A Figure is one number that describes a case.
type Figure struct {
	// Name is a key for programs, and Meaning a label for people.
	Name, Meaning string
	Value         float64
	// IsShare says that people read it in percent.
	IsShare bool
}

// Figures describe a case in terms that all the models share, and then by the fitted parameters. Any
// two cases give the same figures in the same order.
func (f *Fit) Figures(c Case) []Figure {
	w := newWorkCase(c)
	var longRun, rate, mean, square float64
	if d := w.squareRoot; d != nil {
		longRun, rate = d.Theta+d.Omega*d.Nu/d.Kappa, w.done().State.Intensity
		mean = d.Alpha + d.RhoZ*d.Nu
		square = mean*mean + d.Delta*d.Delta + d.RhoZ*d.RhoZ*d.Nu*d.Nu
	} else {
		longRun, rate = w.bates.Alpha/w.bates.Beta, w.bates.Lambda0+w.bates.Lambda1*c.State.Level
		for _, size := range w.bates.Sizes {
			mean += size.Weight * size.Mean
			square += size.Weight * (size.Mean*size.Mean + size.Deviation*size.Deviation)
		}
	}
	figures := []Figure{
		{"volatility", "today's volatility, without jumps", math.Sqrt(c.State.Level), true},
		{"long_run_volatility", "long-run volatility, without jumps", math.Sqrt(longRun), true},
	}
	if hasJumps(f.space.pattern.Dynamics) {
		figures = append(figures,
			Figure{"jump_rate", "jumps a year, today", rate, false},
			Figure{"jump_mean", "mean log jump", mean, true},
			Figure{"jump_sd", "standard deviation of a jump", math.Sqrt(max(square-mean*mean, 0)), true},
		)
	}
	for _, k := range f.space.coordinatesOf(w) {
		figures = append(figures, Figure{Name: k.name, Value: *k.value})
	}
	return figures
}

func hasJumps(d model.Dynamics) bool {
	return newWorkCase(Case{Dynamics: d}).done().Dynamics.MeanIntensity() > 0
}
