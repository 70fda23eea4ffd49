package dnfcore_test

import (
	"reflect"
	"testing"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
)

// The models take turns, so that each finds the scratch space as another left it.
func TestLeanFiltersGiveAFiltersNumbers(t *testing.T) {
	const days, crash = 90, 70
	type pair struct {
		name    string
		returns []float64
		full    *dnfcore.Filter
		lean    *dnfcore.LeanFilter
	}
	var pairs []pair
	for _, name := range reference.DiscreteModels() {
		s := reference.Simulate(name, days, 1)
		s.Returns[crash] = -0.2
		f := testenv.Must(dnfcore.NewFilter(testenv.Must(s.Model.Dynamics(s.Values)), dnfcore.Settings{}))
		if _, ok := f.Lean().Explain(s.Returns); ok {
			t.Errorf("%s explains a day that it has not seen", name)
		}
		pairs = append(pairs, pair{name, s.Returns, f, f.Lean()})
	}
	for day := range days {
		for _, p := range pairs {
			if day == 40 { // The lean filter has looked ahead to another return.
				p.returns[day+2] /= 2
			}
			if got, want := p.lean.CDF(p.returns[day]), p.full.CDF(p.returns[day]); got != want {
				t.Fatalf("%s, day %d: the transform is %v, want %v", p.name, day, got, want)
			}
			if got, want := testenv.Must(p.lean.Step(p.returns)), testenv.Must(p.full.Step(p.returns)); got != want {
				t.Fatalf("%s, day %d: the log density is %v, want %v", p.name, day, got, want)
			}
		}
		for _, p := range pairs {
			want, _ := p.full.Explain()
			if got, ok := p.lean.Clone().Explain(p.returns); !ok || !reflect.DeepEqual(got, want) {
				t.Fatalf("%s, day %d: got %+v, want %+v", p.name, day, got, want)
			}
		}
	}
}
