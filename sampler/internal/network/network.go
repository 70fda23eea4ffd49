// Package network fits a small neural network to a smooth function of a few
// dozen inputs. Samplers use it to guess a costly likelihood.
package network

import (
	"math"
	"math/rand/v2"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

const lanes = vecmath.Lanes

const (
	// hidden is the number of units in a hidden layer.
	hidden = 48
	// batch is the number of points in one step of training.
	batch = 32
)

// A Network has two hidden layers. It is plain data, so that a checkpoint can hold it.
type Network struct {
	Layers [3]Layer
}

// A Layer maps Inputs numbers to len(Bias) blocks. Weights has a row of blocks for each input.
type Layer struct {
	Inputs        int
	Weights, Bias []vecmath.Vec
}

var kernels = vecmath.Best()

// New returns an untrained network.
func New(random *rand.Rand, inputs int) *Network {
	n := &Network{}
	sizes := [...]int{vecmath.Blocks(inputs) * lanes, hidden, hidden, lanes}
	for k := range n.Layers {
		l := Layer{Inputs: sizes[k], Weights: make([]vecmath.Vec, sizes[k]*sizes[k+1]/lanes), Bias: make([]vecmath.Vec, sizes[k+1]/lanes)}
		for i := range vecmath.Flat(l.Weights) {
			vecmath.Flat(l.Weights)[i] = 0.7 * random.NormFloat64() / math.Sqrt(float64(sizes[k]))
		}
		n.Layers[k] = l
	}
	return n
}

// A pass holds a batch on its way through the network.
type pass struct {
	// values[k] has a row for each point: the input of layer k, or the output.
	// slopes[k] holds the activation's derivative there.
	values, slopes [4][]vecmath.Vec
	rows           []vecmath.Node
	product        vecmath.Product
}

func (n *Network) newPass() *pass {
	p := &pass{rows: make([]vecmath.Node, max(batch, hidden, n.Layers[0].Inputs))}
	for i := range p.rows {
		p.rows[i].Cell = i
	}
	p.values[0] = make([]vecmath.Vec, batch*n.Layers[0].Inputs/lanes)
	for k, l := range n.Layers {
		p.values[k+1] = make([]vecmath.Vec, batch*len(l.Bias))
		p.slopes[k+1] = make([]vecmath.Vec, batch*len(l.Bias))
	}
	return p
}

// addProduct adds left times right to out, where left has the given rows.
func (p *pass) addProduct(out, left, right []vecmath.Vec, rows int) {
	inner, width := len(left)/rows, len(out)/rows
	for block := range inner {
		p.product = vecmath.Product{
			Left: left[block:], Right: right[block*lanes*width:], Out: out, LeftStride: inner, RightStride: width, OutStride: width, Width: width,
		}
		kernels.Multiply(p.rows[:rows], &p.product)
	}
}

func (p *pass) setInput(row int, input []float64) {
	copy(vecmath.Flat(p.values[0])[row*len(p.values[0])/batch*lanes:], input)
}

func (p *pass) output(row int) float64 { return p.values[3][row][0] }

func (n *Network) forward(p *pass) {
	for k, l := range n.Layers {
		out := p.values[k+1]
		for row := range batch {
			copy(out[row*len(l.Bias):], l.Bias)
		}
		p.addProduct(out, p.values[k], l.Weights, batch)
		if k < len(n.Layers)-1 {
			// A smooth ramp, which is quadratic where it bends, as a log-likelihood is.
			kernels.Ramp(out, p.slopes[k+1])
		}
	}
}

// Predict returns the network's output for each input.
func (n *Network) Predict(inputs [][]float64) []float64 {
	p := n.newPass()
	outputs := make([]float64, len(inputs))
	for from := 0; from < len(inputs); from += batch {
		part := inputs[from:min(from+batch, len(inputs))]
		for row, input := range part {
			p.setInput(row, input)
		}
		n.forward(p)
		for row := range part {
			outputs[from+row] = p.output(row)
		}
	}
	return outputs
}
