package vecmath

import "unsafe"

// The kernels in this file move the rows of intensity.go on, once their
// variance has been spread. A shift of the return moves the next variance, so a
// row's kernel is expanded in [Orders] polynomials of it. The intensity's shock
// shifts the return too, and is carried by its Hermite moments.

const (
	// Orders counts the polynomials, of degrees 0 to 2.
	Orders = 3
	// MostMoments bounds the Hermite moments of the shock.
	MostMoments = 24
)

// Polynomials hold, for a pair of targets, the mass that each row of a block sends
// there, and its first and second derivative in δ. Those are the mass times
// polynomials that give the next state's mean and variance their exact response.
type Polynomials [Orders]PairVec

// A Route says where an outflow goes, and how closely it is followed.
type Route struct {
	// It reaches Cells pairs of nodes from FirstCell on; none, if it has no mass.
	FirstCell, Cells int
	// Moments says how many go with each polynomial. None has more than the first, which has at least one.
	Moments [Orders]int
}

// Terms hold what multiplies each polynomial, for each moment of the shock.
type Terms [Orders][MostMoments]Patch

// A Move is the part of the intensity's step that leads from one node, with one moment, into one strip.
type Move struct {
	Weights Strip
	// Plane and Lane locate the node and the moment.
	Plane, Lane int
	_           [Lanes - 2]int // Keeps the next move on a cache line.
}

// Polynomials follows SpreadPairs, whose scratch it reads. It adds to the polynomials
// of one route after another, which then hold masses times [PairScale]. It zeroes the Norm
// of the rows that Plan dropped, whose moments could overflow.
func (k *Kernels) Polynomials(routes []Route, tilts []Tilt, outflows []Outflow, pairs []Pair, scratch *PairScratch, polynomials []Polynomials) {
	k.polynomials(routes, tilts[:len(routes)], outflows[:len(routes)], pairs, scratch.rows, polynomials)
}

// WidePolynomials does the same after Spread, for one outflow whose polynomials start at the pair firstCell.
// Its masses may lie beyond the range of a float32, so each is multiplied by its cell's entry in inverses.
func (k *Kernels) WidePolynomials(nodes []Node, shares []Vec, inverses []float64, polynomials []Polynomials, outflow *Outflow, tilt *Tilt, firstCell int) {
	k.widePolynomials(nodes, shares[:len(nodes)], inverses, polynomials, outflow, tilt, firstCell)
}

// Carry adds one strip of the masses to the moments at their targets. Each moment has
// a plane of that many patches, within which the routes must lie.
func (k *Kernels) Carry(routes []Route, tilts []Tilt, masses []Patch, polynomials []Polynomials, moments []Patch, plane int, shifts *Strip, scratch *Terms) {
	k.carry(routes, tilts[:len(routes)], masses[:len(routes)], polynomials, moments, plane, shifts, scratch)
}

// Step takes the intensity's own step, from the moments of every strip to one strip of
// the rows. It divides each row by its block's mass times unit. There must be a move.
func (k *Kernels) Step(joint, moments []Patch, blocks []Block, moves []Move, plane int, unit float64) {
	k.step(joint, moments, blocks[:len(joint)], moves, plane, unit)
}

// Expand fills the terms of one strip. Let w be the masses, scaled to an absolute sum
// of one, r the Exposure and ε = δ − Centre. The shock's k-th moment takes (−r d/dδ)ᵏ/k!
// of w times the kernel. Of w alone that is hₖ, a Hermite polynomial, so the terms are
//
//	hₖ,   ε hₖ − r hₖ₋₁,   (ε² − Spread)/2 hₖ − r ε hₖ₋₁ + r²/2 hₖ₋₂.
func (t *Tilt) Expand(terms *Terms, masses *Patch, shifts *Strip, moments int) {
	for row := range Lanes {
		r, stiffness := t.Exposure[row][0], t.Stiffness[row][0]
		for l, mass := range &masses[row] {
			shift := t.Scale[row][0] * shifts[l]
			pull, off := t.Pull[row][0]+stiffness*shift, shift-t.Centre[row][0]
			h, last, lastButOne := mass*t.Norm[row][0], float32(0), float32(0)
			for k := range moments {
				terms[0][k][row][l] = h
				terms[1][k][row][l] = off*h - r*last
				terms[2][k][row][l] = (off*off-t.Spread[row][0])/2*h - r*off*last + r*r/2*lastButOne
				h, last, lastButOne = r*(pull*h-r*stiffness*last)/float32(k+1), h, last
			}
		}
	}
}

// A response gives the polynomials of one row, once it has been told the share of every target.
type response struct {
	origin, sum, first, second float64
	gain, variance             float64
}

func (r *response) add(state, share float64) {
	d := state - r.origin
	r.sum += share
	r.first += share * d
	r.second += share * d * d
}

