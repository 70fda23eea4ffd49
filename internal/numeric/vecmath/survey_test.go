package vecmath

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

func runSurvey(k *Kernels, seed uint64, pairs int) (found []float64) {
	const rows = 30
	random := rng.New(seed)
	table := make([]PairVec, rows+pairs)
	for i := range 2 * Lanes * len(table) {
		table[i/(2*Lanes)][i/2%Lanes][i%2] = random.Float32()
	}
	s := Survey{Factors: table[0], Roughness: table[1]}
	for knot := range s.Rows {
		s.Rows[knot] = random.IntN(rows)
	}
	s.Near = [2]int{s.Rows[1], s.Rows[2]}
	peaks := make([][2]float32, pairs)
	k.Survey(peaks, table, &s)
	for _, two := range append(peaks, s.Roughness[:]...) {
		found = append(found, float64(two[0]), float64(two[1]))
	}
	return found
}

func TestSurveyAgreesWithItsTwin(t *testing.T) {
	testenv.Property(t, 100, func(t *rapid.T) {
		seed, pairs := rapid.Uint64().Draw(t, "seed"), rapid.IntRange(1, 20).Draw(t, "pairs")
		want := runSurvey(&plain, seed, pairs)
		for _, k := range Available() {
			if got := runSurvey(k, seed, pairs); !floats.EqualApprox(got, want, 1e-5) {
				t.Fatalf("%s: got %v, want %v", k.Name, got, want)
			}
		}
	})
}

func TestJoinKeepsTheMomentsAndAgreesWithItsTwin(t *testing.T) {
	verdicts := map[bool]int{}
	for seed := range uint64(200) {
		random := rng.New(seed)
		var first, second Normals
		unlike := math.Exp(2 * random.NormFloat64())
		for l := range Lanes {
			first.Mass[l], first.Mean[l], first.Variance[l] = random.Float64(), random.NormFloat64(), 1+random.Float64()
			second.Mass[l] = random.Float64()
			second.Mean[l] = first.Mean[l] + unlike*random.NormFloat64()
			second.Variance[l] = first.Variance[l] + unlike*random.Float64()
		}
		limits := &JoinLimits{Trifle: Repeat(math.Exp(2 * random.NormFloat64())), Floor: 0.3}
		wantFit := plain.Join(new(Normals), &first, &second, limits)
		verdicts[wantFit]++
		for _, k := range Available() {
			var joined Normals
			if fits := k.Join(&joined, &first, &second, limits); fits != wantFit {
				t.Fatalf("%s, seed %d: it fits: %v", k.Name, seed, fits)
			}
			for l := range Lanes {
				moments := func(n *Normals) []float64 {
					return []float64{n.Mass[l], n.Mass[l] * n.Mean[l], n.Mass[l] * (n.Mean[l]*n.Mean[l] + n.Variance[l])}
				}
				got, want := moments(&joined), floats.AddTo(make([]float64, 3), moments(&first), moments(&second))
				if got[0] != want[0] || !(want[0] <= limits.Floor || floats.EqualApprox(got, want, 1e-10)) {
					t.Fatalf("%s, seed %d: got the moments %v, want %v", k.Name, seed, got, want)
				}
			}
		}
	}
	if verdicts[true] < 20 || verdicts[false] < 20 {
		t.Errorf("the cases are one-sided: %v", verdicts)
	}
}
