package main

import (
	"reflect"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// multiply follows its twin in vecmath's product.go.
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
