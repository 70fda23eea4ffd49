package network_test

import (
	"math"
	"testing"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/sampler/internal/network"
)

func TestLearnsASmoothFunction(t *testing.T) {
	random := rng.New(1)
	inputs, targets := make([][]float64, 1100), make([]float64, 1100)
	for i := range inputs {
		x := []float64{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}
		inputs[i], targets[i] = x, math.Log1p(x[0]*x[0]+(x[1]-x[2]*x[2]/2)*(x[1]-x[2]*x[2]/2))
	}
	n := network.New(random, 3)
	n.Train(random, inputs[:1000], targets[:1000], 0.1, 8000)
	squares := 0.0
	got := n.Predict(inputs[1000:])
	for i, want := range targets[1000:] {
		squares += (got[i] - want) * (got[i] - want)
	}
	// The targets have a standard deviation of 0.6.
	if rms := math.Sqrt(squares / 100); !(rms <= 0.06) {
		t.Errorf("the error on unseen points is %v", rms)
	}
}
