package riskneutral

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/quotes"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/option"
)

// A target is the quotes that are fitted, and how closely each should be met.
type target struct {
	space    space
	expiries []targetExpiry
	// atTheMoney is the volatility at the first expiry's forward.
	atTheMoney float64
	// modelError is how far, in volatility, the model may be expected to miss a quote near the money.
	modelError float64
}

type targetExpiry struct {
	years                                 float64
	logStrikes, volatilities, halfSpreads []float64
	// leeways multiply the model's error, which grows in the wings.
	leeways []float64
	// corrections are the exact volatilities less the quick ones, at the last point where both were worked out.
	corrections []float64
}

func newTarget(surface *quotes.Surface, s space) *target {
	t := &target{space: s, modelError: firstModelError, atTheMoney: atTheMoney(surface.Expiries[0])}
	for _, e := range surface.Expiries {
		fitted := targetExpiry{years: e.Years()}
		// The wings start four standard deviations from the forward, and at most 35% from it.
		wing := min(4*atTheMoney(e)*math.Sqrt(e.Years()), 0.35)
		for _, p := range e.Spread(min(max(allQuotes/len(surface.Expiries), fewestQuotes), mostQuotes)) {
			logStrike := math.Log(p.Strike / e.Forward)
			halfSpread := (p.High - p.Low) / 2
			if math.IsNaN(halfSpread) {
				halfSpread = p.Volatility / 2
			}
			fitted.logStrikes = append(fitted.logStrikes, logStrike)
			fitted.volatilities = append(fitted.volatilities, p.Volatility)
			fitted.halfSpreads = append(fitted.halfSpreads, halfSpread)
			fitted.leeways = append(fitted.leeways, 1+logStrike*logStrike/(wing*wing))
		}
		fitted.corrections = make([]float64, len(fitted.logStrikes))
		t.expiries = append(t.expiries, fitted)
	}
	return t
}

func atTheMoney(e quotes.Expiry) float64 {
	nearest := e.Points[0]
	for _, p := range e.Points {
		if math.Abs(p.Strike-e.Forward) < math.Abs(nearest.Strike-e.Forward) {
			nearest = p
		}
	}
	return nearest.Volatility
}

// misses are the errors in volatility over their standard deviations, or nil where there are no prices.
// The square of a large one grows only linearly, so that a stray quote cannot lead the fit.
func (t *target) misses(x []float64) (missed []float64) {
	const outlier = 3
	c := t.space.caseAt(x)
	if d, ok := c.Dynamics.(model.SquareRoot); ok && d.RhoZ*d.Nu >= 1 {
		return nil
	}
	for _, e := range t.expiries {
		implied := volatilities(quick(c, e.years), e.years, e.logStrikes)
		if implied == nil {
			return nil
		}
		for i, volatility := range implied {
			// The true price is taken as uniform between the bid and the ask.
			deviation := math.Hypot(t.modelError*e.leeways[i], e.halfSpreads[i]/math.Sqrt(3))
			z := (volatility + e.corrections[i] - e.volatilities[i]) / deviation
			missed = append(missed, z*math.Sqrt(2/(1+math.Hypot(1, z/outlier))))
		}
	}
	return missed
}

// quick replaces a random rate of jumps by its mean until expiry, which prices many times faster.
func quick(c Case, years float64) Case {
	d, ok := c.Dynamics.(model.SquareRoot)
	if !ok || !d.HasStochasticIntensity() {
		return c
	}
	remaining := -math.Expm1(-d.Chi*years) / (d.Chi * years)
	d.Omega += remaining * (c.State.Intensity - d.Omega)
	d.Chi, d.Xi, d.RhoLambda = 0, 0, 0
	return Case{d, c.State}
}

// correct makes the misses exact at a point, and returns the largest change to one, in volatility.
func (t *target) correct(x []float64) (change float64, err error) {
	c := t.space.caseAt(x)
	for _, e := range t.expiries {
		exact, rough := volatilities(c, e.years, e.logStrikes), volatilities(quick(c, e.years), e.years, e.logStrikes)
		if exact == nil || rough == nil {
			return 0, errNoPrices
		}
		for i := range exact {
			correction := exact[i] - rough[i]
			change = max(change, math.Abs(correction-e.corrections[i])/e.leeways[i])
			e.corrections[i] = correction
		}
	}
	return change, nil
}

// estimateModelError sets it to the root mean square of the misses at a point that has prices.
func (t *target) estimateModelError(x []float64) {
	c := t.space.caseAt(x)
	var squares, count float64
	for _, e := range t.expiries {
		for i, volatility := range volatilities(c, e.years, e.logStrikes) {
			miss := (volatility - e.volatilities[i]) / e.leeways[i]
			squares += miss * miss
			count++
		}
	}
	// Few quotes can be met by any model, which says nothing of its error.
	if freedom := count - float64(len(x)); freedom > 0 {
		t.modelError = max(math.Sqrt(squares/freedom), leastModelError)
	}
}

// volatilities are those that a case implies at log strikes, or nil if it has no prices.
func volatilities(c Case, years float64, logStrikes []float64) []float64 {
	// Below this a price is mostly the inversion's error, which would spoil the slopes.
	const leastPrice = 1e-10
	pricer, err := option.New(c.Dynamics, c.State, option.Simulation{})
	if err != nil {
		return nil
	}
	values, err := pricer.Values(years, logStrikes)
	if err != nil {
		return nil
	}
	implied := make([]float64, len(values))
	for i, v := range values {
		implied[i] = option.Implied(logStrikes[i], option.Value{Price: max(v.Price, leastPrice)}) / math.Sqrt(years)
	}
	if floats.HasNaN(implied) {
		return nil
	}
	return implied
}
