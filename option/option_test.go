package option_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/option"
)

func pricerOf(d model.Dynamics, state model.State) option.Pricer {
	return testenv.Must(option.New(d, state, option.Simulation{Seed: 1}))
}

func TestReferenceValues(t *testing.T) {
	for _, c := range reference.Load(t).Options {
		p := c.Params
		var pricer option.Pricer = option.Merton{Volatility: p["vol"], Omega: p["omega"], Alpha: p["alpha"], Delta: p["delta"]}
		if c.Model == "svyj" {
			pricer = pricerOf(model.SquareRoot{
				Kappa: p["kappa"], Theta: p["theta"], Sigma: p["sigma"], Rho: p["rho"], Omega: p["omega"], Alpha: p["alpha"], Delta: p["delta"],
			}, model.State{Level: p["v0"]})
		}
		market := option.Market{Spot: 100, Rate: c.Rate, Dividend: c.Dividend}
		quotes := testenv.Must(market.Smile(t.Context(), []option.Pricer{pricer}, c.Days, c.Strikes, 1))
		if len(quotes) == 0 || len(quotes) != max(len(c.Puts), len(c.IVs)) {
			t.Fatalf("got %d quotes for %+v", len(quotes), c)
		}
		for i, q := range quotes {
			// The references are rounded to six and five decimals.
			if c.Puts != nil && !(math.Abs(q.Put-c.Puts[i]) < 1e-6) || c.IVs != nil && !(math.Abs(q.Volatility-c.IVs[i]) < 1e-5) {
				t.Errorf("got %+v, want entry %d of %+v", q, i, c)
			}
		}
	}
}

func TestImpliedInvertsBlackScholesOrGivesNoNumber(t *testing.T) {
	testenv.Property(t, 500, func(t *rapid.T) {
		k, deviation := rapid.Float64Range(-3, 3).Draw(t, "k"), rapid.Float64Range(1e-4, 4).Draw(t, "deviation")
		price := option.BlackScholes(k, deviation)
		got := option.Implied(k, option.Value{Price: price})
		isRefused := price >= 0 && price < 1e-12 && math.IsNaN(got)
		isInverted := price >= 1e-12 && testenv.Near(got/deviation, 1, 1e-8)
		if !isRefused && !isInverted {
			t.Fatalf("a price of %v implies %v", price, got)
		}
	})
}

// With a constant variance, three ways to a price must agree far into the wings.
func TestFourierAndSimulationMatchMertonsSeries(t *testing.T) {
	merton := option.Merton{Omega: 2.52, Alpha: -0.05, Delta: 0.04}
	merton.Volatility = math.Sqrt(0.0252 + merton.JumpVariance())
	d := model.SquareRoot{Kappa: 3, Theta: 0.0252, Sigma: 1e-8, Omega: 2.52, Alpha: -0.05, Delta: 0.04}
	withIntensity := d
	withIntensity.Chi = 2
	state, strikes := model.State{Level: 0.0252, Intensity: 2.52}, []float64{-1.5, -0.5, -0.1, 0, 0.03, 0.1, 0.6}
	for i, pricer := range []option.Pricer{
		pricerOf(d, state), pricerOf(withIntensity, state),
		pricerOf(model.Bates{Alpha: 0.0756, Beta: 3, Sigma: 1e-8, Lambda1: 100, Sizes: [2]model.JumpSize{{Weight: 1, Mean: -0.05, Deviation: 0.04}}}, state),
		testenv.Must(option.New(model.LogVariance{Lambda: 0.01, MuZ: -5, SigmaZ: 4, PeriodsPerYear: 252}, model.State{}, option.Simulation{Pairs: 1})),
	} {
		for _, years := range []float64{1.0 / 365, 0.25, 5} {
			want := testenv.Must(merton.Values(years, strikes))
			values := testenv.Must(pricer.Values(years, strikes))
			for j := range strikes {
				if got := values[j]; !(math.Abs(got.Price-want[j].Price) < 1e-13+1e-10*want[j].Price) {
					t.Errorf("pricer %d, %g years, strike %g: got %v, want %v", i, years, strikes[j], got, want[j])
				}
			}
		}
	}
}

