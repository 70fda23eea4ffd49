package main

import (
	"reflect"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// The kernels follow their twins in vecmath's stencil.go.

func stencilOf(stretch pointer) pointer {
	stencil := pointer{build.GP64(), reflect.TypeFor[vecmath.Stencil]()}
	build.MOVQ(stretch.field("Stencil"), stencil.register)
	return stencil
}

func (u *unit) gauge() {
	u.begin("gauge", "func(stretches, blocks []byte) (density, difference, roughness float64)")
	stretch, block := elements[vecmath.Stretch]("stretches"), elements[vecmath.Block]("blocks")
	density, difference, roughness := u.copyOf(u.number(0)), u.copyOf(u.number(0)), u.copyOf(u.number(0))
	u.repeat(length("stretches"), func() {
		stencil, own := stencilOf(stretch), u.copyOf(u.number(0))
		u.eachPart(func() {
			mass := u.copyOf(u.vec(block, "Mass"))
			build.VFMADD231PD(u.vec(stencil, "Density"), mass, own)
			build.VFMADD231PD(u.vec(stencil, "Difference"), mass, difference)
			build.VFMADD231PD(u.vec(stencil, "Roughness"), mass, roughness)
		})
		build.VADDPD(own, density, density)
		build.VMOVSD(u.fold(build.VADDPD, own), stretch.field("Mass"))
	}, stretch, block)
	build.VMOVSD(u.fold(build.VADDPD, density), address(build.ReturnIndex(0)))
	build.VMOVSD(u.fold(build.VADDPD, difference), address(build.ReturnIndex(1)))
	build.VMOVSD(u.fold(build.VADDPD, roughness), address(build.ReturnIndex(2)))
	u.end()
}

func (u *unit) interpolate() {
	u.begin("interpolate", "func(stretches, blocks, table, cells []byte, weights *byte, firstPair int, scale float64)")
	flushingToZero(func() {
		var weights [vecmath.StencilKnots]value
		given := single[vecmath.Weights]("weights")
		for k := range weights {
			weights[k] = u.broadcast(given.whole().Offset(8 * k))
		}
		scale, doubling := u.broadcastArgument("scale"), u.doublingIndices()
		stretch, block := elements[vecmath.Stretch]("stretches"), elements[vecmath.Block]("blocks")
		u.repeat(length("stretches"), func() {
			next := u.label("next")
			build.CMPQ(stretch.field("Pairs"), operand.U8(0))
			build.JE(operand.LabelRef(next))
			amounts := map[int][2]value{}
			u.eachPart(func() {
				mass := u.narrow(u.mul(scale, u.vec(block, "Mass")), doubling)
				pruned := u.narrow(u.mul(scale, u.vec(block, "Pruned")), doubling)
				amounts[u.offset] = [2]value{mass, pruned}
			})
			u.interpolateStretch(stretch, weights, amounts)
			build.Label(next)
		}, stretch, block)
	})
	u.end()
}

// interpolateStretch counts one offset up to zero, from the end of the stretch in every row.
// Amounts has the mass and the pruned mass of each part, by its offset. One pass serves all
// parts, so that a line of the table is read once. All add to the first part of a cell.
func (u *unit) interpolateStretch(stretch pointer, weights [vecmath.StencilKnots]value, amounts map[int][2]value) {
	stencil, end := stencilOf(stretch), build.GP64()
	build.MOVQ(stretch.field("First"), end)
	build.ADDQ(stretch.field("Pairs"), end)
	var rows [vecmath.StencilKnots]reg.Register
	for k := range rows {
		rows[k] = build.GP64()
		build.MOVQ(stencil.field("Rows").Offset(8*k), rows[k])
		build.ADDQ(end, rows[k])
		build.ADDQ(address(build.Param("table").Base()), vecsToBytes(rows[k]))
	}
	cells := pointer{end, reflect.TypeFor[vecmath.PairCell]()}
	build.SUBQ(address(build.Param("firstPair")), end)
	build.IMUL3Q(operand.U32(cells.target.Size()), end, end)
	build.ADDQ(address(build.Param("cells").Base()), end)
	offset, top := build.GP64(), u.label("loop")
	build.IMUL3Q(operand.I32(-vecBytes), stretch.field("Pairs"), offset)
	build.Label(top)
	u.inSingle(func() {
		// A cell is twice as long as an entry.
		places := [2]operand.Mem{cells.field("Mass").Idx(offset, 2), cells.field("Pruned").Idx(offset, 2)}
		sums := [2]value{u.copyOf(places[0]), u.copyOf(places[1])}
		u.eachPart(func() {
			entry := func(k int) operand.Mem { return operand.Mem{Base: rows[k], Disp: u.offset}.Idx(offset, 1) }
			share := u.mul(weights[0], entry(0))
			for k := 1; k < len(rows); k++ {
				build.VFMADD231PS(entry(k), weights[k], share)
			}
			for i, amount := range amounts[u.offset] {
				build.VFMADD231PS(amount, share, sums[i])
			}
		})
		for i, sum := range sums {
			u.store(sum, places[i])
		}
	})
	build.ADDQ(operand.U8(vecBytes), offset)
	build.JNZ(operand.LabelRef(top))
}
