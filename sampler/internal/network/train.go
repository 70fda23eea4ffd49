package network

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

const peakRate, weightDecay = 6e-3, 0.01

// A descent holds the gradient of some weights, and its past.
type descent struct {
	gradient []vecmath.Vec
	moments  []vecmath.Moments
}

func newDescent(weights []vecmath.Vec) descent {
	return descent{make([]vecmath.Vec, len(weights)), make([]vecmath.Moments, len(weights))}
}

// transpose writes a matrix with the given rows to out, column by column.
func transpose(out, in []vecmath.Vec, rows int) []vecmath.Vec {
	width, height := len(in)/rows, rows/lanes
	for i := range height {
		for j := range width {
			row := func(r int) *vecmath.Vec { return &in[(i*lanes+r)*width+j] }
			a, b, c, d, e, f, g, h := row(0), row(1), row(2), row(3), row(4), row(5), row(6), row(7)
			for l := range lanes {
				to := &out[(j*lanes+l)*height+i]
				to[0], to[1], to[2], to[3], to[4], to[5], to[6], to[7] = a[l], b[l], c[l], d[l], e[l], f[l], g[l], h[l]
			}
		}
	}
	return out[:len(in)]
}

// Train improves the fit to targets of about unit size, in a number of steps.
// Errors beyond tolerance count in proportion and not squared (Huber's loss).
func (n *Network) Train(random *rand.Rand, inputs [][]float64, targets []float64, tolerance float64, steps int) {
	p := n.newPass()
	var weights, biases [3]descent
	var errs [4][]vecmath.Vec
	for k, l := range n.Layers {
		weights[k] = newDescent(l.Weights)
		biases[k] = newDescent(l.Bias)
		errs[k+1] = make([]vecmath.Vec, len(p.values[k+1]))
	}
	scratch := make([]vecmath.Vec, len(p.rows)*len(p.rows)/lanes)
	var chosen [batch]int
	for step := range steps {
		for row := range chosen {
			chosen[row] = random.IntN(len(inputs))
			p.setInput(row, inputs[chosen[row]])
		}
		n.forward(p)
		for row, i := range chosen {
			errs[3][row][0] = min(max(p.output(row)-targets[i], -tolerance), tolerance)
		}
		// The rate rises while Adam's moments fill, and then falls to zero.
		rate := peakRate * min(float64(step+1)/200, 1) * (1 - float64(step)/float64(steps))
		for k := len(n.Layers) - 1; k >= 0; k-- {
			l, err := &n.Layers[k], errs[k+1]
			p.addProduct(weights[k].gradient, transpose(scratch, p.values[k], batch), err, l.Inputs)
			for row, sums := 0, vecmath.Flat(biases[k].gradient); row < batch; row++ {
				floats.Add(sums, vecmath.Flat(err[row*len(l.Bias):][:len(l.Bias)]))
			}
			if k > 0 {
				clear(errs[k])
				p.addProduct(errs[k], err, transpose(scratch, l.Weights, l.Inputs), batch)
				floats.Mul(vecmath.Flat(errs[k]), vecmath.Flat(p.slopes[k]))
			}
			kernels.Descend(l.Weights, weights[k].gradient, weights[k].moments, rate, weightDecay)
			kernels.Descend(l.Bias, biases[k].gradient, biases[k].moments, rate, 0)
		}
	}
}
