package main

import (
	"math"
	"reflect"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// The kernels follow their twins in vecmath's intensitystep.go.

const patchBytes = vecmath.Lanes * vecBytes

// eachRoute emits body for the routes that have cells, and gives it their polynomials.
func (u *unit) eachRoute(body func(route, polynomials pointer), pointers ...pointer) {
	route, polynomials := elements[vecmath.Route]("routes"), elements[vecmath.Polynomials]("polynomials")
	u.repeat(length("routes"), func() {
		next, size := u.label("next"), build.GP64()
		build.CMPQ(route.field("Cells"), operand.U8(0))
		build.JE(operand.LabelRef(next))
		body(route, polynomials)
		build.IMUL3Q(operand.U32(polynomials.target.Size()), route.field("Cells"), size)
		build.ADDQ(size, polynomials.register)
		build.Label(next)
	}, append(pointers, route)...)
}

func integerAt(place operand.Mem) reg.Register {
	r := build.GP64()
	build.MOVQ(place, r)
	return r
}

// A response sums a kernel's shares, and their first two moments.
type response struct{ sum, first, second reg.VecVirtual }

func (u *unit) newResponse() response {
	return response{u.copyOf(u.number(0)), u.copyOf(u.number(0)), u.copyOf(u.number(0))}
}

func (u *unit) addShare(r response, d, share value) {
	moment, add := u.mul(share, d), pick(u, build.VADDPD, build.VADDPS)
	add(share, r.sum, r.sum)
	add(moment, r.first, r.first)
	pick(u, build.VFMADD231PD, build.VFMADD231PS)(moment, d, r.second)
}

// completeResponse is given the inverse of the sum. At a distance d from the mean,
// the polynomials are 1, gain d and (gain d)² + offset.
func (u *unit) completeResponse(r response, inverse, slope, curvature value) (mean, gain, offset value) {
	mean = u.mul(r.first, inverse)
	variance := u.sub(u.mul(r.second, inverse), u.square(mean))
	gain = u.div(slope, u.max(variance, u.div(u.number(-vecmath.HalfLog2E), curvature)))
	return mean, gain, u.mul(u.mul(u.mul(variance, gain), u.number(-1)), gain)
}

func (u *unit) polynomials() {
	u.begin("polynomials", "func(routes, tilts, outflows, pairs, shares, polynomials []byte)")
	tilt, outflow, scaled := elements[vecmath.Tilt]("tilts"), elements[vecmath.Outflow]("outflows"), elements[vecmath.PairCell]("shares")
	doubling := u.doublingIndices()
	flushingToZero(func() {
		u.eachRoute(func(route, polynomials pointer) {
			u.eachPart(func() {
				get := func(p pointer, field string) value { return u.narrow(u.vec(p, field), doubling) }
				// What SpreadPairs left in a dead lane, and Plan in a dead part, is stale.
				live := u.greater(u.vec(outflow, "Mass"), u.number(0))
				u.store(u.keep(live, u.vec(tilt, "Norm")), u.vec(tilt, "Norm"))
				origin, mass := u.keep(live, get(outflow, "Mean")), u.keep(live, u.vec(scaled, "Mass"))
				eachPair := func(body func(pair pointer, d, share value)) {
					pair, place := elements[vecmath.Pair]("pairs"), build.GP64()
					build.IMUL3Q(operand.U32(pair.target.Size()), outflow.field("FirstPair"), place)
					build.ADDQ(place, pair.register)
					shares := pointerTo[vecmath.PairVec](scaled.whole().Offset(int(scaled.target.Size())))
					u.repeat(integerAt(outflow.field("Pairs")), func() {
						share := u.keep(live, shares.whole().Offset(u.offset))
						u.inSingle(func() { body(pair, u.sub(u.broadcast(pair.field("State")), origin), share) })
					}, pair, shares)
				}
				r := u.newResponse()
				eachPair(func(_ pointer, d, share value) { u.addShare(r, d, share) })
				var mean, gain, offset value
				u.inSingle(func() {
					r = response{u.addWithinPairs(r.sum), u.addWithinPairs(r.first), u.addWithinPairs(r.second)}
					inverse := u.div(u.number(1), u.max(r.sum, u.number(vecmath.TinyPairSum)))
					mean, gain, offset = u.completeResponse(r, inverse, get(tilt, "Response"), get(outflow, "Curvature"))
					origin = u.add(origin, mean)
				})
				gain, offset = u.keep(live, gain), u.keep(live, offset)
				eachPair(func(pair pointer, x, share value) {
					cell := integerAt(pair.field("Cell"))
					build.SUBQ(route.field("FirstCell"), cell)
					build.IMUL3Q(operand.U32(polynomials.target.Size()), cell, cell)
					out := func(order int) operand.Mem { return polynomials.whole().Offset(order*vecBytes+u.offset).Idx(cell, 1) }
					share, x = u.mul(share, mass), u.mul(x, gain)
					u.store(u.add(share, out(0)), out(0))
					u.store(u.fma(share, x, out(1)), out(1))
					u.store(u.fma(share, u.fma(x, x, offset), out(2)), out(2))
				})
			})
			scaled.advance(1)
			build.ADDQ(vecsToBytes(integerAt(outflow.field("Pairs"))), scaled.register)
		}, tilt, outflow)
	})
	u.end()
}

func (u *unit) widePolynomials() {
	u.begin("widePolynomials", "func(nodes, shares, inverses, polynomials []byte, outflow, tilt *byte, firstCell int)")
	outflow, tilt := single[vecmath.Outflow]("outflow"), single[vecmath.Tilt]("tilt")
	inverses, polynomials := elements[float64]("inverses"), elements[vecmath.Polynomials]("polynomials")
	// These masks keep the first target of each pair, and the second.
	halves, half := build.AllocLocal(16), build.GP64()
	for target, bits := range []uint64{math.MaxUint32, math.MaxUint32 << 32} {
		build.MOVQ(operand.U64(bits), half)
		build.MOVQ(half, halves.Offset(8*target))
	}
	doubling := u.doublingIndices()
	flushingToZero(func() {
		u.eachPart(func() {
			live := u.greater(u.vec(outflow, "Mass"), u.number(0))
			u.store(u.keep(live, u.vec(tilt, "Norm")), u.vec(tilt, "Norm"))
			origin := u.keep(live, u.vec(outflow, "Mean"))
			eachNode := func(body func(node pointer, d, share value)) {
				node, shares := elements[vecmath.Node]("nodes"), elements[vecmath.Vec]("shares")
				u.repeat(length("nodes"), func() {
					body(node, u.sub(u.broadcast(node.field("State")), origin), u.keep(live, shares.whole().Offset(u.offset)))
				}, node, shares)
			}
			r := u.newResponse()
			eachNode(func(_ pointer, d, share value) { u.addShare(r, d, share) })
			inverse := u.div(u.number(1), u.max(r.sum, u.number(vecmath.TinySum)))
			mean, gain, offset := u.completeResponse(r, inverse, u.vec(tilt, "Response"), u.vec(outflow, "Curvature"))
			mass := u.mul(inverse, u.vec(outflow, "Mass"))
			origin, gain, offset = u.add(origin, mean), u.keep(live, gain), u.keep(live, offset)
			eachNode(func(node pointer, x, share value) {
				cell, target := integerAt(node.field("Cell")), integerAt(node.field("Cell"))
				share, x = u.mul(u.mul(share, mass), u.broadcast(inverses.whole().Idx(cell, 8))), u.mul(x, gain)
				build.ANDQ(operand.U8(1), target)
				own := u.broadcast(halves.Idx(target, 8))
				build.SARQ(operand.U8(1), cell)
				build.SUBQ(address(build.Param("firstCell")), cell)
				build.IMUL3Q(operand.U32(polynomials.target.Size()), cell, cell)
				for order, polynomial := range []value{share, u.mul(share, x), u.mul(share, u.fma(x, x, offset))} {
					out := polynomials.whole().Offset(order*vecBytes+u.offset).Idx(cell, 1)
					u.store(u.binary(build.VADDPS, u.binary(build.VANDPD, u.narrow(polynomial, doubling), own), out), out)
				}
			})
		})
	})
	u.end()
}

func (u *unit) carry() {
	u.begin("carry", "func(routes, tilts, masses, polynomials, moments []byte, plane int, shifts, terms *byte)")
	tilt, masses := elements[vecmath.Tilt]("tilts"), elements[vecmath.Patch]("masses")
	u.inSingle(func() {
		flushingToZero(func() {
			u.eachRoute(func(route, polynomials pointer) {
				u.expand(route, tilt, masses)
				for order := range vecmath.Orders {
					u.addOrder(order, route, polynomials)
				}
			}, tilt, masses)
		})
	})
	u.end()
}

func momentsOf(route pointer, order int) operand.Mem { return route.field("Moments").Offset(8 * order) }

func termOf(terms pointer, order, moment int) operand.Mem {
	return terms.whole().Offset((order*vecmath.MostMoments + moment) * patchBytes)
}

// expand fills only the terms that the route has use for.
func (u *unit) expand(route, tilt, masses pointer) {
	shifts, terms := single[vecmath.Strip]("shifts"), single[vecmath.Terms]("terms")
	skipFrom := func(order, moment int, label string) {
		build.CMPQ(momentsOf(route, order), operand.U8(moment))
		build.JLE(operand.LabelRef(label))
	}
	u.eachRow(tilt, func(number func(string) value, strip func(operand.Mem) operand.Mem) {
		shift, r, stiffness := u.mul(number("Scale"), shifts.whole().Offset(u.offset)), number("Exposure"), number("Stiffness")
		pull, off := u.fma(shift, stiffness, number("Pull")), u.sub(shift, number("Centre"))
		// These are hₖ, r hₖ₋₁ and r² hₖ₋₂; nil is zero.
		var h, last, lastButOne value = u.mul(number("Norm"), strip(masses.whole())), nil, nil
		less := func(a, b, c value) value {
			if c == nil {
				return a
			}
			difference := u.copyOf(a)
			build.VFNMADD231PS(b, c, difference)
			return difference
		}
		done := u.label("done")
		for k := range vecmath.MostMoments {
			if k > 0 {
				skipFrom(0, k, done)
				next := u.mul(r, h)
				h = u.mul(less(u.mul(pull, h), stiffness, last), r)
				if k > 1 {
					h, lastButOne = u.mul(h, u.number(1/float64(k))), u.mul(r, last)
				}
				last = next
			}
			u.store(h, strip(termOf(terms, 0, k)))
			first, skipped := u.mul(off, h), u.label("skipped")
			if k > 0 {
				first = u.sub(first, last)
			}
			u.store(first, strip(termOf(terms, 1, k)))
			skipFrom(2, k, skipped)
			second := u.mul(u.sub(u.square(off), number("Spread")), h)
			if k > 1 {
				second = u.add(second, lastButOne)
			}
			u.store(less(u.mul(second, u.number(0.5)), off, last), strip(termOf(terms, 2, k)))
			build.Label(skipped)
		}
		build.Label(done)
	})
}

// addOrder adds the products of one polynomial. The terms of some moments stay in registers while the targets pass.
func (u *unit) addOrder(order int, route, polynomials pointer) {
	terms := single[vecmath.Patch]("terms")
	terms.advance(order * vecmath.MostMoments)
	plane, out := build.GP64(), build.GP64()
	build.IMUL3Q(operand.U32(patchBytes), integerAt(address(build.Param("plane"))), plane)
	build.IMUL3Q(operand.U32(2*vecBytes), route.field("FirstCell"), out)
	build.ADDQ(address(build.Param("moments").Base()), out)
	addMoments := func(count int) {
		u.eachPart(func() {
			var rows [vecmath.Lanes][]value
			for row := range rows {
				for k := range count {
					rows[row] = append(rows[row], u.copyOf(terms.whole().Offset(k*patchBytes+row*vecBytes+u.offset)))
				}
			}
			factors := pointerTo[vecmath.Polynomials](polynomials.whole().Offset(order * vecBytes))
			cell := pointerTo[[2]vecmath.Strip](operand.Mem{Base: out, Disp: u.offset})
			u.repeat(integerAt(route.field("Cells")), func() { u.addToPair(cell, plane, factors, rows) }, factors, cell)
		})
		terms.advance(count)
		for range count {
			build.ADDQ(plane, out)
		}
	}
	left, most := integerAt(momentsOf(route, order)), 1
	if u.wide() {
		most = 3
	}
	for count := most; count > 0; count-- {
		top, done := u.label("loop"), u.label("done")
		build.Label(top)
		build.CMPQ(left, operand.I8(count))
		build.JL(operand.LabelRef(done))
		addMoments(count)
		build.SUBQ(operand.I8(count), left)
		build.JMP(operand.LabelRef(top))
		build.Label(done)
	}
}

func (u *unit) broadcastSingle(scalar operand.Mem) reg.VecVirtual {
	r := u.fresh()
	build.VBROADCASTSS(scalar, r)
	return r
}

// addToPair adds each row, times its own factors, to the moments of two targets.
func (u *unit) addToPair(cell pointer, plane reg.Register, factors pointer, rows [vecmath.Lanes][]value) {
	place := func(target, k int) operand.Mem {
		if k == 0 {
			return cell.whole().Offset(target * vecBytes)
		}
		return cell.whole().Offset(target*vecBytes).Idx(plane, uint8(k))
	}
	var sums [2][]reg.VecVirtual
	for target := range sums {
		for k := range rows[0] {
			sums[target] = append(sums[target], u.copyOf(place(target, k)))
		}
	}
	for r, row := range rows {
		for target := range sums {
			factor := u.broadcastSingle(factors.whole().Offset(8*r + 4*target))
			for k, sum := range sums[target] {
				build.VFMADD231PS(factor, row[k], sum)
			}
		}
	}
	for target := range sums {
		for k, sum := range sums[target] {
			u.store(sum, place(target, k))
		}
	}
}

func (u *unit) step() {
	u.begin("step", "func(joint, moments, blocks, moves []byte, plane int, unit float64)")
	joint, moments, block := elements[vecmath.Patch]("joint"), elements[vecmath.Patch]("moments"), elements[vecmath.Block]("blocks")
	plane, scales := build.GP64(), build.AllocLocal(vecBytes)
	build.IMUL3Q(operand.U32(patchBytes), integerAt(address(build.Param("plane"))), plane)
	unit, doubling := u.broadcastArgument("unit"), u.doublingIndices()
	flushingToZero(func() {
		u.repeat(length("joint"), func() {
			u.eachPart(func() {
				scale := u.div(u.number(1), u.max(u.mul(unit, u.vec(block, "Mass")), u.number(vecmath.LeastSingle)))
				u.store(u.narrow(scale, doubling), scales.Offset(u.offset))
			})
			u.inSingle(func() { u.eachPart(func() { u.stepPatch(joint, moments, plane, scales) }) })
		}, joint, moments, block)
	})
	u.end()
}

func (u *unit) stepPatch(joint, moments pointer, plane reg.Register, scales operand.Mem) {
	var sums [vecmath.Lanes]reg.VecVirtual
	for row := range sums {
		sums[row] = u.copyOf(u.number(0))
	}
	move := elements[vecmath.Move]("moves")
	u.repeat(length("moves"), func() {
		from := pointer{integerAt(move.field("Plane")), reflect.TypeFor[vecmath.Patch]()}
		build.IMULQ(plane, from.register)
		build.ADDQ(moments.register, from.register)
		build.LEAQ(from.whole().Idx(integerAt(move.field("Lane")), 4), from.register)
		weights := u.copyOf(u.vec(move, "Weights"))
		for row, sum := range sums {
			if moment := from.whole().Offset(row * vecBytes); u.wide() {
				build.VFMADD231PS_BCST(moment, weights, sum)
			} else {
				build.VFMADD231PS(u.broadcastSingle(moment), weights, sum)
			}
		}
	}, move)
	for row, sum := range sums {
		u.store(u.mul(sum, u.broadcast(scales.Offset(8*row))), joint.whole().Offset(row*vecBytes+u.offset))
	}
}
