package quotes_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/internal/quotes"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/series"
)

const (
	spot, rate, dividend = 100, 0.04, 0.01
	days                 = 73
	years                = days / 365.0
)

var (
	today   = quotes.Valuation{Date: time.Date(2021, time.January, 4, 0, 0, 0, 0, time.UTC), Close: spot}
	forward = spot * math.Exp((rate-dividend)*years)
)

func smile(strike float64) float64 { return 0.25 - 0.002*(strike-spot) }

// black is Black's formula, written apart from package option.
func black(strike, volatility, years float64) (call, put float64) {
	forward, discount, deviation := spot*math.Exp((rate-dividend)*years), math.Exp(-rate*years), volatility*math.Sqrt(years)
	d := math.Log(forward/strike)/deviation + deviation/2
	call = discount * (forward*distuv.UnitNormal.CDF(d) - strike*distuv.UnitNormal.CDF(d-deviation))
	return call, call - discount*(forward-strike)
}

// chain writes a row for each of 17 strikes. In the layout, K is the strike, and cb, ca, cm, pb, pa and pm are bids, asks and mids.
func chain(header, layout string) string {
	text := header + "\n"
	for strike := 80.0; strike <= 120; strike += 2.5 {
		call, put := black(strike, smile(strike), years)
		price := func(p float64) string { return fmt.Sprintf("%.6f", p) }
		text += strings.NewReplacer(
			"{K}", fmt.Sprint(strike), "{K000}", fmt.Sprintf("%08.0f", 1000*strike),
			"{cb}", price(call-0.01), "{ca}", price(call+0.01), "{cm}", price(call),
			"{pb}", price(put-0.01), "{pa}", price(put+0.01), "{pm}", price(put),
		).Replace(layout) + "\n"
	}
	return text
}

var plain = chain("expiry,strike,call_bid,call_ask,put_bid,put_ask", "2021-03-18,{K},{cb},{ca},{pb},{pa}")

func surface(text string, v quotes.Valuation) (*quotes.Surface, error) {
	c, err := quotes.Read(strings.NewReader(text), series.Options{})
	if err != nil {
		return nil, err
	}
	return c.Surface(v)
}

func checkSmile(t interface{ Fatalf(string, ...any) }, s *quotes.Surface, points int) {
	e := s.Expiries[0]
	if e.Days != days || len(e.Points) != points || !testenv.Near(e.Forward, forward, 1e-4) || !testenv.Near(e.Discount, math.Exp(-rate*years), 1e-5) {
		t.Fatalf("%g days, %d points, forward %g, discount %g; dropped %v", e.Days, len(e.Points), e.Forward, e.Discount, s.Dropped)
	}
	for _, p := range e.Points {
		if !testenv.Near(p.Volatility, smile(p.Strike), 1e-5) {
			t.Fatalf("at %g the volatility is %g, not %g", p.Strike, p.Volatility, smile(p.Strike))
		}
	}
}

func TestEveryLayoutGivesTheSameSmile(t *testing.T) {
	for name, text := range map[string]string{
		"side by side":   plain,
		"one price":      chain("Strike,Days,Put,Call", "{K},73,{pm},{cm}"),
		"years":          chain("K,years,C,P", "{K},0.2,{cm},{pm}"),
		"days as expiry": chain("maturity,strike,call price ($),put price ($)", "73,{K},${cm},${pm}"),
		"one to a row":   chain("Type\tExpiration Date\tStrike\tBid\tAsk\tLast", "Call\t03/18/2021\t{K}\t{cb}\t{ca}\t1\nPut\t03/18/2021\t{K}\t{pb}\t{pa}\t1"),
		"German":         strings.ReplaceAll(chain("Verfall;Basispreis;Call Geld;Call Brief;Put Geld;Put Brief", "18/03/2021;{K};{cb};{ca};{pb};{pa}"), ".", ","),
		"codes": chain("contractSymbol,lastTradeDate,strike,lastPrice,bid,ask",
			"X210318C{K000},2020-12-30,{K},1,{cb},{ca}\nX210318P{K000},2020-12-30,{K},1,{pb},{pa}"),
		"around the strike": chain("INDEX,Last: 100\nExpiration Date,Calls,Bid,Ask,IV,Strike,Puts,Bid,Ask,IV",
			"Thu Mar 18 2021,X210318C{K000},{cb},{ca},0.2,{K},X210318P{K000},{pb},{pa},0.2"),
		"puts first":   chain(",Puts,,,Calls,\nexpiry,bid,ask,strike,bid,ask", "2021-03-18,{pb},{pa},{K},{cb},{ca}"),
		"strike first": chain(",,Calls,,Puts,\nexpiry,strike,bid,ask,bid,ask", "2021-03-18,{K},{cb},{ca},{pb},{pa}"),
		"thousandths, two dates": chain("date,exdate,cp_flag,strike_price,best_bid,best_offer",
			"20210104,20210318,C,{K000},{cb},{ca}\n20210104,20210318,P,{K000},{pb},{pa}\n20210105,20210318,P,{K000},7,8"),
		"brackets": chain("[QUOTE_DATE], [UNDERLYING_LAST], [EXPIRE_DATE], [DTE], [C_BID], [C_ASK], [STRIKE], [P_BID], [P_ASK]",
			"2021-01-04, 100, 2021-03-18, 73.04, {cb}, {ca}, {K}, {pb}, {pa}"),
	} {
		t.Run(name, func(t *testing.T) {
			s, err := surface(text, today)
			if err != nil {
				t.Fatal(err)
			}
			checkSmile(t, s, 17)
		})
	}
}

