package dnfcore

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
)

var testValues = []float64{0.038, 3.7, 0.032, 0.45, -0.74, 5, -0.007, 0.003, 0.004, -1.8}

// crashSeries has a day that only a replay with deeper tails explains.
func crashSeries() (model.Dynamics, []float64) {
	d := testenv.Must(lookup("svcj").Dynamics(testValues))
	returns, _ := simulate(d, 300, 1)
	returns[200] = -0.3
	return d, returns
}

// exactly is the log-likelihood with no day taken from the table.
func exactly(d model.Dynamics, returns []float64) float64 {
	f := testenv.Must(NewFilter(d, Settings{}))
	testenv.Must(0, f.Run(returns))
	return f.LogLikelihood()
}

func steps(f *Filter, returns []float64) (densities []float64) {
	for f.Days() < len(returns) {
		densities = append(densities, testenv.Must(f.Step(returns)))
	}
	return densities
}

func TestSteppingGivesTheLikelihoodAndNeverLooksAhead(t *testing.T) {
	d, returns := crashSeries()
	f := testenv.Must(NewFilter(d, Settings{}))
	all := steps(f, returns)
	if f.DeepUntil == 0 {
		t.Error("the crash did not cause a replay")
	}
	if want := exactly(d, returns); f.LogLikelihood() != want {
		t.Errorf("stepping gives %v, and one run %v", f.LogLikelihood(), want)
	}
	if early := steps(testenv.Must(NewFilter(d, Settings{})), returns[:200]); !slices.Equal(early, all[:200]) {
		t.Error("the days before the crash depend on it")
	}
	if _, err := f.Step(returns); err == nil {
		t.Error("a step past the end succeeded")
	}
}

func TestReplayRecoversTheTailThatACrashNeeds(t *testing.T) {
	d := testenv.Must(lookup("sv").Dynamics(testValues[:5]))
	_, returns := crashSeries()
	deep := testenv.Must(NewFilter(d, Settings{}))
	deep.restart(400)
	f := testenv.Must(NewFilter(d, Settings{}))
	steps(f, returns)
	steps(deep, returns)
	if !testenv.Near(f.LogLikelihood(), deep.LogLikelihood(), 2e-3) {
		t.Errorf("got %v; with hardly any pruning, %v", f.LogLikelihood(), deep.LogLikelihood())
	}
}

func TestCopiedAndRestoredFiltersGoOnExactly(t *testing.T) {
	d, returns := crashSeries()
	checkCopies(t, d, returns)
}

func checkCopies(t *testing.T, d model.Dynamics, returns []float64) {
	t.Helper()
	want := steps(testenv.Must(NewFilter(d, Settings{})), returns)
	for _, day := range []int{0, 199, 203} {
		f := testenv.Must(NewFilter(d, Settings{}))
		steps(f, returns[:day])
		restored := testenv.Must(NewFilter(d, Settings{}))
		if err := restored.UnmarshalBinary(testenv.Must(f.MarshalBinary())); err != nil {
			t.Fatal(err)
		}
		for name, g := range map[string]*Filter{"clone": f.Clone(), "restored": restored, "original": f} {
			if !slices.Equal(steps(g, returns), want[day:]) {
				t.Errorf("the %s filter of day %d departs", name, day)
			}
		}
	}
}

func TestRestoringRefusesOtherParametersAndDamage(t *testing.T) {
	d, _ := crashSeries()
	data := testenv.Must(testenv.Must(NewFilter(d, Settings{})).MarshalBinary())
	other := testenv.Must(NewFilter(testenv.Must(lookup("sv").Dynamics(testValues[:5])), Settings{}))
	if err := other.UnmarshalBinary(data); err == nil || !strings.Contains(err.Error(), "same parameters") {
		t.Errorf("other parameters: %v", err)
	}
	if err := testenv.Must(NewFilter(d, Settings{})).UnmarshalBinary(data[:len(data)/2]); err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Errorf("half the bytes: %v", err)
	}
}

func TestNothingIsAllocatedPerDay(t *testing.T) {
	d, _ := crashSeries()
	returns, _ := simulate(d, 6000, 9)
	f := testenv.Must(NewFilter(d, Settings{}))
	steps(f, returns[:4000])
	if allocations := testing.AllocsPerRun(1500, func() { testenv.Must(f.Step(returns)) }); allocations != 0 {
		t.Errorf("%v allocations a day", allocations)
	}
}

func TestEvaluateDoesNotDependOnThreadsOrOrder(t *testing.T) {
	_, returns := crashSeries()
	var sets [][]float64
	for i := range 8 {
		sets = append(sets, []float64{0.04, 5, 0.03, 0.3 + 0.1*float64(i), -0.3 * float64(i%5)})
	}
	got := testenv.Must(testenv.Must(NewLikelihood(lookup("sv"), returns, Settings{Threads: 3})).Evaluate(t.Context(), sets))
	for i, set := range sets {
		if want, err := at(lookup("sv"), set, returns, 0); got[i].LogLikelihood != want || (err == nil) != (got[i].Err == nil) {
			t.Errorf("set %d: got %v, want %v, %v", i, got[i], want, err)
		}
		if isInSupport := set[4] > -1; isInSupport != (got[i].Err == nil) {
			t.Errorf("at rho = %g: got %v", set[4], got[i])
		}
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := testenv.Must(NewLikelihood(lookup("sv"), returns, Settings{})).Evaluate(cancelled, sets); err == nil {
		t.Error("a cancelled batch succeeded")
	}
}

func TestBadInputIsRefused(t *testing.T) {
	for _, c := range []struct {
		returns  []float64
		accuracy float64
		want     string
	}{{nil, 1, "no returns"}, {[]float64{0, math.NaN()}, 1, "return 2"}, {[]float64{0}, -1, "between 0.25 and 16"}} {
		if _, err := NewLikelihood(lookup("sv"), c.returns, Settings{Accuracy: c.accuracy}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
