package series

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// wildBound is the size beyond which a value is far from the others. Zeros count towards
// the median, or the few moves of a stale series would set their own standard.
// At least half of the values pass for tame.
func wildBound(values []float64) float64 {
	// A three-for-two split moves the log price by 0.405.
	return max(0.35, 15*medianSize(values))
}

func wildAmong(values []observation) func(observation) bool {
	bound := wildBound(numbers(values))
	return func(v observation) bool { return math.Abs(v.value) > bound }
}

// parseConfirmed gives the days of [Options.Confirm] as [Series.Label] writes them.
func parseConfirmed(list string) (labels []string, err error) {
	for text := range strings.SplitSeq(list, ",") {
		text = tidy(text)
		date, dateErr := time.Parse(time.DateOnly, text)
		number, numberErr := strconv.Atoi(text)
		switch {
		case text == "":
		case dateErr == nil:
			labels = append(labels, date.Format(time.DateOnly))
		case numberErr == nil && number > 0:
			labels = append(labels, strconv.Itoa(number))
		default:
			return nil, fmt.Errorf("--confirm %.40q is not a day: write it as 1987-10-19, or in an undated series give the return's number", text)
		}
	}
	return labels, nil
}

// wildDays lists the wild moves that are not in a list of confirmed days, which has been checked.
func (s Series) wildDays(confirm string) (days []int) {
	confirmed, _ := parseConfirmed(confirm)
	bound := wildBound(s.Returns)
	for t, y := range s.Returns {
		if math.Abs(y) > bound && !slices.Contains(confirmed, s.Label(t)) {
			days = append(days, t)
		}
	}
	return days
}

// Suspects lists the wild moves that may be an unadjusted split or a slipped decimal point,
// less the days in confirm, which is as [Options.Confirm].
func (s Series) Suspects(confirm string) []int {
	// On the day of a split the price also has its own move, of up to about three standard deviations.
	tolerance := min(0.02+4.5*medianSize(s.Returns), 0.07)
	return slices.DeleteFunc(s.wildDays(confirm), func(t int) bool {
		// Splits come in many ratios, so any fall may be one. A reverse split is by a whole number, and mostly a large one.
		y := s.Returns[t]
		isReverseSplit := y > math.Log(2.5)-tolerance || math.Abs(y-math.Log(2)) < tolerance
		return y > 0 && !isReverseSplit
	})
}

// warnOfWildMoves takes a series, and the observations that it was made from.
func warnOfWildMoves(s Series, returns []observation, confirm string, reading *Reading) {
	var wild []observation
	var labels []string
	for _, t := range s.wildDays(confirm) {
		wild, labels = append(wild, returns[t]), append(labels, s.Label(t))
	}
	if len(wild) == 0 {
		return
	}
	// One wrong price makes two returns, and stands on the line of the first.
	r := wild[0]
	example := fmt.Sprintf("line %d: the return %.40s makes the price %.3g times the one before", r.line, r.text, math.Exp(r.value))
	cure := "correct it, or name a code for no value with --missing"
	if reading.Values == Prices {
		example = fmt.Sprintf("line %d: the price %.40s is %.3g times the one before", r.line, r.text, math.Exp(r.value))
		cure = "correct it or choose adjusted prices with --column"
	}
	reading.warn(fmt.Sprintf("%s: if that is a split or a typing error, %s, and if it is real give --confirm %s; column %s has %s in all (%s)",
		example, cure, labels[0], showColumn(reading.Column), count(len(wild), "wild move"), listLines(wild)))
}
