package quotes

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/jumpvol/jumpvol/internal/contract"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/option"
)

// A Surface is the market's smile at each expiry.
type Surface struct {
	// Date is zero if none is known.
	Date time.Time
	Spot float64
	// Style is that of the quotes. If it is American, all else but [Expiry.Quoted] has the premium for early exercise taken out.
	Style contract.Style
	// Underlying is empty if the file names none.
	Underlying string
	// Expiries are in order, and each has a point.
	Expiries []Expiry
	// Read counts the file's options. Each is a point, is InTheMoney or is Dropped.
	Read int
	// InTheMoney counts the sound quotes that served parity alone, as their strike has one out of the money.
	InTheMoney int
	Dropped    Dropped
	// Notes say what was assumed, and Warnings what is doubtful.
	Notes, Warnings []string
}

// An Expiry is the market at one maturity, in calendar days.
type Expiry struct {
	Days, Forward, Discount float64
	// Pairs counts the strikes whose parity was used. It is zero if given rates did.
	Pairs int
	// Points are in order of strike.
	Points []Point
	// Quoted has every option that is a point or is in the money beside one.
	Quoted []Quoted
}

// Years is the time to expiry, ACT/365.
func (e Expiry) Years() float64 { return e.Days / daysPerYear }

// A Point is the quote that stands for a strike.
type Point struct {
	Strike float64
	IsCall bool
	// Price is midway between the bid and the ask.
	Price float64
	// Volatility is implied by the price, Low by the bid and High by the ask. The last two may be NaN.
	// A single price has half a tick to either side.
	Volatility, Low, High float64

	// low and high are the bid and the ask as undiscounted calls, in units of the forward.
	low, high float64
}

// Dropped counts the quotes that were left out, by reason.
type Dropped struct {
	NoBid     int `json:"no_bid"`
	NoAsk     int `json:"no_ask"`
	Crossed   int `json:"crossed"`
	Arbitrage int `json:"arbitrage"`
	Repeated  int `json:"repeated"`
	Expiring  int `json:"expiring"`
	NoForward int `json:"no_forward"`
	OtherDate int `json:"other_date"`
	Expired   int `json:"expired"`
	NoOption  int `json:"no_option"`
}

// String lists the counts that are not zero.
func (d Dropped) String() string {
	var parts []string
	add := func(count int, reason string) {
		if count > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", count, reason))
		}
	}
	add(d.NoBid, "with no bid")
	add(d.NoAsk, "with no ask")
	add(d.Crossed, "with the bid above the ask")
	add(d.Arbitrage, "allowing arbitrage")
	add(d.Repeated, "repeated")
	add(d.Expiring, "expiring on the day")
	add(d.NoForward, "at an expiry with no forward")
	add(d.OtherDate, "of other dates")
	add(d.Expired, "expired")
	add(d.NoOption, "in rows that hold no option")
	return cmp.Or(strings.Join(parts, ", "), "none")
}

func (s *Surface) warn(warning string) {
	s.Warnings = append(s.Warnings, warning)
}

// Surface finds the forwards, drops the quotes that cannot be used, and implies volatilities from the rest.
func (c *Chain) Surface(v Valuation) (*Surface, error) {
	quotes, err := c.onDate(v)
	if err != nil {
		return nil, err
	}
	s := &Surface{
		Date: cmp.Or(v.Date, quotes[0].date), Underlying: c.underlying, Read: len(c.quotes) + c.otherRows, Warnings: slices.Clone(c.warnings),
		Dropped: Dropped{OtherDate: len(c.quotes) - len(quotes), NoOption: c.otherRows},
	}
	if quotes, err = s.withoutExpired(quotes); err != nil {
		return nil, err
	}
	tick := tickOf(quotes)
	usable, err := s.withoutRepeats(s.tradable(quotes, c.single, tick))
	if err != nil {
		return nil, err
	}
	if len(usable) == 0 {
		return nil, s.noUsableQuote()
	}
	maturities := byExpiry(usable)
	spot, _ := v.spot(quotes)
	if err := s.makeEuropean(maturities, c, v, spot, tick); err != nil {
		return nil, err
	}
	if err := s.setSpot(maturities, quotes, v); err != nil {
		return nil, err
	}
	for _, m := range maturities {
		if !s.setForward(&m, v) {
			s.Dropped.NoForward += len(m.quotes)
			continue
		}
		s.addExpiry(m, quotes, tick)
	}
	s.dropCalendarArbitrage()
	s.Expiries = slices.DeleteFunc(s.Expiries, func(e Expiry) bool { return len(e.Points) == 0 })
	if len(s.Expiries) == 0 {
		return nil, s.noUsableQuote()
	}
	switch faulty := s.Dropped.Arbitrage + s.Dropped.Crossed; {
	case 2*faulty > len(usable):
		return nil, fmt.Errorf("of %d options most are not usable (%v): check the columns, and that the quotes are of this underlying and date", s.Read, s.Dropped)
	case 10*faulty > len(usable):
		s.warn(fmt.Sprintf("%d of the quotes allow arbitrage, so the rest may be stale too: use bids and asks taken at one time", faulty))
	}
	return s, nil
}

