package series_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/series"
)

func TestRoundingBoundsTheErrorOfAReturnClosely(t *testing.T) {
	const days = 400
	for _, format := range []string{"%.2f", "%.4f", "%.4g"} {
		for _, level := range []float64{1, 10, 100} {
			price := func(day int) float64 {
				return level * math.Exp(0.3*math.Sin(float64(day)/17)+0.01*math.Sin(float64(day*day)))
			}
			text := "Close\n"
			for day := range days + 1 {
				text += fmt.Sprintf(format+"\n", price(day))
			}
			s, reading, err := series.Read(strings.NewReader(text), series.Options{})
			testenv.Must(0, err)
			rounding, largestShare := reading.Rounding(), 0.0
			for day := range days {
				miss := math.Abs(s.Returns[day] - math.Log(price(day+1)/price(day)))
				largestShare = max(largestShare, miss/rounding[day])
			}
			if !(0.6 < largestShare && largestShare <= 1) {
				t.Errorf("%s at %g: the largest error is %g of its bound", format, level, largestShare)
			}
		}
	}
}
