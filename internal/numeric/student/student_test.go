package student

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/internal/testenv"
)

func TestTheMixtureIsStudentsLaw(t *testing.T) {
	for _, df := range []float64{2.05, 3, 8, 50, 3e4, 1e6} {
		want := distuv.StudentsT{Sigma: math.Sqrt((df - 2) / df), Nu: df}
		if !testenv.Near(LogPeak(df), want.LogProb(0), 1e-8) {
			t.Errorf("df %g: got the peak %v, want %v", df, LogPeak(df), want.LogProb(0))
		}
		for _, z := range []float64{0, 0.7, 3, 12} {
			got := 0.0
			for _, node := range ForScale(df, 0.6*Width(df)).Nodes(120) {
				got += node.Weight * distuv.Normal{Sigma: math.Sqrt(node.Value)}.Prob(z)
			}
			if !testenv.Near(math.Log(got), want.LogProb(z), 1e-5) {
				t.Errorf("df %g at %g: got %v, want %v", df, z, math.Log(got), want.LogProb(z))
			}
		}
	}
}
