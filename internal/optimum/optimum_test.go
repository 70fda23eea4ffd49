package optimum

import (
	"math"
	"slices"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
)

func TestWidenFindsTheHillBelowANeedle(t *testing.T) {
	sds := []float64{0.2, 0.05}
	for _, needle := range []float64{0, 3, 10} {
		f := func(points [][]float64) (values []float64, _ error) {
			for _, x := range points {
				u, v := x[0]/sds[0], x[1]/sds[1]
				values = append(values, needle*math.Exp(-1e4*math.Abs(x[0]))-(u*u+v*v)/2)
			}
			return values, nil
		}
		peak := Peak{Point: []float64{0, 0}, Value: needle}
		scales := testenv.Must(Scales(f, peak))
		hill := testenv.Must(Widen(f, peak, scales, []float64{1, 1}))
		if slices.Equal(hill, scales) != (needle == 0) || hill[0] < sds[0]/2.5 || hill[0] > 1.01*sds[0] || hill[1] != scales[1] {
			t.Errorf("with a needle of %g: scales %.3g became %.3g, want about %v", needle, scales, hill, sds)
		}
	}
}
