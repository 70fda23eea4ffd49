package main

import (
	"math"
	"reflect"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// The kernels follow their twins in vecmath's intensity.go.

// eachRate emits body for every Vec of a block's eight rows. It gives body the
// row's numbers from the tilt, which only AVX-512 has the registers to keep.
func (u *unit) eachRate(kept []string, before func(), body func(rate pointer, row func(string) value), after func(), pointers ...pointer) {
	tilt := single[vecmath.Tilt]("tilt")
	u.repeat(counter(vecmath.Lanes), func() {
		held := map[string]value{}
		row := func(field string) value {
			if held[field] != nil {
				return held[field]
			}
			return u.broadcast(tilt.field(field))
		}
		if u.wide() {
			for _, field := range kept {
				held[field] = row(field)
			}
		}
		before()
		rate := elements[vecmath.Rate]("rates")
		u.repeat(length("rates"), func() { u.eachPart(func() { body(rate, row) }) }, append(pointers, rate)...)
		after()
		build.ADDQ(operand.U8(8), tilt.register)
	})
}

func (u *unit) shift(rate pointer, row func(string) value) reg.VecVirtual {
	return u.mul(u.sub(u.vec(rate, "Shift"), row("Anchor")), row("Scale"))
}

func (u *unit) load() {
	u.begin("load", "func(rates, joint, masses []byte, tilt, scratch *byte)")
	u.holdExp2(forMass)
	joint, masses := elements[vecmath.Vec]("joint"), elements[vecmath.Vec]("masses")
	rowSums := func() pointer {
		return pointer{single[byte]("scratch").register, reflect.TypeFor[vecmath.RowSums]().Elem()}
	}
	fields, sums, out := []string{"Total", "Size", "First", "Second"}, make([]reg.VecVirtual, 4), rowSums()
	u.eachRate([]string{"Anchor", "Scale", "Factor", "Offset", "Pull", "Stiffness"}, func() {
		for i := range sums {
			sums[i] = u.copyOf(u.number(0))
		}
	}, func(rate pointer, row func(string) value) {
		shift := u.shift(rate, row)
		fall := u.mul(shift, u.fma(u.mul(shift, u.number(0.5)), row("Stiffness"), row("Pull")))
		exponent := u.min(u.fma(fall, u.number(-math.Log2E), row("Offset")), u.number(vecmath.MaxTiltExponent))
		w := u.mul(u.mul(u.mul(joint.whole().Offset(u.offset), u.vec(rate, "Weight")), row("Factor")), u.exp2(exponent, forMass))
		u.store(w, masses.whole().Offset(u.offset))
		size := u.abs(w)
		first := u.mul(size, shift)
		for i, term := range []value{w, size, first} {
			build.VADDPD(term, sums[i], sums[i])
		}
		build.VFMADD231PD(first, shift, sums[3])
	}, func() {
		for i, field := range fields {
			u.store(sums[i], out.field(field))
			if !u.wide() {
				u.store(u.number(0), out.field(field).Offset(u.bytes))
			}
		}
		out.advance(1)
	}, joint, masses)
	tilt, in, zero := single[vecmath.Tilt]("tilt"), rowSums(), u.copyOf(u.number(0))
	u.eachPart(func() {
		for _, field := range fields {
			u.store(u.sumLanes(in.column(field, vecmath.Lanes), zero), u.vec(tilt, field))
		}
		in.advance(u.bytes / 8)
	})
	u.end()
}

func (u *unit) expand() {
	u.begin("expand", "func(rates, masses, terms []byte, tilt *byte)")
	masses, terms, stride := elements[vecmath.Vec]("masses"), elements[vecmath.Vec]("terms"), vecsToBytes(length("rates"))
	u.eachRate([]string{"Anchor", "Scale", "Pull", "Stiffness", "Exposure", "Centre", "Spread"}, func() {},
		func(rate pointer, row func(string) value) {
			shift, w := u.shift(rate, row), u.copyOf(masses.whole().Offset(u.offset))
			a, off, r := u.fma(shift, row("Stiffness"), row("Pull")), u.sub(shift, row("Centre")), row("Exposure")
			at := build.GP64()
			build.LEAQ(terms.whole().Offset(u.offset), at)
			put := func(term value) {
				u.store(term, operand.Mem{Base: at})
				build.ADDQ(stride, at)
			}
			once := u.mul(w, r)
			twice := u.mul(once, r)
			put(w)
			put(u.mul(once, a))
			put(u.mul(u.mul(twice, u.number(0.5)), u.sub(u.square(a), row("Stiffness"))))
			put(u.mul(w, off))
			put(u.mul(once, u.fma(a, off, u.number(-1))))
			put(u.mul(u.mul(twice, u.number(-1)), a))
			put(u.mul(u.mul(w, u.number(0.5)), u.sub(u.square(off), row("Spread"))))
		}, func() {
			for range vecmath.Terms - 1 {
				build.ADDQ(stride, terms.register)
			}
		}, masses, terms)
	u.end()
}

func (u *unit) polynomials() {
	u.begin("polynomials", "func(nodes, shares, polynomials []byte, outflow, tilt *byte, scale float64)")
	outflow, tilt := single[vecmath.Outflow]("outflow"), single[vecmath.Tilt]("tilt")
	u.eachPart(func() {
		// What Spread left in a dead lane, and Plan in a dead part, is stale.
		live := u.greater(u.vec(outflow, "Mass"), u.number(0))
		origin := u.keep(live, u.vec(outflow, "Mean"))
		eachNode := func(body func(d, share value, out pointer)) {
			node, shares, out := elements[vecmath.Node]("nodes"), elements[vecmath.Vec]("shares"), elements[[vecmath.Orders]vecmath.Vec]("polynomials")
			u.repeat(length("nodes"), func() {
				body(u.sub(u.broadcast(node.field("State")), origin), u.keep(live, shares.whole().Offset(u.offset)), out)
			}, node, shares, out)
		}
		sum, first, second := u.copyOf(u.number(0)), u.copyOf(u.number(0)), u.copyOf(u.number(0))
		eachNode(func(d, share value, _ pointer) {
			moment := u.mul(share, d)
			build.VADDPD(share, sum, sum)
			build.VADDPD(moment, first, first)
			build.VFMADD231PD(moment, d, second)
		})
		inverse := u.div(u.number(1), u.max(sum, u.number(vecmath.TinySum)))
		mean := u.mul(first, inverse)
		variance := u.sub(u.mul(second, inverse), u.square(mean))
		gain := u.keep(live, u.div(u.vec(tilt, "Response"), u.max(variance, u.div(u.number(-vecmath.HalfLog2E), u.vec(outflow, "Curvature")))))
		scale := u.keep(live, u.mul(inverse, u.broadcastArgument("scale")))
		offset := u.mul(u.mul(variance, u.number(-1)), u.square(gain))
		build.VADDPD(mean, origin, origin)
		eachNode(func(x, share value, out pointer) {
			share, x = u.mul(share, scale), u.mul(x, gain)
			for order, polynomial := range []value{share, u.mul(share, x), u.mul(share, u.fma(x, x, offset))} {
				u.store(polynomial, out.whole().Offset(order*vecBytes+u.offset))
			}
		})
	})
	u.end()
}

func (u *unit) multiply() {
	u.begin("multiply", "func(nodes []byte, p *byte)")
	p := single[vecmath.Product]("p")
	word := func(field string) reg.Register {
		r := build.GP64()
		build.MOVQ(p.field(field), r)
		return r
	}
	right, out := pointer{word("Right"), reflect.TypeFor[vecmath.Vec]()}, pointer{word("Out"), reflect.TypeFor[vecmath.Vec]()}
	leftStride, outStride := vecsToBytes(word("LeftStride")), vecsToBytes(word("OutStride"))
	// Some columns of Right stay in registers while the nodes pass.
	columns := func(count int) {
		u.eachPart(func() {
			at, rightStride := build.GP64(), vecsToBytes(word("RightStride"))
			build.LEAQ(right.whole().Offset(u.offset), at)
			var rows [vecmath.Lanes][]value
			for row := range rows {
				for c := range count {
					rows[row] = append(rows[row], u.copyOf(operand.Mem{Base: at, Disp: c * vecBytes}))
				}
				build.ADDQ(rightStride, at)
			}
			node, left := elements[vecmath.Node]("nodes"), word("Left")
			u.repeat(length("nodes"), func() {
				cell := build.GP64()
				build.MOVQ(node.field("Cell"), cell)
				build.IMULQ(outStride, cell)
				build.ADDQ(out.register, cell)
				u.addRows(operand.Mem{Base: cell, Disp: u.offset}, operand.Mem{Base: left}, rows)
				build.ADDQ(leftStride, left)
			}, node)
		})
		right.advance(count)
		out.advance(count)
	}
	width, most := word("Width"), 1
	if u.wide() {
		most = 3
	}
	for count := most; count > 0; count-- {
		top, done := u.label("loop"), u.label("done")
		build.Label(top)
		build.CMPQ(width, operand.I8(count))
		build.JL(operand.LabelRef(done))
		columns(count)
		build.SUBQ(operand.I8(count), width)
		build.JMP(operand.LabelRef(top))
		build.Label(done)
	}
	u.end()
}

// addRows adds each row, times its own number from the factors, to the Vecs from out on.
func (u *unit) addRows(out, factors operand.Mem, rows [vecmath.Lanes][]value) {
	var sums []reg.VecVirtual
	for c := range rows[0] {
		sums = append(sums, u.copyOf(out.Offset(c*vecBytes)))
	}
	for r, row := range rows {
		factor := u.broadcast(factors.Offset(8 * r))
		for c, sum := range sums {
			build.VFMADD231PD(factor, row[c], sum)
		}
	}
	for c, sum := range sums {
		u.store(sum, out.Offset(c*vecBytes))
	}
}
