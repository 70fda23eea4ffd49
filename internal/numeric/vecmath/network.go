package vecmath

import "math"

// The kernels in this file train a small neural network.

// Ramp replaces each value x by x + √(x² + 1) − 1, and writes the derivative to slopes.
func (k *Kernels) Ramp(values, slopes []Vec) { k.ramp(values, slopes[:len(values)]) }

// Moments are Adam's running means of a gradient and of its square.
type Moments struct{ Mean, Square Vec }

// The rates at which the moments forget, and constants that keep those of an
// unused weight out of the slow subnormal numbers.
const (
	MeanRate    = 0.1
	SquareRate  = 0.01
	LeastMean   = 1e-30
	LeastSquare = 1e-16
)

// Descend takes one step of AdamW (Loshchilov and Hutter 2019), and clears the gradient.
func (k *Kernels) Descend(weights, gradient []Vec, moments []Moments, rate, decay float64) {
	k.descend(weights, gradient[:len(weights)], moments[:len(weights)], rate, decay)
}

func rampGo(values, slopes []Vec) {
	for b := range values {
		for l, x := range values[b] {
			root := math.Sqrt(x*x + 1)
			values[b][l], slopes[b][l] = x+root-1, 1+x/root
		}
	}
}

func descendGo(weights, gradient []Vec, moments []Moments, rate, decay float64) {
	for b := range weights {
		m := &moments[b]
		for l, g := range gradient[b] {
			m.Mean[l] += MeanRate * (g + LeastMean - m.Mean[l])
			m.Square[l] += SquareRate * (g*g + LeastSquare - m.Square[l])
			weights[b][l] -= rate * (m.Mean[l]/math.Sqrt(m.Square[l]) + decay*weights[b][l])
		}
	}
	clear(gradient)
}
