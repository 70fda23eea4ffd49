package riskneutral

import "math"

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
	a := adjustableOf(c)
	m := a.moments()
	figures := []Figure{
		{"volatility", "today's volatility, without jumps", math.Sqrt(c.State.Level), true},
		{"long_run_volatility", "long-run volatility, without jumps", math.Sqrt(m.longRunVariance), true},
	}
	if hasJumps(f.space.pattern) {
		figures = append(figures,
			Figure{"jump_rate", "jumps a year, today", m.jumpsPerYear, false},
			Figure{"jump_mean", "mean log jump", m.jumpMean, true},
			Figure{"jump_sd", "standard deviation of a jump", math.Sqrt(max(m.jumpSquare-m.jumpMean*m.jumpMean, 0)), true},
		)
	}
	for _, k := range f.space.coordinatesOf(a) {
		figures = append(figures, Figure{Name: k.name, Value: *k.value})
	}
	return figures
}