func (r *response) complete(p *Outflow, t *Tilt, lane int) {
	r.sum = max(r.sum, TinySum)
	mean := r.first / r.sum
	r.origin += mean
	r.variance = r.second/r.sum - mean*mean
	// A kernel that fell on one node has no variance to divide by.
	r.gain = t.Response[lane] / max(r.variance, -HalfLog2E/p.Curvature[lane])
}

// put adds a mass that the row sends to one target of a pair.
func (r *response) put(into *Polynomials, lane, target int, state, mass float64) {
	if mass < LeastSingle {
		return
	}
	x := state - r.origin
	into[0][lane][target] += float32(mass)
	into[1][lane][target] += float32(mass * r.gain * x)
	into[2][lane][target] += float32(mass * r.gain * r.gain * (x*x - r.variance))
}

func polynomialsGo(routes []Route, tilts []Tilt, outflows []Outflow, pairs []Pair, rows []PairVec, polynomials []Polynomials) {
	for b, route := range routes {
		if route.Cells == 0 {
			continue
		}
		p := &outflows[b]
		targets, scaled, shares := pairs[p.FirstPair:][:p.Pairs], &rows[0], rows[2:]
		for l := range Lanes {
			if p.Mass[l] == 0 {
				tilts[b].Norm[l] = [2]float32{}
				continue
			}
			r := response{origin: p.Mean[l]}
			for j := range 2 * len(targets) {
				r.add(float64(targets[j/2].State[j%2]), float64(shares[j/2][l][j%2]))
			}
			r.complete(p, &tilts[b], l)
			for j := range 2 * len(targets) {
				pair, mass := &targets[j/2], float64(scaled[l][0])*float64(shares[j/2][l][j%2])
				r.put(&polynomials[pair.Cell-route.FirstCell], l, j%2, float64(pair.State[j%2]), mass)
			}
		}
		rows, polynomials = shares[p.Pairs:], polynomials[route.Cells:]
	}
}

func widePolynomialsGo(nodes []Node, shares []Vec, inverses []float64, polynomials []Polynomials, p *Outflow, t *Tilt, firstCell int) {
	for l, mass := range &p.Mass {
		if mass == 0 {
			t.Norm[l] = [2]float32{}
			continue
		}
		r := response{origin: p.Mean[l]}
		for j, node := range nodes {
			r.add(node.State, shares[j][l])
		}
		r.complete(p, t, l)
		mass /= r.sum
		for j, node := range nodes {
			r.put(&polynomials[node.Cell>>1-firstCell], l, node.Cell&1, node.State, mass*shares[j][l]*inverses[node.Cell])
		}
	}
}

// A termAdder adds each row of a term to the cells, times that row's polynomial of some order. It is
// the inner loop of Carry, for processors that have no version of the rest.
type termAdder func(cells []Strip, polynomials []Polynomials, order int, term *Patch)

func (add termAdder) carry(routes []Route, tilts []Tilt, masses []Patch, polynomials []Polynomials, moments []Patch, plane int, shifts *Strip, terms *Terms) {
	cells := unsafe.Slice(&moments[0][0], Lanes*len(moments))
	for b, route := range routes {
		if route.Cells == 0 {
			continue
		}
		tilts[b].Expand(terms, &masses[b], shifts, route.Moments[0])
		for order, count := range route.Moments {
			for k := range count {
				add(cells[k*plane*Lanes+2*route.FirstCell:][:2*route.Cells], polynomials[:route.Cells], order, &terms[order][k])
			}
		}
		polynomials = polynomials[route.Cells:]
	}
}

func addTermGo(cells []Strip, polynomials []Polynomials, order int, term *Patch) {
	for j := range cells {
		for row := range term {
			if factor := polynomials[j/2][order][row][j%2]; factor != 0 {
				addScaled(&cells[j], factor, &term[row])
			}
		}
	}
}

func addScaled(sum *Strip, factor float32, strip *Strip) {
	for l := 0; l < StripLanes; l += 4 {
		sum[l] += factor * strip[l]
		sum[l+1] += factor * strip[l+1]
		sum[l+2] += factor * strip[l+2]
		sum[l+3] += factor * strip[l+3]
	}
}

// A moveSummer is to Step what a termAdder is to Carry. It sets sum for one row of the first patch.
type moveSummer func(sum *Strip, moments []Patch, moves []Move, row, plane int)

func (sumMoves moveSummer) step(joint, moments []Patch, blocks []Block, moves []Move, plane int, unit float64) {
	for b := range joint {
		for row := range Lanes {
			sum := &joint[b][row]
			sumMoves(sum, moments[b:], moves, row, plane)
			scale := 1 / max(blocks[b].Mass[row]*unit, LeastSingle)
			for l, mass := range sum {
				sum[l] = Single(float64(mass) * scale)
			}
		}
	}
}

func sumMovesGo(sum *Strip, moments []Patch, moves []Move, row, plane int) {
	*sum = Strip{}
	for i := range moves {
		if moment := moments[moves[i].Plane*plane][row][moves[i].Lane]; moment != 0 {
			addScaled(sum, moment, &moves[i].Weights)
		}
	}
}
