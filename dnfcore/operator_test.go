package dnfcore

import (
	"math"
	"slices"
	"testing"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/series"
)

func dowJones(from, to string) []float64 {
	data, _, err := series.Open("builtin:djia", nil, series.Options{From: from, To: to})
	return testenv.Must(data, err).Returns
}

// skimAndRun returns the error of the table, and the share of days that it served.
func skimAndRun(d model.Dynamics, returns []float64) (difference, served float64, err error) {
	skimmed, exact := testenv.Must(NewFilter(d, Settings{})), testenv.Must(NewFilter(d, Settings{}))
	if err := exact.Run(returns); err != nil {
		return 0, 0, err
	}
	testenv.Must(0, skimmed.Skim(returns))
	o := &skimmed.engine.operator
	return skimmed.LogLikelihood() - exact.LogLikelihood(), float64(o.tried-o.rough) / float64(len(returns)), nil
}

func TestTheTableIsTheExactPathOnEveryInstructionSet(t *testing.T) {
	defer func(best *vecmath.Kernels) { kernels = best }(kernels)
	returns := dowJones("1986", "1989")
	svcj := model.SquareRoot{Mu: 0.1, Kappa: 4, Theta: 0.02, Sigma: 0.4, Rho: -0.6, Omega: 4, Alpha: -0.02, Delta: 0.05, Nu: 0.01, RhoZ: -1, Period: 1.0 / 252}
	svyj := svcj
	svyj.Nu, svyj.RhoZ = 0, 0
	for _, kernels = range vecmath.Available() {
		for _, d := range []model.Dynamics{svyj, svcj} {
			if difference, served, err := skimAndRun(d, returns); err != nil || !testenv.Near(difference, 0, 0.01) || !(served > 0.7) {
				t.Errorf("%s at %v: off by %.4f with %.2f of the days from the table, %v", kernels.Name, d, difference, served, err)
			}
		}
	}
}

// Samplers go far from any good fit. There an error matters in proportion to how near the fit is.
func TestTheTableHoldsOverThePrior(t *testing.T) {
	const sets = 14
	windows := [][]float64{dowJones("1992", "1995"), dowJones("2006", "2009")}
	for i, name := range []string{"svyj", "svcj", "logsvlj"} {
		m, random := testenv.Must(model.Lookup(name, model.TradingDays)), rng.New(1, uint64(i))
		statements := []priors.Statement{testenv.Must(priors.Parse("mu=normal(0,0.3)"))}
		prior, compared := testenv.Must(priors.New(m, statements, nil)), 0
		for k := range sets {
			returns := windows[k%2]
			values := testenv.Must(prior.Rand(random))
			difference, served, err := skimAndRun(testenv.Must(m.Dynamics(values)), returns)
			if err == nil && served > 0.5 {
				compared++
			}
			if err == nil && !(math.Abs(difference) < 0.05) {
				t.Errorf("%s at %.3g: off by %.3f", name, values, difference)
			}
		}
		if compared < sets/2 {
			t.Errorf("%s: the table served only %d of %d sets", name, compared, sets)
		}
	}
}

// The table then holds only the shares, since the density of t errors is known.
func TestTheTableServesTErrorsWithLeverageOverThePrior(t *testing.T) {
	const sets = 20
	m := testenv.Must(testenv.Must(model.Lookup("logsvl", model.TradingDays)).WithTerms(model.Terms{StudentT: true}))
	statements := []priors.Statement{
		testenv.Must(priors.Parse("mu=normal(0,1)")), testenv.Must(priors.Parse("sigma=halfnormal(0.4)")), testenv.Must(priors.Parse("rho=uniform(-0.98,0.98)")),
	}
	prior, random, compared := testenv.Must(priors.New(m, statements, nil)), rng.New(1), 0
	for range sets {
		values := testenv.Must(prior.Rand(random))
		difference, served, err := skimAndRun(testenv.Must(m.Dynamics(values)), dowJones("1986", "1989"))
		if err != nil || !(math.Abs(difference) < 0.01) {
			t.Errorf("at %.3g: off by %.4f, %v", values, difference, err)
		}
		if served > 0.7 {
			compared++
		}
	}
	if compared < sets/2 {
		t.Errorf("the table served only %d of %d sets", compared, sets)
	}
}

