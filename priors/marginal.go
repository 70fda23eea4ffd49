package priors

import (
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/model"
)

// leastMass is the least share of a prior that must lie in the support, for
// the restricted law to be computed accurately.
const leastMass = 1e-9

// A marginal is the prior of one free parameter, restricted to an interval.
type marginal struct {
	statement Statement
	family    *family
	// index is the parameter's place in a parameter set, and parent that of the
	// parameter that scales it, or -1.
	index, parent int
	lower, upper  float64
	// own is the restricted law when there is no parent.
	own restricted
}

// restricted is a distribution on an interval over which its CDF rises from
// from by mass.
type restricted struct {
	distribution
	from, mass float64
}

func newMarginal(s Statement, p model.Parameter, index int) (marginal, error) {
	f, err := findFamily(s.Family)
	if err == nil {
		err = f.check(s.Arguments)
	}
	if err != nil {
		return marginal{}, fmt.Errorf("prior %s: %w", s, err)
	}
	if s.ScaledBy != "" && s.Family != "normal" {
		return marginal{}, fmt.Errorf("prior %s: only a normal can be scaled by a parameter", s)
	}
	lower, upper := f.support(s.Arguments)
	if s.Squared {
		if p.Lower < 0 {
			return marginal{}, fmt.Errorf("prior %s: %s can be negative, so give the prior of %[2]s itself", s, p.Name)
		}
		lower, upper = math.Sqrt(max(lower, 0)), math.Sqrt(max(upper, 0))
	}
	return marginal{statement: s, family: f, index: index, parent: -1, lower: max(lower, p.Lower), upper: min(upper, p.Upper)}, nil
}

// law returns the restricted law, given the parameter set that holds its parent.
func (m *marginal) law(values []float64) restricted {
	if m.parent < 0 {
		return m.own
	}
	return m.scaled(values[m.parent])
}

func (m *marginal) scaled(scale float64) restricted {
	arguments := m.statement.Arguments
	if m.statement.ScaledBy != "" {
		arguments = []float64{arguments[0], arguments[1] * scale}
	}
	r := restricted{distribution: m.family.law(arguments)}
	if m.statement.Squared {
		r.distribution = rooted{r.distribution}
	}
	if m.lower < m.upper {
		r.from = r.cumulative(m.lower)
		r.mass = r.cumulative(m.upper) - r.from
	}
	return r
}

// cumulative is the CDF, also at the infinite ends.
func (r restricted) cumulative(x float64) float64 {
	if math.IsInf(x, 0) {
		return max(math.Copysign(1, x), 0)
	}
	return r.CDF(x)
}

func (r restricted) quantile(p float64) float64 { return r.Quantile(min(r.from+p*r.mass, 1)) }

func (m *marginal) logDensity(values []float64) float64 {
	x := values[m.index]
	law := m.law(values)
	if !(x > m.lower && x < m.upper && law.mass > 0) {
		return math.Inf(-1)
	}
	return law.LogProb(x) - math.Log(law.mass)
}

// share is the probability of an interval.
func (m *marginal) share(lower, upper float64) float64 {
	lower = max(lower, m.lower)
	upper = min(upper, m.upper)
	if !(lower < upper) {
		return 0
	}
	return (m.own.cumulative(upper) - m.own.cumulative(lower)) / m.own.mass
}

func (m *marginal) narrow(lower, upper float64) {
	m.lower = max(m.lower, lower)
	m.upper = min(m.upper, upper)
}
