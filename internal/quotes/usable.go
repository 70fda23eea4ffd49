package quotes

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// tickOf is the largest usual step of which every price is a multiple.
func tickOf(quotes []quote) float64 {
	for _, tick := range []float64{1, 0.5, 0.25, 0.1, 0.05, 0.01, 1e-3, 1e-4, 1e-5, 1e-6} {
		isOff := func(price float64) bool { return math.Abs(math.Remainder(price/tick, 1)) > 1e-4 }
		if !slices.ContainsFunc(quotes, func(q quote) bool { return isOff(q.bid) || isOff(q.ask) }) {
			return tick
		}
	}
	return 0
}

// tradable keeps the quotes with a bid and an ask.
func (s *Surface) tradable(quotes []quote, single bool, tick float64) (kept []quote) {
	const shortest = 0.5
	for _, q := range quotes {
		switch {
		case q.days < shortest:
			s.Dropped.Expiring++
		// Exchanges settle a worthless option at one tick.
		case !(q.bid > 0), single && q.ask < 1.5*tick:
			s.Dropped.NoBid++
		case !(q.ask > 0):
			s.Dropped.NoAsk++
		case q.bid > q.ask:
			s.Dropped.Crossed++
		default:
			kept = append(kept, q)
		}
	}
	return kept
}

func byContract(a, b quote) int {
	return cmp.Or(cmp.Compare(a.days, b.days), cmp.Compare(a.strike, b.strike), cmp.Compare(a.kind, b.kind))
}

// withoutRepeats sorts the quotes, and keeps the tightest of each option. It refuses a file in which many disagree.
func (s *Surface) withoutRepeats(quotes []quote) (kept []quote, err error) {
	const agreement = 0.05
	slices.SortStableFunc(quotes, func(a, b quote) int { return cmp.Or(byContract(a, b), cmp.Compare(a.ask-a.bid, b.ask-b.bid)) })
	var conflicts [][2]int
	for _, q := range quotes {
		if len(kept) == 0 || byContract(kept[len(kept)-1], q) != 0 {
			kept = append(kept, q)
			continue
		}
		s.Dropped.Repeated++
		if first := kept[len(kept)-1]; max(first.bid, q.bid) > (1+agreement)*min(first.ask, q.ask) {
			conflicts = append(conflicts, [2]int{first.line, q.line})
		}
	}
	if len(conflicts) == 0 {
		return kept, nil
	}
	fact := fmt.Sprintf("lines %d and %d give one option different prices", conflicts[0][0], conflicts[0][1])
	if 10*len(conflicts) > len(kept) {
		return nil, fmt.Errorf("%s, and so do many more: if the file mixes dates, expiries or underlyings, keep one with --where COLUMN=VALUE", fact)
	}
	s.warn(fact + ", and the first is used: remove the wrong one")
	return kept, nil
}