// makeEuropean settles the style, sets the discounts, and takes out any premiums for early exercise.
func (s *Surface) makeEuropean(maturities []maturity, c *Chain, v Valuation, spot, tick float64) error {
	stated := cmp.Or(c.style, v.Style)
	s.Style = cmp.Or(stated, contract.European)
	rates, errs := make([]rateEstimate, len(maturities)), make([]error, len(maturities))
	parallel.Briefly(v.Threads, len(maturities), func(i int) {
		rates[i], errs[i] = maturities[i].rate(s.Style == contract.American, spot, tick)
		if errs[i] == nil && stated == "" && c.listed != contract.European {
			errs[i] = maturities[i].checkEuropean(spot, tick, c.listed == contract.American)
		}
	})
	if err := cmp.Or(errs...); err != nil {
		return err
	}
	s.setDiscounts(maturities, rates, v.Rate)
	if s.Style == contract.American {
		parallel.Briefly(v.Threads, len(maturities), func(i int) { maturities[i].takeOutPremiums(spot, v.Dividend) })
		s.Notes = append(s.Notes, "The quotes are American. Their premium for early exercise is taken out, so volatilities and prices are European.")
	}
	return nil
}

func (s *Surface) noUsableQuote() error {
	cure := "give quotes with a positive bid, and an ask that is no lower"
	if s.Dropped.NoForward > 0 {
		cure = "give --rate and --dividend, or a call and a put at the same strike"
	} else if s.Dropped.Arbitrage > 0 {
		cure = "check the columns, and that the quotes are of this underlying and date"
	}
	return fmt.Errorf("there is no usable quote among %d options (%v): %s", s.Read, s.Dropped, cure)
}

func byExpiry(sorted []quote) (maturities []maturity) {
	for len(sorted) > 0 {
		count := 1
		for count < len(sorted) && sorted[count].days == sorted[0].days {
			count++
		}
		quotes := sorted[:count]
		maturities = append(maturities, maturity{Expiry: Expiry{Days: quotes[0].days}, quotes: quotes, pairs: pairsNearTheMoney(quotes)})
		sorted = sorted[count:]
	}
	return maturities
}

// addExpiry makes a point of each option out of the money. One in the money serves only if the
// file does not list the other, since the time value is then a small part of a wide quote.
func (s *Surface) addExpiry(m maturity, listed []quote, tick float64) {
	isInTheMoney := func(q quote) bool { return (q.kind == call) == (q.strike < m.Forward) }
	listedOutOfTheMoney := map[float64]bool{}
	for _, q := range listed {
		if q.days == m.Days && !isInTheMoney(q) {
			listedOutOfTheMoney[q.strike] = true
		}
	}
	// The forward is known no better than the pairs agree on it.
	forwardError := 0.0
	if len(m.pairs) > 0 {
		forwardError = scatterOf(m.pairs, m.Forward, m.Discount) / (m.Discount * m.Forward)
	}
	for _, q := range m.quotes {
		p, timeValue := m.pointOf(q, tick)
		const worthless, intrinsicSlack = 1e-8, 0.002
		servesParityOnly := isInTheMoney(q) && listedOutOfTheMoney[q.strike]
		switch {
		case servesParityOnly && p.high+intrinsicSlack >= max(1-q.strike/m.Forward, 0):
			s.InTheMoney++
			m.Quoted = append(m.Quoted, q.asQuoted())
		case servesParityOnly:
			s.Dropped.Arbitrage++
		case math.Abs(timeValue) < worthless:
			s.Dropped.NoBid++
		case math.IsNaN(p.Volatility):
			s.Dropped.Arbitrage++
		default:
			m.Points = append(m.Points, p)
		}
	}
	s.dropStrikeArbitrage(&m.Expiry, forwardError)
	for _, q := range m.quotes {
		if slices.ContainsFunc(m.Points, func(p Point) bool { return p.Strike == q.strike && p.IsCall == (q.kind == call) }) {
			m.Quoted = append(m.Quoted, q.asQuoted())
		}
	}
	s.Expiries = append(s.Expiries, m.Expiry)
}

// pointOf also gives the quote's time value, in units of the forward.
func (e Expiry) pointOf(q quote, tick float64) (p Point, timeValue float64) {
	bid, ask := q.bid, q.ask
	if bid == ask {
		bid, ask = bid-tick/2, ask+tick/2
	}
	moneyness := q.strike / e.Forward
	asCall := func(price float64) float64 {
		if q.kind == put {
			return price/(e.Discount*e.Forward) + 1 - moneyness
		}
		return price / (e.Discount * e.Forward)
	}
	intrinsic := max(1-moneyness, 0)
	volatility := func(price float64) float64 {
		return option.Implied(math.Log(moneyness), option.Value{Price: asCall(price) - intrinsic}) / math.Sqrt(e.Years())
	}
	p = Point{
		Strike: q.strike, IsCall: q.kind == call, Price: q.mid(),
		Volatility: volatility(q.mid()), Low: volatility(bid), High: volatility(ask), low: asCall(bid), high: asCall(ask),
	}
	return p, asCall(q.mid()) - intrinsic
}

// Spread gives up to count points of the expiry, evenly spaced among them, with the first and the last.
func (e Expiry) Spread(count int) []Point {
	if len(e.Points) <= count {
		return e.Points
	}
	spread := make([]Point, count)
	for i := range spread {
		spread[i] = e.Points[i*(len(e.Points)-1)/(count-1)]
	}
	return spread
}