func TestPricesMatchSimulatedPayoffs(t *testing.T) {
	const years, steps, paths = 0.25, 126, 60000
	svcj := model.SquareRoot{Kappa: 4, Theta: 0.04, Sigma: 0.4, Rho: -0.6, Omega: 5, Alpha: -0.04, Delta: 0.04, Nu: 0.04, RhoZ: -1, Period: years / steps}
	svcjsi := svcj
	svcjsi.Chi, svcjsi.Xi = 3, 7
	correlated := svcjsi
	correlated.RhoLambda = -0.6
	logsvl := model.LogVariance{Phi: 0.97, Sigma: 0.15, Rho: -0.7, PeriodsPerYear: steps / years}
	strikes := []float64{-0.4, -0.15, 0, 0.15}
	for i, d := range []model.Dynamics{svcj, svcjsi, correlated, logsvl} {
		start, random := model.State{Level: 0.05, Intensity: 5}, rng.New(1, uint64(i))
		if i == 1 || i == 2 {
			start.Intensity = 9
		}
		payoffs := make([][]float64, len(strikes))
		for range paths {
			state, log := start, 0.0
			for range steps {
				p := model.Advance(d, &state, random)
				if log += p.Return; d == logsvl {
					log -= p.Volatility * p.Volatility / 2 * years / steps
				}
			}
			for j, k := range strikes {
				payoffs[j] = append(payoffs[j], max(math.Copysign(1, k)*(math.Exp(log)-math.Exp(k)), 0))
			}
		}
		values := testenv.Must(pricerOf(d, start).Values(years, strikes))
		for j := range strikes {
			got := values[j]
			if mean, sd := stat.MeanStdDev(payoffs[j], nil); !(math.Abs(got.Price-mean) < 3.5*sd/math.Sqrt(paths)) {
				t.Errorf("dynamics %d, strike %g: got %v, want %v ± %v", i, strikes[j], got, mean, sd/math.Sqrt(paths))
			}
		}
	}
}

func TestParityAndNoArbitrage(t *testing.T) {
	market, strikes := option.Market{Spot: 100, Rate: 0.03, Dividend: 0.01}, []float64{}
	for strike := 30.0; strike <= 200; strike += 5 {
		strikes = append(strikes, strike)
	}
	testenv.Property(t, 60, func(t *rapid.T) {
		draw := func(low, high float64) float64 {
			return low + (high-low)*float64(rapid.IntRange(0, 100).Draw(t, "x"))/100
		}
		d := model.SquareRoot{
			Kappa: draw(0.5, 20), Theta: draw(0.005, 0.5), Sigma: draw(0.05, 1.5), Rho: draw(-0.9, 0.5),
			Omega: draw(0, 10), Alpha: draw(-0.1, 0.05), Delta: draw(0, 0.1), Nu: draw(0, 0.1), RhoZ: draw(-3, 1),
		}
		if rapid.Bool().Draw(t, "intensity") {
			d.Chi, d.Xi = draw(0.5, 10), draw(0, 8)
		}
		days := rapid.SampledFrom([]float64{1, 14, 365, 1826}).Draw(t, "days")
		q := testenv.Must(market.Smile(t.Context(), []option.Pricer{pricerOf(d, model.State{Level: draw(0.002, 0.5), Intensity: d.Omega})}, days, strikes, 1))
		discount, slack := math.Exp(-0.03*days/365), 1e-10
		for i := range strikes {
			if parity := 100*math.Exp(-0.01*days/365) - discount*strikes[i]; !(math.Abs(q[i].Call-q[i].Put-parity) < slack && min(q[i].Put, q[i].Call) >= 0) {
				t.Fatalf("%+v breaks parity", q[i])
			}
			if i > 1 && !(q[i].Put > q[i-1].Put-slack && q[i].Call < q[i-1].Call+slack && q[i].Put-2*q[i-1].Put+q[i-2].Put > -slack) {
				t.Fatalf("%+v allow arbitrage", q[i-2:i+1])
			}
		}
	})
}

func TestPricersRefuseWhatIsNoContract(t *testing.T) {
	pricers := []option.Pricer{option.Merton{Volatility: 0.2, Omega: 1, Delta: 0.05}}
	for _, name := range []string{"svyj", "logsv", "bates-sv"} {
		pricers = append(pricers, pricerOf(testenv.Must(model.Lookup(name, model.TradingDays)).Example(), model.State{Level: 0.04}))
	}
	for _, pricer := range pricers {
		for _, c := range []struct {
			years, logStrike float64
			want             string
		}{{-1, 0, "maturity is"}, {0, 0, "maturity is"}, {math.NaN(), 0, "maturity is"}, {0.1, math.NaN(), "log strike is"}} {
			if _, err := pricer.Values(c.years, []float64{c.logStrike}); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%T at %+v: got %v", pricer, c, err)
			}
		}
	}
	if _, err := option.New(model.LogVariance{}, model.State{}, option.Simulation{Pairs: -1}); err == nil {
		t.Error("a negative number of paths was accepted")
	}
}
