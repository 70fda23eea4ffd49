package contract

import (
	"testing"
	"time"
)

func TestEveryFormOfOneSymbolAgrees(t *testing.T) {
	want := Contract{Root: "SPX", Expiry: time.Date(2013, time.June, 21, 0, 0, 0, 0, time.UTC), Strike: 1502.5}
	for _, text := range []string{
		"SPX   130621P01502500", "O:SPX130621P01502500", ".SPX130621P1502.5", "SPX_062113P1502.5", "spx 21jun13 1502.5 p", "SPX Jun21'13 1502.5 PUT",
		"SPX 06/21/2013 1502.50 P", "SPX Jun 21 2013 $1,502.50 Put", "SPX US 06/21/13 P1502.5 Index", "2013 Jun 21 1502.50 (SPX1321R1502.5)",
	} {
		if got, isSymbol := Parse(text); !isSymbol || got != want {
			t.Errorf("%q: got %+v, %t", text, got, isSymbol)
		}
	}
}

func TestOtherCellsAreNoSymbols(t *testing.T) {
	for _, text := range []string{"", "SPX", "2013-06-21", "SPX131321P01500000", "US78378X1072", "S&P 500 INDEX", "SPX130621X01500000"} {
		if got, isSymbol := Parse(text); isSymbol {
			t.Errorf("%q: got %+v", text, got)
		}
	}
}
