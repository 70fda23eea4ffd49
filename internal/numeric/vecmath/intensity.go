package vecmath

import "math"

// The kernels in this file carry a second state, the jump intensity. Each
// variance node has a row of Vecs whose lanes are intensity nodes. The
// intensity only shifts the return and weighs the jump count.

// A Rate describes eight intensity nodes, for one jump count.
type Rate struct {
	// Shift is added to the return, and Weight multiplies the density.
	Shift, Weight Vec
}

// A Tilt says how the density of the return varies along the eight rows of a
// block. With δ = Scale (Shift − Anchor), it is
//
//	Factor 2^Offset exp(−Pull δ − Stiffness δ²/2).
type Tilt struct {
	Anchor, Scale, Factor, Offset, Pull, Stiffness Vec
	// Exposure is the covariance of the standardised return with the
	// intensity's shock, and Response the slope of the next state's mean in δ.
	Exposure, Response Vec
	// Load sets these sums of each row's masses w, which may be negative:
	// Σ w, Σ |w|, Σ |w| δ and Σ |w| δ².
	Total, Size, First, Second Vec
	// Centre and Spread are the mean and variance of δ, set by the caller.
	Centre, Spread Vec
}

// MaxTiltExponent keeps a huge power times a zero Factor from being NaN.
const MaxTiltExponent = 900

// A shift of the return moves the next state, so a row's kernel is expanded in
// Orders polynomials of the next state. The intensity's shock is described by
// as many Hermite moments. Expand fills Terms rows for each row: three moments
// for the first two polynomials, and one for the last.
const (
	Orders = 3
	Terms  = 7
)

// RowSums is scratch space for Load.
type RowSums [Lanes]struct{ Total, Size, First, Second Vec }

// Load multiplies a block's eight rows of joint mass by the density of the
// return, and sums them into the tilt. Rows have len(rates) Vecs.
func (k *Kernels) Load(rates []Rate, joint, masses []Vec, tilt *Tilt, scratch *RowSums) {
	k.load(rates, joint[:Lanes*len(rates)], masses[:Lanes*len(rates)], tilt, scratch)
}

// Expand turns eight rows of masses into eight rows of [Terms] times the
// length. With w the mass, ε = δ − Centre, r = Exposure and a = Pull + Stiffness δ:
//
//	w,  w r a,  w r² (a² − Stiffness)/2;    w ε,  w r (a ε − 1),  −w r² a;    w (ε² − Spread)/2
func (k *Kernels) Expand(rates []Rate, masses, terms []Vec, tilt *Tilt) {
	k.expand(rates, masses[:Lanes*len(rates)], terms[:Terms*Lanes*len(rates)], tilt)
}

// Polynomials follows Spread, whose scratch it reads as shares. It writes
// [Orders] Vecs a node: the normalised share, times scale, and that share's
// first and second derivative in δ. They are the share times polynomials that
// give the next state's mean and variance their exact response.
func (k *Kernels) Polynomials(nodes []Node, shares, polynomials []Vec, outflow *Outflow, tilt *Tilt, scale float64) {
	k.polynomials(nodes, shares[:len(nodes)], polynomials[:Orders*len(nodes)], outflow, tilt, scale)
}

// A Product describes Out[node.Cell] += Left[node's place] × Right, where Left
// gives each node one Vec and Right is eight rows of Width Vecs. Strides are
// the Vecs from one row to the next.
type Product struct {
	Left, Right, Out                   []Vec
	LeftStride, RightStride, OutStride int
	Width                              int
}

// Multiply adds a product, for every node. Their Cells must lie within Out.
func (k *Kernels) Multiply(nodes []Node, p *Product) {
	_, _ = p.Left[(len(nodes)-1)*p.LeftStride], p.Right[(Lanes-1)*p.RightStride+p.Width-1]
	k.multiply(nodes, p)
}

func (t *Tilt) shift(row int, rate *Rate, lane int) float64 {
	return t.Scale[row] * (rate.Shift[lane] - t.Anchor[row])
}

func loadGo(rates []Rate, joint, masses []Vec, t *Tilt, _ *RowSums) {
	for row := range Lanes {
		var total, size, first, second float64
		for b := range rates {
			for l := range Lanes {
				shift := t.shift(row, &rates[b], l)
				exponent := t.Offset[row] - shift*(t.Pull[row]+shift*t.Stiffness[row]/2)*math.Log2E
				w := joint[row*len(rates)+b][l] * rates[b].Weight[l] * t.Factor[row] * exp2(min(exponent, MaxTiltExponent))
				masses[row*len(rates)+b][l] = w
				total, size, first, second = total+w, size+math.Abs(w), first+math.Abs(w)*shift, second+math.Abs(w)*shift*shift
			}
		}
		t.Total[row], t.Size[row], t.First[row], t.Second[row] = total, size, first, second
	}
}

func expandGo(rates []Rate, masses, terms []Vec, t *Tilt) {
	for row := range Lanes {
		for b := range rates {
			for l := range Lanes {
				shift, w, r := t.shift(row, &rates[b], l), masses[row*len(rates)+b][l], t.Exposure[row]
				a, off := t.Pull[row]+t.Stiffness[row]*shift, shift-t.Centre[row]
				for i, term := range [Terms]float64{
					1, r * a, r * r * (a*a - t.Stiffness[row]) / 2, off, r * (a*off - 1), -r * r * a, (off*off - t.Spread[row]) / 2,
				} {
					terms[(row*Terms+i)*len(rates)+b][l] = w * term
				}
			}
		}
	}
}

func polynomialsGo(nodes []Node, shares, polynomials []Vec, p *Outflow, t *Tilt, scale float64) {
	clear(polynomials)
	for l := range Lanes {
		if p.Mass[l] == 0 {
			continue
		}
		var sum, first, second float64
		for j, node := range nodes {
			d := node.State - p.Mean[l]
			sum, first, second = sum+shares[j][l], first+shares[j][l]*d, second+shares[j][l]*d*d
		}
		sum = max(sum, TinySum)
		mean := first / sum
		variance := second/sum - mean*mean
		// A kernel that fell on one node has no variance to divide by.
		gain := t.Response[l] / max(variance, -HalfLog2E/p.Curvature[l])
		for j, node := range nodes {
			x, share := node.State-p.Mean[l]-mean, shares[j][l]*scale/sum
			polynomials[Orders*j][l] = share
			polynomials[Orders*j+1][l] = share * gain * x
			polynomials[Orders*j+2][l] = share * gain * gain * (x*x - variance)
		}
	}
}

func multiplyGo(nodes []Node, p *Product) {
	for j, node := range nodes {
		for row, factor := range &p.Left[j*p.LeftStride] {
			if factor == 0 {
				continue
			}
			out := p.Out[node.Cell*p.OutStride:][:p.Width]
			for b := range out {
				right := &p.Right[row*p.RightStride+b]
				for l := range Lanes {
					out[b][l] += factor * right[l]
				}
			}
		}
	}
}
