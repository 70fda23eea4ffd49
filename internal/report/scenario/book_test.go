package scenario

import (
	"math"
	"testing"

	"github.com/jumpvol/jumpvol/option"
)

func TestTheBandOfAChangeIsTakenDrawByDraw(t *testing.T) {
	// The draws disagree widely on the value, but each gains 5, and the shock has moved their mean by 1.
	w := worthOf([]float64{16, 56, 106}, []float64{100, 10, 50}, []float64{11, 51, 101})
	for _, got := range []float64{w.Change, float64(w.ChangeLow), float64(w.ChangeHigh)} {
		if !(math.Abs(got-6) < 1e-12) {
			t.Errorf("got %+v, want a change of 6 throughout", w)
		}
	}
}

func TestEachMaturityHasItsForward(t *testing.T) {
	d := Pricing{Market: option.Market{Spot: 100}, Forwards: []Forward{{Days: 100, Price: 101, Discount: 0.99}, {Days: 300, Price: 98, Discount: 0.95}}}
	for _, want := range append(d.Forwards, Forward{200, math.Sqrt(101 * 98), math.Sqrt(0.99 * 0.95)}, Forward{600, 96.04, 0.9025}) {
		m, years := d.MarketAt(want.Days), want.Days/daysPerYear
		price, discount := m.Spot*math.Exp((m.Rate-m.Dividend)*years), math.Exp(-m.Rate*years)
		if !(math.Abs(price-want.Price)+math.Abs(discount-want.Discount) < 1e-10) {
			t.Errorf("got %g and %g, want %+v", price, discount, want)
		}
	}
}
