package dnfcore

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
)

// integrate is a composite Gauss–Legendre rule.
func integrate(f func(float64) float64, from, to float64, pieces int) (sum float64) {
	var points, weights [8]float64
	width := (to - from) / float64(pieces)
	quad.Legendre{}.FixedLocations(points[:], weights[:], 0, width)
	for i := range pieces {
		for k, point := range points {
			sum += weights[k] * f(from+float64(i)*width+point)
		}
	}
	return sum
}

// overFirstVariance is the mean of f under the floored gamma, for dynamics without variance jumps.
func overFirstVariance(d model.SquareRoot, f func(variance float64) float64) float64 {
	gamma := distuv.Gamma{Alpha: 2 * d.Kappa * d.Theta / (d.Sigma * d.Sigma), Beta: 2 * d.Kappa / (d.Sigma * d.Sigma)}
	floor, top := d.Kappa*d.Theta*d.Period, gamma.Mean()+10*gamma.StdDev()+40/gamma.Beta
	inLogs := func(x float64) float64 { return gamma.Prob(math.Exp(x)) * math.Exp(x) * f(math.Exp(x)) }
	return gamma.CDF(floor)*f(floor) + integrate(inLogs, math.Log(floor), math.Log(top), 20)
}

// svByQuadrature is the log-likelihood of one or two returns under sv.
func svByQuadrature(d model.SquareRoot, returns []float64) float64 {
	h := d.Period
	returnAt := func(v float64) distuv.Normal { return distuv.Normal{Mu: (d.Mu - v/2) * h, Sigma: math.Sqrt(v * h)} }
	return math.Log(overFirstVariance(d, func(v float64) float64 {
		first := returnAt(v)
		density := first.Prob(returns[0])
		if len(returns) == 1 || density == 0 {
			return density
		}
		next := distuv.Normal{
			Mu:    v + d.Kappa*(d.Theta-v)*h + d.Sigma*d.Rho*(returns[0]-first.Mu),
			Sigma: d.Sigma * math.Sqrt(v*h*(1-d.Rho*d.Rho)),
		}
		inRoots := func(root float64) float64 {
			w := root * root
			return 2 * root * (next.Prob(w) + next.Prob(-w)) * returnAt(w).Prob(returns[1])
		}
		low, high := max(math.Abs(next.Mu)-9*next.Sigma, 0), math.Abs(next.Mu)+9*next.Sigma
		return density * integrate(inRoots, math.Sqrt(low), math.Sqrt(high), 12)
	}))
}

// withShape is sv whose first variance has the given shape, which is under 1 where Feller's condition fails.
func withShape(shape, periodsPerYear float64) model.SquareRoot {
	const kappa, theta = 4, 0.03
	return model.SquareRoot{Mu: 0.05, Kappa: kappa, Theta: theta, Sigma: math.Sqrt(2 * kappa * theta / shape), Rho: -0.6, Period: 1 / periodsPerYear}
}

func filtered(d model.Dynamics, returns ...float64) float64 {
	f := testenv.Must(NewFilter(d, Settings{}))
	testenv.Must(0, f.Run(returns))
	return f.LogLikelihood()
}

func TestFirstDaysAgreeWithQuadrature(t *testing.T) {
	// In a month the floor is a third of the mean variance, and cuts the gamma where few nodes span it.
	for periodsPerYear, tolerance := range map[float64]float64{252: 0.002, 12: 0.005} {
		for _, shape := range []float64{1e-5, 0.002, 0.05, 0.3, 0.68, 0.71, 1.5, 5, 30} {
			d := withShape(shape, periodsPerYear)
			mean, least, usual := d.Mu*d.Period, math.Sqrt(d.StartFloor()*d.Period), math.Sqrt(d.Theta*d.Period)
			for _, first := range []float64{0, least / 100, least, -3 * least, usual, -6 * usual} {
				for _, returns := range [][]float64{{mean + first}, {mean + first, mean}, {mean + first, mean + least}} {
					if got, want := filtered(d, returns...), svByQuadrature(d, returns); !(math.Abs(got-want) <= tolerance) {
						t.Errorf("shape %g, %g periods a year, returns %g: got %.5f, want %.5f", shape, periodsPerYear, returns, got, want)
					}
				}
			}
		}
	}
}

