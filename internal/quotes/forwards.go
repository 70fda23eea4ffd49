package quotes

import (
	"fmt"
	"math"
)

// A maturity is the quotes of one expiry, by strike and with the call first.
type maturity struct {
	Expiry
	quotes []quote
	pairs  []pair
}

func (m maturity) impliedForward() float64 { return forwardOf(nearer(m.pairs), m.Discount) }

// setSpot settles the underlying's price, and refuses a chain whose parity contradicts it.
func (s *Surface) setSpot(maturities []maturity, quotes []quote, v Valuation) error {
	spot, source := v.spot(quotes)
	s.Spot = spot
	for _, m := range maturities {
		if len(m.pairs) == 0 {
			continue
		}
		m.Forward = m.impliedForward()
		if !(m.Forward > 0) {
			return fmt.Errorf("at %g days put-call parity gives a forward of %.6g: check that prices and strikes are in the same unit", m.Days, m.Forward)
		}
		if spot == 0 {
			s.Spot = m.Discount * m.Forward
			if v.Dividend != nil {
				s.Spot *= math.Exp(*v.Dividend * m.Years())
			}
			s.Notes = append(s.Notes, "The spot is taken from the first forward, as nothing else tells it: --spot sets it. "+
				"Nothing could check that the quotes are of the right underlying.")
			return nil
		}
		if err := s.checkSpot(m.Expiry, source); err != nil {
			return err
		}
		break
	}
	const sameUnderlying = 0.03
	switch {
	case spot == 0:
		return fmt.Errorf("no strike has both a call and a put (dropped: %v), so put-call parity gives no forward: give --spot, --rate and --dividend", s.Dropped)
	case v.Close == 0 || math.Abs(math.Log(spot/v.Close)) <= sameUnderlying:
	case v.Spot == 0:
		return fmt.Errorf("the file's spot is %.6g, but the run's price is %.6g, so the quotes are of another underlying or another date: "+
			"use the chain that belongs to the run, or confirm the file's price with --spot", spot, v.Close)
	default:
		s.warn(fmt.Sprintf("--spot is %.6g, but the run's price is %.6g: unless that is a matter of units, its history is of another underlying or date than the quotes", spot, v.Close))
	}
	return nil
}

// checkSpot compares the price that an expiry's parity implies today with the spot, which is from the source.
// The two differ by dividends, and by the time of day at which each was taken.
func (s *Surface) checkSpot(e Expiry, source string) error {
	const timing, mostYield, leastYield = 0.02, 0.12, -0.02
	gap := math.Log(e.Discount * e.Forward / s.Spot)
	allowed := timing - leastYield*e.Years()
	if gap < 0 {
		allowed = timing + mostYield*e.Years()
	}
	fact := fmt.Sprintf("the quotes imply a forward of %.6g at %g days, but %s is %.6g", e.Forward, e.Days, source, s.Spot)
	switch {
	case !(math.Abs(gap) <= allowed):
		return fmt.Errorf("%s, so they are of another underlying or another date: use the chain that belongs to the run, or give its underlying's price as --spot", fact)
	case math.Abs(gap) > allowed/2:
		s.warn(fact + ": unless a dividend explains that, check that they are of the same date")
	}
	return nil
}

// setForward reports whether the maturity has one.
func (s *Surface) setForward(m *maturity, v Valuation) bool {
	switch {
	case v.Dividend != nil:
		m.Forward = s.Spot * math.Exp(-*v.Dividend*m.Years()) / m.Discount
	case len(m.pairs) > 0:
		m.Forward, m.Pairs = m.impliedForward(), len(m.pairs)
	case v.Rate != nil:
		m.Forward = s.Spot / m.Discount
	}
	if len(m.pairs) > 0 && m.Pairs == 0 {
		const noticeable = 0.002
		if implied := m.impliedForward(); math.Abs(implied/m.Forward-1) > noticeable {
			s.warn(fmt.Sprintf("at %g days the given rates make the forward %.6g, but put-call parity %.6g, so the smile has a step at the money: leave out --dividend",
				m.Days, m.Forward, implied))
		}
	}
	return m.Forward > 0
}
