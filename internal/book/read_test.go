package book

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jumpvol/jumpvol/internal/contract"
	"github.com/jumpvol/jumpvol/series"
)

func TestSpellingsOfOneBookAgree(t *testing.T) {
	today := time.Date(1987, time.October, 19, 0, 0, 0, 0, time.UTC)
	want := []Position{
		{Type: Put, Strike: 1900.5, Days: 60, Quantity: -3, Multiplier: 1, Style: contract.European},
		{Type: Call, Strike: 2100, Days: 32, Quantity: 10, Multiplier: 1, Style: contract.European},
	}
	for name, text := range map[string]string{
		"plain":    "type,strike,expiry,quantity\nput,1900.5,1987-12-18,-3\ncall,2100,1987-11-20,10\n",
		"days":     "type,strike,expiry,quantity\nput,1900.5,60,-3\ncall,2100,32,10\n",
		"serials":  "type\tstrike\texpiry\tquantity\nP\t1900.5\t32129\t-3\nC\t2100\t32101\t10\n",
		"American": "\uFEFFOur book\r\nQty,Put/Call,Strike Price,Expiration\r\n-3,Put,\"1,900.50\",12/18/1987\r\n10,Call,\"2,100.00\",11/20/1987\r\n,,,\r\n",
		"German":   "Type;Strike;Expiry;Qty\nPut;1.900,50;18.12.1987;-3\nCall;2.100,00;20.11.1987;10\nTotal;;;7\n",
		"sides":    "side,type,strike,days,contracts\nshort,put,1900.5,60,3\nlong,call,2100,32,10\n",
		"actions":  "type,strike,days,qty,action\nput,1900.5,60,3,SELL\ncall,2100,32,10,BUY\n",
		"unnamed":  "type,strike,days,qty,way\nput,1900.5,60,3,Sold\ncall,2100,32,10,Bought\n",
		"two legs": "type,strike,days,long,short\nput,1900.5,60,1,4\ncall,2100,32,10,\n",
		"expired":  "type,strike,expiry,quantity\nput,1900.5,1987-12-19,-3\nput,2000,1987-10-16,1\ncall,2100,1987-11-20,10\n",
	} {
		if got, err := aliveIn(text, series.Options{}, today); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %#v, %v", name, got, err)
		}
	}
}

// aliveIn gives the positions without what only tells of their file.
func aliveIn(text string, o series.Options, date time.Time) ([]Position, error) {
	file, err := Read(strings.NewReader(text), o)
	if err != nil {
		return nil, err
	}
	alive, _, err := On(file.Positions, date, "")
	for i := range alive {
		alive[i].Line, alive[i].Expiry, alive[i].Listed = 0, time.Time{}, ""
	}
	return alive, err
}

func TestASymbolBringsItsExchangesConventions(t *testing.T) {
	const text = "symbol,quantity,multiplier\nSPX   130621P01500000,-2,\nSPXW130621C01600000,1,\n/ESM3,-4,50\nAAPL130621P00400000,3,\nAAPL,200,\n"
	for underlying, want := range map[string][]Position{
		"SPX": {
			{Type: Put, Strike: 1500, Days: 63, Quantity: -2, Multiplier: 100, Style: contract.European, Morning: true},
			{Type: Call, Strike: 1600, Days: 63, Quantity: 1, Multiplier: 100, Style: contract.European},
			{Type: Future, Quantity: -4, Multiplier: 50},
		},
		"AAPL": {{Type: Put, Strike: 400, Days: 63, Quantity: 3, Multiplier: 100, Style: contract.American}, {Type: Underlying, Quantity: 200, Multiplier: 1}},
	} {
		got, err := aliveIn(text, series.Options{Where: "underlying=" + underlying}, time.Date(2013, time.April, 19, 0, 0, 0, 0, time.UTC))
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %#v, %v", underlying, got, err)
		}
	}
}

func TestNoPositionIsLostOrGuessed(t *testing.T) {
	const header = "type,strike,expiry,quantity\nput,90,30,1\n"
	for text, want := range map[string]string{
		"":                                "needs a header",
		"type,strike,expiry\nput,90,30\n": "no column is named quantity",
		header + "put,95,,\n":             "line 3",
		header + "put,95,30,\n":           "line 3",
		header + "straddle,95,30,1\n":     "line 3",
		"type,strike,days,qty,barrier\nput,95,30,1,80\n":               "only plain puts and calls",
		"type,strike,days,qty,side\nput,95,30,1,open\n":                "write long or short",
		"type,strike,days,qty,style\nput,95,30,1,asian\n":              "write european or american",
		"type,strike,days,qty,ccy\nput,95,30,1,USD\nput,95,30,1,EUR\n": "EUR",
		"symbol,strike,qty\nSPX130621P01500000,1550,1\n":               "not that of the symbol",
		header + "put,95,0.25,1\n":                                     "could be in years",
		header + "put,95,1987-12-18,1\n":                               "every one in days",
		"type,strike,expiry,quantity\nput,95,03/04/1988,1\n":           "--date-order",
		"who,type,strike,days,qty\nAnn,put,9,3,1\nMax,put,9,3,1\n":     "line 3",
		"underlying,type,strike,days,qty\nA,put,9,3,1\nB,put,9,3,1\n":  "the run's underlying",
	} {
		if _, err := Read(strings.NewReader(text), series.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want an error with %q", text, err, want)
		}
	}
}
