package student

import (
	"math"
	"testing"
)

func TestChiRuleHasTheMomentsOfChi(t *testing.T) {
	for _, df := range []float64{2.01, 3, 18, 500} {
		for _, points := range []int{2, 3, 6} {
			rule := ChiRule(df, points)
			// The third moment is the highest that two points have.
			for power := 0.0; power <= 3; power++ {
				got := 0.0
				for _, node := range rule {
					got += node.Weight * math.Pow(node.Value, power)
				}
				above, _ := math.Lgamma((df + 1 + power) / 2)
				below, _ := math.Lgamma((df + 1) / 2)
				want := math.Exp(power/2*math.Ln2 + above - below)
				if !(math.Abs(got/want-1) < 1e-5) {
					t.Errorf("df %g, %d points: moment %g is %g, want %g", df, points, power, got, want)
				}
			}
		}
	}
}

func TestCDFIsThatOfTheMixture(t *testing.T) {
	for _, df := range []float64{2.5, 8, 300, 1e9} {
		for _, z := range []float64{-6, -1, 0.3} {
			want := 0.0
			for _, node := range ForScale(df, Width(df)/3).Nodes(40) {
				want += node.Weight * math.Erfc(-z/math.Sqrt(2*node.Value)) / 2
			}
			if got := CDF(df, z); !(math.Abs(got/want-1) < 1e-5) {
				t.Errorf("df %g: the CDF at %g is %g, want %g", df, z, got, want)
			}
		}
	}
}
