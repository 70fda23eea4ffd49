package jumpvol_test

import (
	"slices"
	"testing"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

// Comparing on a day must give what runs that stopped on that day give.
func TestCompareOnADayIsCompareOfShorterRuns(t *testing.T) {
	random, returns := rng.New(1), make([]float64, 40)
	for i := range returns {
		returns[i] = 0.01 * random.NormFloat64()
	}
	learn := func(days int, phi float64, seed uint64) *jumpvol.Run {
		m := jumpvol.Model{Name: "logsv", Fixed: map[string]float64{"phi": phi, "sigma": 0.2}}
		o := jumpvol.LearnOptions{Particles: 200}
		o.Seed = &seed
		return testenv.Must(jumpvol.Learn(t.Context(), jumpvol.Data{Returns: returns[:days]}, m, o))
	}
	long, short := learn(40, 0.9, 1), learn(25, 0.9, 1)
	for _, phi := range []float64{0.9, 0.5} { // The same posterior, and another.
		other := learn(25, phi, 2)
		got := testenv.Must(jumpvol.CompareOn(t.Context(), []*jumpvol.Run{long, other}, "25", jumpvol.Options{}))
		want := testenv.Must(jumpvol.Compare(t.Context(), []*jumpvol.Run{short, other}, jumpvol.Options{}))
		// The jump's distance is NaN in a model without jumps.
		isJump := func(d jumpvol.Distance) bool { return d.Parameter == "jump" }
		got.Distances, want.Distances = slices.DeleteFunc(got.Distances, isJump), slices.DeleteFunc(want.Distances, isJump)
		if len(got.Distances)+len(got.Evidences) == 0 || !slices.Equal(got.Distances, want.Distances) || !slices.Equal(got.Evidences, want.Evidences) {
			t.Errorf("phi %g: got %v%v, want %v%v", phi, got.Distances, got.Evidences, want.Distances, want.Evidences)
		}
	}
}

// Widening mu's prior a hundredfold costs ln 100 of evidence, and leaves the late evidence alone.
func TestTheLateEvidenceIgnoresAPriorsWidth(t *testing.T) {
	data, narrow := djia("1990", "1991"), quick
	narrow.Priors = []string{"mu=normal(0,1)"}
	runs := []*jumpvol.Run{
		anyway(jumpvol.Sample(t.Context(), data, narrow, jumpvol.SampleOptions{})),
		anyway(jumpvol.Sample(t.Context(), data, quick, jumpvol.SampleOptions{})),
		anyway(jumpvol.Learn(t.Context(), data, quick, jumpvol.LearnOptions{Particles: 300})),
	}
	comparison := testenv.Must(jumpvol.Compare(t.Context(), runs, jumpvol.Options{}))
	best := comparison.Evidences[0]
	for _, e := range comparison.Evidences[1:] {
		tolerance := 0.1 + 4*e.LateLogEvidenceError // The narrow prior does move the first posterior a little.
		if !testenv.Near(e.LogBayesFactor, -4.5, 0.8) || !(tolerance < 0.6) || !testenv.Near(e.LateLogEvidence, best.LateLogEvidence, tolerance) {
			t.Errorf("got %+v beside %+v", e, best)
		}
	}
}
