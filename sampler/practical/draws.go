package practical

import "github.com/jumpvol/jumpvol/sampler"

// Cases describes the day to come, by one case for each path.
func (l *Learner) Cases() (cases []sampler.Case) {
	for i := range l.state.Paths {
		cases = append(cases, l.state.Paths[i].latestCase().Next(l.prior, len(l.state.Paths)))
	}
	return cases
}

// Draws gives the free parameters of the latest posterior as equally likely draws, one for each path.
func (l *Learner) Draws() (draws [][]float64) {
	for i := range l.state.Paths {
		draws = append(draws, l.prior.FreeOf(l.state.Paths[i].Parameters))
	}
	return draws
}
