package network

import (
	"math"
	"math/rand/v2"

	"github.com/jumpvol/jumpvol/internal/vecmath"
)

const peakRate, weightDecay = 6e-3, 0.01

// moments are Adam's running means for some weights, and their gradient.
type moments struct {
	gradient     []vecmath.Vec
	mean, square []float64
}

func newMoments(weights []vecmath.Vec) moments {
	return moments{make([]vecmath.Vec, len(weights)), make([]float64, lanes*len(weights)), make([]float64, lanes*len(weights))}
}

// update takes one step of AdamW (Loshchilov and Hutter 2019), and clears the gradient.
func (m *moments) update(weights []vecmath.Vec, rate, decay float64) {
	w, gradient := vecmath.Flat(weights), vecmath.Flat(m.gradient)
	for i, g := range gradient {
		// The constant keeps the unused weights' moments out of the slow subnormal numbers.
		m.mean[i] += 0.1 * (g + 1e-30 - m.mean[i])
		m.square[i] += 0.01 * (g*g + 1e-16 - m.square[i])
		w[i] -= rate * (m.mean[i]/math.Sqrt(m.square[i]) + decay*w[i])
	}
	clear(gradient)
}

// transpose writes a matrix with the given rows to out, column by column.
func transpose(out, in []vecmath.Vec, rows int) []vecmath.Vec {
	from, to, columns := vecmath.Flat(in), vecmath.Flat(out), lanes*len(in)/rows
	for row := range rows {
		for column, x := range from[row*columns:][:columns] {
			to[column*rows+row] = x
		}
	}
	return out[:len(in)]
}

// Train improves the fit to targets of about unit size, in a number of steps.
// Errors beyond tolerance count in proportion and not squared (Huber's loss).
func (n *Network) Train(random *rand.Rand, inputs [][]float64, targets []float64, tolerance float64, steps int) {
	p := n.newPass()
	var weights, biases [3]moments
	var errs [4][]vecmath.Vec
	for k, l := range n.Layers {
		weights[k], biases[k], errs[k+1] = newMoments(l.Weights), newMoments(l.Bias), make([]vecmath.Vec, len(p.values[k+1]))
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
				for i, e := range vecmath.Flat(err[row*len(l.Bias):][:len(l.Bias)]) {
					sums[i] += e
				}
			}
			if k > 0 {
				clear(errs[k])
				p.addProduct(errs[k], err, transpose(scratch, l.Weights, l.Inputs), batch)
				for i, slope := range vecmath.Flat(p.slopes[k]) {
					errs[k][i/lanes][i%lanes] *= slope
				}
			}
			weights[k].update(l.Weights, rate, weightDecay)
			biases[k].update(l.Bias, rate, 0)
		}
	}
}
