package dnfcore

import (
	"testing"

	"github.com/jumpvol/jumpvol/model"
)

func TestAResetFilterForgetsItsReplayAndCanBeRestored(t *testing.T) {
	d := model.SquareRoot{Kappa: 4, Theta: 0.03, Sigma: 0.3, Period: 1.0 / 252}
	f, err := NewFilter(d, Settings{})
	if err != nil {
		t.Fatal(err)
	}
	f.Spared = 4 * f.Depth // As a replay leaves it in a filter that had started again deeper.
	stored, err := f.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	if err := f.Reset(d); err != nil || f.Spared != 0 {
		t.Errorf("after a reset %g nats are spared; error: %v", f.Spared, err)
	}
	if err := f.UnmarshalBinary(stored); err != nil {
		t.Error(err)
	}
}
