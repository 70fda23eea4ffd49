package model

// An Explanation says what lay behind a return.
type Explanation struct {
	// Volatilities, in rising order, and their Probabilities give the law of the
	// annualised diffusive volatility that drove the return.
	Volatilities, Probabilities []float64
	// Intensity is the mean of the jumps a year that drove it.
	Intensity float64
	// JumpProbability is that of at least one jump. The others are means, to
	// which a day without a jump adds zero.
	JumpProbability, Jumps, ReturnJump, VarianceJump float64
}

// Add mixes in another explanation, such as that of other parameters, with the
// given weight. Volatilities within 0.3% of one another merge at their mean.
func (x *Explanation) Add(other Explanation, weight float64) {
	const negligible, near = 1e-7, 1.003
	most := len(x.Volatilities) + len(other.Volatilities)
	volatilities := make([]float64, 0, most)
	probabilities := make([]float64, 0, most)
	add := func(volatility, probability float64) {
		if last := len(volatilities) - 1; last >= 0 && volatility < near*volatilities[last] {
			probabilities[last] += probability
			volatilities[last] += (volatility - volatilities[last]) * probability / probabilities[last]
		} else {
			volatilities = append(volatilities, volatility)
			probabilities = append(probabilities, probability)
		}
	}
	for i, j := 0, 0; i < len(x.Volatilities) || j < len(other.Volatilities); {
		isOwnLower := j == len(other.Volatilities) || i < len(x.Volatilities) && x.Volatilities[i] < other.Volatilities[j]
		if isOwnLower {
			add(x.Volatilities[i], x.Probabilities[i])
			i++
			continue
		}
		if weight > 0 && other.Probabilities[j] > negligible {
			add(other.Volatilities[j], weight*other.Probabilities[j])
		}
		j++
	}
	x.Volatilities = volatilities
	x.Probabilities = probabilities
	x.Intensity += weight * other.Intensity
	x.JumpProbability = min(x.JumpProbability+weight*other.JumpProbability, 1)
	x.Jumps += weight * other.Jumps
	x.ReturnJump += weight * other.ReturnJump
	x.VarianceJump += weight * other.VarianceJump
}
