package jumpvol_test

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/option"
	"github.com/jumpvol/jumpvol/series"
)

var (
	bookMarket = option.Market{Spot: 100, Rate: 0.05, Dividend: 0.02}
	withJumps  = jumpvol.Model{Name: "svyj", Fixed: map[string]float64{"v0": 0.04, "kappa": 4, "theta": 0.05, "sigma": 0.5, "rho": -0.7, "omega": 2, "alpha": -0.04, "delta": 0.04}}
)

// blackScholesPut is the textbook's price and Greeks in bookMarket.
func blackScholesPut(spot, strike, days, volatility float64) (float64, jumpvol.Greeks) {
	n, r, q, years := distuv.UnitNormal, bookMarket.Rate, bookMarket.Dividend, days/365
	deviation := volatility * math.Sqrt(years)
	d1 := (math.Log(spot/strike)+(r-q)*years)/deviation + deviation/2
	asset, cash := spot*math.Exp(-q*years), strike*math.Exp(-r*years)
	return cash*n.CDF(deviation-d1) - asset*n.CDF(-d1), jumpvol.Greeks{
		Delta: -asset / spot * n.CDF(-d1),
		Gamma: asset * n.Prob(d1) / (spot * spot * deviation),
		Vega:  asset * n.Prob(d1) * math.Sqrt(years) / 100,
		Theta: (-asset*n.Prob(d1)*deviation/(2*years) + r*cash*n.CDF(deviation-d1) - q*asset*n.CDF(-d1)) / 365,
	}
}

func wantGreeks(t *testing.T, what string, got, want jumpvol.Greeks, share float64) {
	t.Helper()
	for _, pair := range [][2]float64{{got.Delta, want.Delta}, {got.Gamma, want.Gamma}, {got.Vega, want.Vega}, {got.Theta, want.Theta}} {
		if !testenv.Near(pair[0], pair[1], share*math.Abs(pair[1])+1e-9) {
			t.Errorf("%s: got %+v, want %+v", what, got, want)
			return
		}
	}
}

func TestWithoutJumpsABookIsThatOfBlackAndScholes(t *testing.T) {
	const volatility, strike, days = 0.25, 95, 60
	m := jumpvol.Model{Name: "merton", Fixed: map[string]float64{"vol": volatility, "omega": 0, "alpha": 0, "delta": 0.01}}
	got := testenv.Must(jumpvol.GivenSmile(t.Context(), m, jumpvol.SmileOptions{
		Market: bookMarket, Ladder: true, VolShift: 0.07, DaysPass: 10, SpotMove: -0.04,
		Positions: []jumpvol.Position{{Strike: strike, Days: days, Quantity: 1}, {Underlying: true, Quantity: 0.3}},
	}))
	today, greeks := blackScholesPut(100, strike, days, volatility)
	wantGreeks(t, "the put", got.Book[0].Positions[0].Greeks, greeks, 1e-4)
	greeks.Delta += 0.3
	wantGreeks(t, "the hedged book", got.Book[0].Greeks, greeks, 1e-4)

	later, greeks := blackScholesPut(96, strike, days-10, volatility+0.07)
	wantGreeks(t, "the put in the scenario", got.Book[1].Positions[0].Greeks, greeks, 1e-4)
	if want := later - today - 0.3*4; !testenv.Near(got.Book[1].Change, want, 1e-7) {
		t.Errorf("the scenario changes the book by %g, want %g", got.Book[1].Change, want)
	}
	if len(got.Ladder) == 0 {
		t.Error("there is no ladder")
	}
	for _, rung := range got.Ladder {
		price, _ := blackScholesPut(100*(1+rung.SpotMove), strike, days, volatility+rung.VolShift)
		if want := price - today + 30*rung.SpotMove; !testenv.Near(rung.Change, want, 1e-7) {
			t.Errorf("got %+v, want a change of %g", rung, want)
		}
	}
}

func TestTheGreeksAreThoseOfSmallScenarios(t *testing.T) {
	positions := []jumpvol.Position{
		{Strike: 90, Days: 30, Quantity: -5, Multiplier: 100},
		{Strike: 105, Days: 200, Quantity: 2, Style: jumpvol.American},
		{Call: true, Strike: 104, Days: 91, Quantity: 3},
		{Future: true, Days: 91, Quantity: -1, Multiplier: 50},
	}
	got := testenv.Must(jumpvol.GivenSmile(t.Context(), withJumps, jumpvol.SmileOptions{Market: bookMarket, Positions: positions, Scenarios: []jumpvol.Scenario{
		{Name: "up", SpotMove: 0.002}, {Name: "down", SpotMove: -0.002}, {Name: "dearer", VolShift: 0.001}, {Name: "cheaper", VolShift: -0.001}, {Name: "later", DaysPass: 0.05},
	}})).Book
	for k, p := range got[0].Positions {
		change := func(scenario int) float64 { return got[scenario].Positions[k].Change }
		want := jumpvol.Greeks{Delta: (change(1) - change(2)) / 0.4, Gamma: (change(1) + change(2)) / 0.04, Vega: (change(3) - change(4)) / 0.2, Theta: change(5) / 0.05}
		wantGreeks(t, fmt.Sprint("position ", k), p.Greeks, want, 0.002)
	}
}

func TestAQuotedPositionStartsFromItsQuote(t *testing.T) {
	const chain = "date,expiry,strike,call,put\n" +
		"2013-04-19,2013-05-17,90,10.3,0.3\n2013-04-19,2013-05-17,95,6.2,1.2\n2013-04-19,2013-05-17,100,2.4,2.4\n2013-04-19,2013-05-17,105,0.6,5.6\n"
	may, december := time.Date(2013, time.May, 17, 0, 0, 0, 0, time.UTC), time.Date(2013, time.December, 20, 0, 0, 0, 0, time.UTC)
	got := testenv.Must(jumpvol.GivenSmile(t.Context(), withJumps, jumpvol.SmileOptions{
		Market: option.Market{Spot: 100}, Quotes: testenv.Must(jumpvol.ReadQuotes("-", strings.NewReader(chain), series.Options{})),
		Positions: []jumpvol.Position{{Strike: 95, Expiry: may, Quantity: -10}, {Strike: 95, Expiry: december, Quantity: 1}},
	}))
	if value := got.Book[0].Positions[0].Value; !testenv.Near(value, -12, 1e-8) {
		t.Errorf("the quoted puts are worth %g, want -12", value)
	}
	var read struct {
		Book struct {
			Positions []struct {
				Days         float64
				Gap          *float64
				Extrapolated bool
			}
		}
	}
	testenv.Must(0, json.Unmarshal(testenv.Must(json.Marshal(got)), &read))
	if near, far := read.Book.Positions[0], read.Book.Positions[1]; near.Days != 28 || near.Gap == nil || near.Extrapolated || far.Gap != nil || !far.Extrapolated {
		t.Errorf("got %+v", read)
	}
}
