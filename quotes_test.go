package jumpvol_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/option"
	"github.com/jumpvol/jumpvol/series"
)

func TestQuotesMadeFromKnownValuesGiveThosePricesBack(t *testing.T) {
	type values = map[string]float64
	for name, c := range map[string]struct{ market, history values }{
		"svyj": {
			values{"v0": 0.03, "kappa": 3, "theta": 0.06, "sigma": 0.6, "rho": -0.75, "omega": 0.8, "alpha": -0.09, "delta": 0.06},
			values{"v0": 0.02, "kappa": 6, "theta": 0.03, "sigma": 0.4, "rho": -0.5, "omega": 3, "alpha": -0.02, "delta": 0.02},
		},
		"svcjsi": {
			values{
				"v0": 0.03, "kappa": 3, "theta": 0.05, "sigma": 0.4, "rho": -0.7, "omega": 1, "alpha": -0.06, "delta": 0.04,
				"nu": 0.02, "rho_z": -0.5, "chi": 3, "xi": 2, "rho_lambda": -0.2, "lambda0": 2,
			},
			values{
				"v0": 0.02, "kappa": 5, "theta": 0.03, "sigma": 0.3, "rho": -0.5, "omega": 2, "alpha": -0.02, "delta": 0.02,
				"nu": 0.01, "rho_z": -0.5, "chi": 3, "xi": 2, "rho_lambda": -0.2, "lambda0": 2,
			},
		},
		"bates-svj1": {
			values{"v0": 0.05, "alpha": 0.2, "beta": 3, "sigma": 0.5, "rho": -0.7, "lambda0": 0.5, "lambda1": 30, "gamma": -0.06, "delta": 0.05},
			values{"v0": 0.03, "alpha": 0.15, "beta": 5, "sigma": 0.3, "rho": -0.5, "lambda0": 1, "lambda1": 50, "gamma": -0.01, "delta": 0.03},
		},
	} {
		t.Run(name, func(t *testing.T) {
			// The what-if is on jumps, so it agrees only if the fit has told them from the diffusion.
			o := jumpvol.SmileOptions{Market: option.Market{Spot: 100, Rate: 0.03, Dividend: 0.01}, Days: []float64{30, 91, 365}, Change: option.Change{IntensityScale: new(2.0)}}
			want := testenv.Must(jumpvol.GivenSmile(t.Context(), jumpvol.Model{Name: name, Fixed: c.market}, o))
			file := "days,strike,call,put\n"
			for _, curve := range want.Curves[:len(o.Days)] {
				for _, q := range curve.Quotes {
					file += fmt.Sprintf("%g,%g,%.8f,%.8f\n", curve.Days, q.Strike, q.Call, q.Put)
				}
			}
			o.Market, o.Days = option.Market{Spot: 100}, nil
			o.Quotes = testenv.Must(jumpvol.ReadQuotes("-", strings.NewReader(file), series.Options{}))
			got := testenv.Must(jumpvol.GivenSmile(t.Context(), jumpvol.Model{Name: name, Fixed: c.history}, o))
			if !(got.Market.RMSError < 1e-4) || len(got.Warnings()) > 0 {
				t.Errorf("the error is %g, with the warnings %q", got.Market.RMSError, got.Warnings())
			}
			for i, curve := range want.Curves {
				tolerance := 0.003
				if i >= len(got.Market.Expiries) {
					tolerance = 0.15
				}
				for k, q := range curve.Quotes {
					if fitted := got.Curves[i].Quotes[k]; !testenv.Near(fitted.Put, q.Put, tolerance) || !testenv.Near(fitted.Call, q.Call, tolerance) {
						t.Errorf("%s, %g days: got %+v, want %+v", curve.Scenario, curve.Days, fitted, q)
					}
				}
			}
		})
	}
}

// typicalIndex is near the posterior of svyj on an index.
var typicalIndex = jumpvol.Model{Name: "svyj", Fixed: map[string]float64{
	"v0": 0.04, "kappa": 5, "theta": 0.05, "sigma": 0.6, "rho": -0.7, "omega": 2, "alpha": -0.01, "delta": 0.02,
}}

func TestTheReferenceChain(t *testing.T) {
	var references struct {
		Quotes []struct {
			Data                string
			Days, Spot, Forward float64
			IV                  map[int]float64
		}
	}
	if err := json.Unmarshal(testenv.Must(os.ReadFile(testenv.Shared(t, "references.json"))), &references); err != nil {
		t.Fatal(err)
	}
	want := references.Quotes[0]
	// Given parameters have no date, so the expiry is put as days.
	file := strings.ReplaceAll(string(testenv.Must(os.ReadFile(testenv.Shared(t, "data", want.Data)))), "2013-06-20", fmt.Sprint(want.Days))
	o := jumpvol.SmileOptions{Market: option.Market{Spot: want.Spot}, Quotes: testenv.Must(jumpvol.ReadQuotes("-", strings.NewReader(file), series.Options{}))}
	market := testenv.Must(jumpvol.GivenSmile(t.Context(), typicalIndex, o)).Market
	e := market.Expiries[0]
	// The strikes near the money differ by as much in the forward that each implies.
	if !testenv.Near(e.Forward, want.Forward, 0.3) || !(market.RMSError < 0.005) || len(want.IV) == 0 {
		t.Errorf("the forward is %g and the error %g", e.Forward, market.RMSError)
	}
	for strike, volatility := range want.IV {
		i := slices.IndexFunc(e.Points, func(p jumpvol.MarketPoint) bool { return p.Strike == float64(strike) })
		if !testenv.Near(e.Points[i].Volatility, volatility, 3e-4) {
			t.Errorf("at %d the volatility is %g, not %g", strike, e.Points[i].Volatility, volatility)
		}
	}
}

func TestOneQuoteLeavesTheJumpsNearHistory(t *testing.T) {
	quotes := testenv.Must(jumpvol.ReadQuotes("-", strings.NewReader("days,strike,call,put\n30,100,2.85,2.85\n"), series.Options{}))
	smiles := testenv.Must(jumpvol.GivenSmile(t.Context(), typicalIndex, jumpvol.SmileOptions{Quotes: quotes}))
	i := slices.IndexFunc(smiles.Market.Figures, func(f jumpvol.MarketFigure) bool { return f.Name == "jump_rate" })
	rate := smiles.Market.Figures[i]
	if !testenv.Near(math.Log(rate.Market/rate.History), 0, 0.2) || !(smiles.Market.RMSError < 0.002) || len(smiles.Warnings()) != 1 {
		t.Errorf("%+v, error %g, warnings %q", rate, smiles.Market.RMSError, smiles.Warnings())
	}
}
