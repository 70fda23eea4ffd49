package runstore_test

import (
	"testing"

	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

// twoSeeds opens one stored run as two that can be merged.
func twoSeeds() (first, second *runstore.Run) {
	first, second = testenv.Must(runstore.Open(stored("mh"))), testenv.Must(runstore.Open(stored("mh")))
	second.Seed++
	return first, second
}

func TestMergingHidesNoWarning(t *testing.T) {
	sound, doubtful := twoSeeds()
	sound.Outcome.GridError, sound.Outcome.Noise = &runstore.GridError{Max: 0.02}, &runstore.Noise{SD: 1}
	doubtful.Outcome.GridError, doubtful.Outcome.Noise = &runstore.GridError{Max: 0.01, Unresolved: 3}, &runstore.Noise{SD: 4}
	for _, runs := range [][]*runstore.Run{{sound, doubtful}, {doubtful, sound}} {
		merged, _, err := runstore.Merge(runs)
		if err != nil {
			t.Fatal(err)
		}
		if o := merged.Outcome; !o.GridError.Matters() || o.Noise.SD != 4 {
			t.Errorf("got %+v and %+v, want those of the doubtful run", o.GridError, o.Noise)
		}
	}
}

func TestAMergedRunHasItsOwnSummaries(t *testing.T) {
	first, second := twoSeeds()
	alone := first.Summaries()[0]
	merged, _, err := runstore.Merge([]*runstore.Run{first, second})
	if err != nil {
		t.Fatal(err)
	}
	if got, want := merged.Summaries()[0], merged.Draws.Summaries()[0]; got.SD != want.SD || got.SD == alone.SD {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
