package book

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jumpvol/jumpvol/series"
)

func TestSpellingsOfOneBookAgree(t *testing.T) {
	today := time.Date(1987, time.October, 19, 0, 0, 0, 0, time.UTC)
	want := []Position{{Strike: 1900.5, Days: 60, Quantity: -3, Multiplier: 1}, {Call: true, Strike: 2100, Days: 32, Quantity: 10, Multiplier: 1}}
	for name, text := range map[string]string{
		"plain":    "type,strike,expiry,quantity\nput,1900.5,1987-12-18,-3\ncall,2100,1987-11-20,10\n",
		"days":     "type,strike,expiry,quantity\nput,1900.5,60,-3\ncall,2100,32,10\n",
		"serials":  "type\tstrike\texpiry\tquantity\nP\t1900.5\t32129\t-3\nC\t2100\t32101\t10\n",
		"American": "\uFEFFOur book\r\nQty,Put/Call,Strike Price,Expiration\r\n-3,Put,\"1,900.50\",12/18/1987\r\n10,Call,\"2,100.00\",11/20/1987\r\n,,,\r\n",
		"German":   "Type;Strike;Expiry;Qty\nPut;1.900,50;18.12.1987;-3\nCall;2.100,00;20.11.1987;10\nTotal;;;7\n",
		"sides":    "side,type,strike,days,contracts\nshort,put,1900.5,60,3\nlong,call,2100,32,10\n",
	} {
		got, err := Read(strings.NewReader(text), series.Options{})
		if err == nil {
			got, err = On(got, today)
		}
		for i := range got {
			got[i].Line, got[i].Expiry = 0, time.Time{}
		}
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %#v, %v", name, got, err)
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
		header + "future,95,30,1\n":       "write call or put",
		header + "put,95,0.25,1\n":        "could be in years",
		header + "put,95,1987-12-18,1\n":  "every one in days",
		"type,strike,expiry,quantity\nput,95,03/04/1988,1\n":          "--date-order",
		"who,type,strike,days,qty\nAnn,put,9,3,1\nMax,put,9,3,1\n":    "line 3",
		"underlying,type,strike,days,qty\nA,put,9,3,1\nB,put,9,3,1\n": "the run's underlying",
	} {
		if _, err := Read(strings.NewReader(text), series.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want an error with %q", text, err, want)
		}
	}
}