// Over these values the atom passes from node to node many times.
func TestTheAtomMovesSmoothly(t *testing.T) {
	var path []float64
	for shape := 0.01; shape < 3; shape *= 1.01 {
		d := withShape(shape, model.TradingDays)
		path = append(path, filtered(d, d.Mu*d.Period))
	}
	for i := 3; i < len(path); i++ {
		if third := path[i] - 3*path[i-1] + 3*path[i-2] - path[i-3]; !(math.Abs(third) <= 1e-4) {
			t.Errorf("third difference %d is %g", i, third)
		}
	}
}

func TestTheSmootherFindsTheAtom(t *testing.T) {
	d := withShape(0.05, model.TradingDays)
	y := d.Mu * d.Period
	density := func(v float64) float64 {
		return distuv.Normal{Mu: (d.Mu - v/2) * d.Period, Sigma: math.Sqrt(v * d.Period)}.Prob(y)
	}
	want := overFirstVariance(d, func(v float64) float64 { return math.Sqrt(v) * density(v) }) / overFirstVariance(d, density)
	first := testenv.Must(Smooth(d, []float64{y}, Settings{}))[0]
	if got := floats.Dot(first.Volatilities, first.Probabilities); !(math.Abs(got/want-1) <= 1e-3) {
		t.Errorf("the first volatility is %.6f, want %.6f", got, want)
	}
}

func TestSimulationStartsWithTheAtom(t *testing.T) {
	const draws = 20000
	d, source := withShape(0.2, model.TradingDays), rng.New(1)
	floor, raised := d.Kappa*d.Theta*d.Period, 0.0
	for range draws {
		switch variance := model.DrawStart(d, source).Level; {
		case variance == floor:
			raised++
		case !(variance > floor):
			t.Fatalf("drew %g, under the floor of %g", variance, floor)
		}
	}
	want := distuv.Gamma{Alpha: 0.2, Beta: 0.2 / d.Theta}.CDF(floor)
	if got := raised / draws; !(math.Abs(got-want) <= 4*math.Sqrt(want*(1-want)/draws)) {
		t.Errorf("%.4f of the draws are on the floor, want %.4f", got, want)
	}
}

// With a low floor and large jumps, the first return tells the intensity more finely than its first grid holds it.
func TestTheFirstReturnDoesNotFallBetweenIntensities(t *testing.T) {
	d := model.SquareRoot{Mu: 0.05, Kappa: 1, Theta: 0.02, Sigma: 1, Omega: 20, Alpha: -0.1, Delta: 0.005, Chi: 3, Xi: 10, Period: 1.0 / 252}
	intensities := distuv.Gamma{Alpha: 2 * d.Chi * d.Omega / (d.Xi * d.Xi), Beta: 2 * d.Chi / (d.Xi * d.Xi)}
	h, compensator := d.Period, math.Expm1(d.Alpha+d.Delta*d.Delta/2)
	for _, told := range []float64{4, 10, 14, 20, 30} {
		y := (d.Mu - compensator*told) * h
		want := math.Log(overFirstVariance(d, func(v float64) float64 {
			// A jump is too far away to count.
			return integrate(func(root float64) float64 {
				intensity := root * root
				mean := (d.Mu - v/2 - compensator*intensity) * h
				return 2 * root * intensities.Prob(intensity) * math.Exp(-intensity*h) * normalDensity(y, mean, v*h)
			}, 0, 18, 60)
		}))
		if got := filtered(d, y); !(math.Abs(got-want) <= 0.03) {
			t.Errorf("at an intensity of %g: got %.3f, want %.3f", told, got, want)
		}
	}
	d.Theta = 1e-4
	if err := testenv.Must(NewFilter(d, Settings{})).Run([]float64{(d.Mu - compensator*d.Omega) * h}); !errors.Is(err, model.ErrUnresolved) {
		t.Errorf("with a floor that no grid resolves: got %v", err)
	}
}
