package series

// A Halt is a run of repeated prices, as from a frozen feed or a suspended market: the returns from First up to End are zero.
//
// It says nothing of volatility, but a model would take it for the strongest evidence of
// calm, since the density of a zero return has no bound as the variance falls.
type Halt struct{ First, End int }

// ShortestHalt counts returns. A price in coarse ticks does repeat once or twice by chance.
const ShortestHalt = 3

// Halts lists the runs of at least shortest returns of zero.
func (s Series) Halts(shortest int) (halts []Halt) {
	first := 0
	for t := 0; t <= len(s.Returns); t++ {
		if t < len(s.Returns) && s.Returns[t] == 0 {
			continue
		}
		if t-first >= shortest {
			halts = append(halts, Halt{first, t})
		}
		first = t + 1
	}
	return halts
}

// Without returns the series less the days of some of its halts, as if their prices were missing.
func (s Series) Without(halts []Halt) Series {
	kept := Series{Returns: Outside(s.Returns, halts), Dates: Outside(s.Dates, halts)}
	for _, c := range s.Columns {
		c.Values = Outside(c.Values, halts)
		kept.Columns = append(kept.Columns, c)
	}
	return kept
}

// Outside copies the daily values that lie outside the halts. For no values it gives nil.
func Outside[T any](daily []T, halts []Halt) (kept []T) {
	if len(daily) == 0 {
		return nil
	}
	next := 0
	for _, h := range halts {
		kept = append(kept, daily[next:h.First]...)
		next = h.End
	}
	return append(kept, daily[next:]...)
}
