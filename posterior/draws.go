// Package posterior holds the draws of a sampler and says what they show.
//
// [Draws.Summaries] gives each parameter's moments, quantiles and convergence
// diagnostics, [ImportanceEvidence] the marginal likelihood, and [WriteChain]
// and [ReadChain] store a chain in CmdStan's CSV layout.
//
// The diagnostics are those of Vehtari, Gelman, Simpson, Carpenter and Bürkner
// (2021), "Rank-normalization, folding, and localization: an improved R-hat for
// assessing convergence of MCMC", Bayesian Analysis 16(2). They equal those of
// version 1.4 of the R package posterior.
package posterior

import "math"

// A Chain is one run of a sampler after warm-up. Each field has one entry for
// each draw.
type Chain struct {
	// LogDensity is the log of the target density, up to a constant.
	LogDensity []float64
	// Acceptance is the acceptance statistic of the step that led to the draw.
	Acceptance []float64
	// Values is indexed by draw, then by parameter.
	Values [][]float64
}

// Draws are chains on one target.
type Draws struct {
	// Names names the parameters, in the order of a row of [Chain.Values].
	Names  []string
	Chains []Chain
}

// Column returns a copy of the draws of parameter i, indexed by chain, then by
// draw. A draw that has no parameter i gives NaN.
func (d Draws) Column(i int) [][]float64 {
	column := make([][]float64, len(d.Chains))
	for c, chain := range d.Chains {
		column[c] = make([]float64, len(chain.Values))
		for t, draw := range chain.Values {
			column[c][t] = math.NaN()
			if 0 <= i && i < len(draw) {
				column[c][t] = draw[i]
			}
		}
	}
	return column
}

// Summaries applies [Summarize] to each parameter, in the order of Names.
func (d Draws) Summaries() []Summary {
	summaries := make([]Summary, len(d.Names))
	for i, name := range d.Names {
		summaries[i] = Summarize(name, d.Column(i))
	}
	return summaries
}

// Spaced returns up to count draws, evenly spaced through all the chains. The
// draws are shared, not copied.
func (d Draws) Spaced(count int) [][]float64 {
	var all [][]float64
	for _, c := range d.Chains {
		all = append(all, c.Values...)
	}
	spaced := make([][]float64, max(min(count, len(all)), 0))
	for i := range spaced {
		spaced[i] = all[(2*i+1)*len(all)/(2*len(spaced))]
	}
	return spaced
}
