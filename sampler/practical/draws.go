package practical

// Draws gives the free parameters of the latest posterior as equally likely draws, one for each path.
func (l *Learner) Draws() (draws [][]float64) {
	for i := range l.state.Paths {
		draws = append(draws, l.prior.FreeOf(l.state.Paths[i].Parameters))
	}
	return draws
}
