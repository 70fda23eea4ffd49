package option_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/option"
)

// byTree is the mean of two binomial trees of neighbouring sizes.
func byTree(v option.Vanilla, volatility float64) (price float64) {
	sign := -1.0
	if v.Call {
		sign = 1
	}
	for _, steps := range []int{2000, 2001} {
		dt := v.Years / float64(steps)
		up := math.Exp(volatility * math.Sqrt(dt))
		p, discount := (math.Exp((v.Rate-v.Dividend)*dt)-1/up)/(up-1/up), math.Exp(-v.Rate*dt)
		values := make([]float64, steps+2)
		for n := steps; n >= 0; n-- {
			spot := v.Spot * math.Pow(up, -float64(n))
			for j := 0; j <= n; j, spot = j+1, spot*up*up {
				values[j] = max(discount*(p*values[j+1]+(1-p)*values[j]), sign*(spot-v.Strike))
			}
		}
		price += values[0] / 2
	}
	return price
}

func TestAmericanPricesAreThoseOfAFineTree(t *testing.T) {
	testenv.Property(t, 100, func(t *rapid.T) {
		v := option.Vanilla{
			Market: option.Market{Spot: 100, Rate: rapid.Float64Range(0, 0.15).Draw(t, "rate"), Dividend: rapid.Float64Range(-0.02, 0.12).Draw(t, "dividend")},
			Call:   rapid.Bool().Draw(t, "call"), Strike: rapid.Float64Range(60, 150).Draw(t, "strike"), Years: rapid.Float64Range(0.01, 3).Draw(t, "years"),
		}
		volatility := rapid.Float64Range(0.08, 0.8).Draw(t, "volatility")
		// The tree's own error is about 1/8000 of a standard deviation of the price.
		if got, want := v.European(volatility)+v.Premium(volatility), byTree(v, volatility); !testenv.Near(got, want, 0.001+0.02*volatility*math.Sqrt(v.Years)) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

// The strip is integrated from the prices, which share no step with the closed forms.
func TestSwapVarianceIsThatOfAStripOfOptions(t *testing.T) {
	const years, step = 0.4, 0.002
	root := model.SquareRoot{Kappa: 3, Theta: 0.05, Sigma: 0.5, Rho: -0.7, Omega: 2, Alpha: -0.08, Delta: 0.06, Nu: 0.02, RhoZ: -1}
	moving := root
	moving.Chi, moving.Xi, moving.RhoLambda = 3, 2, -0.2
	bates := model.Bates{Alpha: 0.2, Beta: 4, Sigma: 0.4, Rho: -0.6, Lambda0: 1, Lambda1: 20, Sizes: [2]model.JumpSize{{Weight: 1, Mean: -0.05, Deviation: 0.05}}}
	logs := model.LogVariance{Intercept: 0.01, Phi: 0.96, Sigma: 0.15, Rho: -0.5, Lambda: 0.01, MuZ: -4, SigmaZ: 4, PeriodsPerYear: 252}
	pricers := []option.Pricer{option.Merton{Volatility: 0.3, Omega: 2, Alpha: -0.1, Delta: 0.1}}
	for _, d := range []model.Dynamics{root, moving, bates, logs} {
		pricers = append(pricers, testenv.Must(option.New(d, model.State{Level: 0.03, Intensity: 2}, option.Simulation{Pairs: 1000})))
	}
	var logStrikes []float64
	for k := -2.5 + step/2; k < 1.5; k += step {
		logStrikes = append(logStrikes, k)
	}
	for i, p := range pricers {
		strip, noise := 0.0, 0.0
		for j, value := range testenv.Must(p.Values(years, logStrikes)) {
			weight := 2 * math.Exp(-logStrikes[j]) * step / years
			strip, noise = strip+weight*value.Price, noise+weight*value.Error
		}
		if got := option.SwapVariance(p, years); !testenv.Near(got, strip, 2e-5+4*noise) {
			t.Errorf("pricer %d: got %v, want %v ± %v", i, got, strip, noise)
		}
	}
	heston := testenv.Must(option.New(model.SquareRoot{Kappa: 3, Theta: 0.05, Sigma: 0.5, Rho: -0.7}, model.State{Level: 0.03}, option.Simulation{}))
	if got, want := option.SwapVariance(heston, years), 0.05+0.02*math.Expm1(-3*years)/(3*years); !testenv.Near(got, want, 1e-9) {
		t.Errorf("got %v, want %v", got, want)
	}
}
