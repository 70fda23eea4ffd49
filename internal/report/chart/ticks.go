package chart

import (
	"math"
	"strconv"
	"time"

	"gonum.org/v1/plot"
)

// numberTicks marks about five round numbers.
func numberTicks(low, high float64) (ticks []plot.Tick) {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/3)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 6.5 {
			step *= factor
		}
	}
	for i := 0.0; i < 10; i++ {
		if value := (math.Ceil(low/step) + i) * step; value <= high {
			ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value+0, 'g', 8, 64)})
		}
	}
	return ticks
}

// dateTicks marks at most that many starts of years, months or days.
type dateTicks int

func (most dateTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	const day = 24 * 60 * 60
	least := (high - low) / day / float64(most) // days between two ticks
	at := time.Date(time.Unix(int64(low), 0).UTC().Year(), 1, 1, 0, 0, 0, 0, time.UTC)
	var years, months, days int
	layout := "2006"
	switch {
	case least > 183:
		years = int(math.Ceil(least / 365.25))
		at = at.AddDate(-at.Year()%years, 0, 0)
	case least > 20:
		months, layout = int(math.Ceil(least/30.5)), "Jan 2006"
		if months == 5 {
			months = 6
		}
	default:
		days, layout = max(int(math.Ceil(least)), 1), "2 Jan 2006"
	}
	for ; float64(at.Unix()) <= high; at = at.AddDate(years, months, days) {
		if float64(at.Unix()) >= low {
			ticks = append(ticks, plot.Tick{Value: float64(at.Unix()), Label: at.Format(layout)})
		}
	}
	return ticks
}