func TestCallsAloneTakeGivenRates(t *testing.T) {
	v := today
	v.Rate, v.Dividend, v.Days = new(rate), new(dividend), days
	checkSmile(t, testenv.Must(surface(chain("strike,call", "{K},{cm}"), v)), 17)
}

func TestBadQuotesAreCountedByReason(t *testing.T) {
	call, put := black(100, 0.1, 2*years)
	s := testenv.Must(surface(plain+
		"2021-03-18,60,,,0,0.05\n2021-03-18,61,,,0.01,\n2021-03-18,62,,,0.05,0.02\n"+
		"2021-03-18,63,,,70,71\n2021-03-18,91,,,4,4.1\n2021-01-04,100,1,2,,\n2021-12-17,100,9,10,,\n"+
		strings.Split(plain, "\n")[1]+"\n", today))
	want := quotes.Dropped{NoBid: 1, NoAsk: 1, Crossed: 1, Arbitrage: 2, Repeated: 2, Expiring: 1, NoForward: 1}
	if s.Dropped != want || s.Read != 43 || s.InTheMoney != 17 {
		t.Errorf("read %d, in the money %d, dropped %+v", s.Read, s.InTheMoney, s.Dropped)
	}
	checkSmile(t, s, 17)

	// A later expiry with less total variance makes a calendar spread of the one strike that it surrounds.
	text := plain + fmt.Sprintf("2021-05-30,100,%f,%[1]f,%f,%[2]f\n", call, put)
	call, put = black(102, 0.1, 2*years)
	s = testenv.Must(surface(text+fmt.Sprintf("2021-05-30,102,%f,%[1]f,%f,%[2]f\n", call, put), today))
	if s.Dropped != (quotes.Dropped{Arbitrage: 1}) {
		t.Errorf("dropped %+v", s.Dropped)
	}
}

func TestAStaleQuoteMovesNeitherTheForwardNorItsNeighbours(t *testing.T) {
	testenv.Property(t, 60, func(t *rapid.T) {
		row := rapid.IntRange(2, 16).Draw(t, "row")
		extra := rapid.Float64Range(1, 8).Draw(t, "extra")
		strike := 77.5 + 2.5*float64(row)
		call, put := black(strike, smile(strike), years)
		if strike < forward {
			put += extra
		} else {
			call += extra
		}
		lines := strings.Split(plain, "\n")
		lines[row] = fmt.Sprintf("2021-03-18,%g,%f,%f,%f,%f", strike, call-0.01, call+0.01, put-0.01, put+0.01)
		checkSmile(t, testenv.Must(surface(strings.Join(lines, "\n"), today)), 16)
	})
}

func TestRefusals(t *testing.T) {
	later, dearer := today, today
	later.Date = later.Date.AddDate(1, 0, 0)
	dearer.Close = 110
	for _, c := range []struct {
		text string
		v    quotes.Valuation
		want string
	}{
		{"", today, "empty"},
		{"date,close\n2021-01-04,1\n", today, "needs a header"},
		{"days,strike,call,put\n", today, "no rows of figures"},
		{chain("days,strike,call,put_bid", "73,{K},{cm},{pb}"), today, "only one side"},
		{plain, later, "expired on 2021-03-18"},
		{plain, dearer, "another underlying or another date"},
		{plain, quotes.Valuation{}, "no valuation date"},
		{plain + "2021-03-18,125,1\n", today, "has 3 fields"},
		{plain + "2021-03-18,125,1,oops,1,2\n", today, `"oops"`},
		{chain("date,days,strike,call,put", "2021-01-05,73,{K},{cm},{pm}"), today, "another date, 2021-01-05"},
		{chain("expiry,days,strike,call,put", "2021-03-18,80,{K},{cm},{pm}"), today, "there are 73"},
		{chain("days,spot,strike,call,put", "73,100,{K},{cm},{pm}"), dearer, "the file's spot is 100"},
		{chain("expiry,strike,call,put", "Mar 2021,{K},{cm},{pm}"), today, "no day"},
		{chain("expiry,strike,call,put", "03/04/2021,{K},{cm},{pm}"), today, "--date-order"},
		{chain("days,strike,call,put", "73,{K},{pm},{cm}"), today, "swapped"},
		{chain("days,strike,call,put", "73,{K},0,0"), today, "no usable quote"},
		{chain("days,strike,call", "73,{K},{cm}"), today, "--rate and --dividend"},
		{chain("days,strike,price", "73,{K},{cm}"), today, "nothing tells calls from puts"},
		{chain("strike,call,put", "{K},{cm},{pm}"), today, "no expiry"},
		{chain("days,strike,call,put", "73,{K},{cm},{pm}\n73,{K},50,50"), today, "different prices"},
		{chain("ticker,days,strike,call,put", "A,73,{K},{cm},{pm}\nB,73,{K},1,1"), today, "several underlyings"},
	} {
		if _, err := surface(c.text, c.v); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got %v, want %q", c.text, err, c.want)
		}
	}
}