func TestTheTableServesTerms(t *testing.T) {
	for _, c := range slices.Concat(termCases[1:2], termCases[3:6]) {
		m, returns := c.simulate(600)
		if difference, served, err := skimAndRun(testenv.Must(m.Dynamics(c.values)), returns); err != nil || !testenv.Near(difference, 0, 0.01) || !(served > 0.7) {
			t.Errorf("%s: off by %.4f with %.2f of the days from the table, %v", c.name, difference, served, err)
		}
	}
}

// The paper's estimates come near zero variance, where some sources lie far in the tail of an ordinary return.
func TestTheTableServesDaysNearZeroVariance(t *testing.T) {
	d := model.SquareRoot{Mu: 0.035, Kappa: 6.357, Theta: 0.027, Sigma: 0.488, Rho: -0.708, Omega: 2.487, Alpha: -0.014, Delta: 0.008, Period: 1.0 / 252}
	if difference, served, err := skimAndRun(d, dowJones("1992", "1995")); err != nil || !testenv.Near(difference, 0, 0.01) || !(served > 0.96) {
		t.Errorf("off by %.4f with %.2f of the days from the table, %v", difference, served, err)
	}
}

// Only a variance that has long been far in the filter's tail explains 1987 with such small jumps.
func TestTheTableFollowsAFilterThatStartsAgainDeeper(t *testing.T) {
	defer func(best *vecmath.Kernels) { kernels = best }(kernels)
	returns := dowJones("1986", "1989")
	d := model.SquareRoot{Mu: 0.1, Kappa: 3, Theta: 0.02, Sigma: 0.2, Rho: -0.4, Omega: 2, Alpha: -0.005, Delta: 0.008, Period: 1.0 / 252}
	exact := testenv.Must(NewFilter(d, Settings{}))
	testenv.Must(0, exact.Run(returns))
	for _, kernels = range vecmath.Available() {
		f := testenv.Must(NewFilter(d, Settings{}))
		testenv.Must(0, f.Skim(returns))
		o := &f.engine.operator
		if f.Depth != restartFactor*baseDepth || o.cutoff != math.Exp(-f.Depth) || 2*(o.tried-o.rough) < len(returns) {
			t.Errorf("%s: at a depth of %g, a table with a cutoff of %g served %d days", kernels.Name, f.Depth, o.cutoff, o.tried-o.rough)
		}
		if !testenv.Near(f.LogLikelihood(), exact.LogLikelihood(), 0.01) {
			t.Errorf("%s: got %.4f, want %.4f", kernels.Name, f.LogLikelihood(), exact.LogLikelihood())
		}
	}
}

func TestTailsBeyondSinglePrecisionAreNotTabulated(t *testing.T) {
	d := model.SquareRoot{Mu: 0.1, Kappa: 4, Theta: 0.02, Sigma: 0.4, Rho: -0.6, Omega: 4, Alpha: -0.02, Delta: 0.05, Period: 1.0 / 252}
	f := testenv.Must(NewFilter(d, Settings{}))
	f.restart(misfitDepth)
	testenv.Must(0, f.Skim(dowJones("1992", "1993")))
	if tried := f.engine.operator.tried; tried > 0 {
		t.Errorf("the table was tried on %d days", tried)
	}
}

// With so large a sigma, calm days are explained by the first few nodes.
func TestTheTableLeavesDaysThatRestOnZeroToTheExactPath(t *testing.T) {
	d := model.SquareRoot{Mu: -0.52, Kappa: 3, Theta: 0.073, Sigma: 5, Rho: -0.6, Omega: 7, Alpha: -0.05, Delta: 0.017, Period: 1.0 / 252}
	if difference, _, err := skimAndRun(d, dowJones("1992", "1996")); err != nil || !testenv.Near(difference, 0, 0.02) {
		t.Errorf("off by %.4f, %v", difference, err)
	}
}
