package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/jumpvol/jumpvol/internal/vecmath"
)

// The kernels follow their twins in vecmath's plain.go, name for name.

// beginKernel opens a kernel or its version with a state jump, whose last
// argument is the tail.
func (u *unit) beginKernel(name string, jump bool, arguments, results string) (tail pointer) {
	if !jump {
		u.begin(name, "func("+arguments+")"+results)
		return tail
	}
	u.begin(name+"Jump", "func("+arguments+", tail *byte)"+results)
	return single[vecmath.Tail]("tail")
}

func (u *unit) tailTimes(tail pointer, exponent, x, unit value, p precision) reg.VecVirtual {
	knee := u.vec(tail, "Knee")
	t := u.div(knee, u.add(u.abs(x), knee))
	var coefficients []value
	for i := range p.tailDegree + 1 {
		coefficients = append(coefficients, u.vec(tail, p.tailField).Offset(i*vecBytes))
	}
	ratio := u.mul(t, unit)
	mirrored := u.mul(u.exp2(u.add(u.polynomial(t, coefficients), exponent), p), ratio)
	moment := u.copyOf(unit)

	m, jumps, done := build.GP64(), build.GP64(), u.label("done")
	build.MOVQ(tail.field("Jumps"), jumps)
	build.DECQ(jumps)
	build.JZ(operand.LabelRef(done))
	build.XORQ(m, m)
	previous := u.copyOf(u.number(0))
	u.repeat(jumps, func() {
		build.VMULPD(ratio, mirrored, mirrored)
		next := u.fma(previous, unit, u.mul(x, moment))
		build.VMOVUPD(moment, previous)
		build.VMULPD(next, u.mul(u.broadcast(tail.field("Reciprocals").Idx(m, 8)), unit), moment)
		build.INCQ(m)
	})
	build.Label(done)

	whole := u.exp2(u.fma(u.square(x), u.number(vecmath.HalfLog2E), u.add(exponent, u.number(vecmath.Log2SqrtTwoPi))), p)
	return u.choose(u.greater(x, u.number(0)), u.fma(mirrored, u.vec(tail, "Sign"), u.mul(whole, moment)), mirrored)
}

// rawPull is z Loading − 1.
func (u *unit) rawPull(source pointer, z value) reg.VecVirtual {
	return u.fma(z, u.vec(source, "Loading"), u.number(-1))
}

func (u *unit) weigh(jump bool) {
	tail := u.beginKernel("weigh", jump, "sources, blocks, parcels []byte, y float64", "float64")
	source, block, parcel := elements[vecmath.Source]("sources"), elements[vecmath.Block]("blocks"), elements[vecmath.Parcel]("parcels")
	u.holdExp2(forMass)
	y, total := u.broadcastArgument("y"), u.copyOf(u.number(0))
	u.repeat(length("sources"), func() {
		u.eachPart(func() {
			z := u.mul(u.sub(y, u.vec(source, "ReturnMean")), u.vec(source, "ReturnScale"))
			u.store(z, u.vec(parcel, "Z"))
			exponent := u.fma(u.square(z), u.number(-vecmath.HalfLog2E), u.vec(source, "Log2Weight"))
			var density value
			if jump {
				unit := u.vec(source, "InverseLoading")
				density = u.tailTimes(tail, exponent, u.mul(u.rawPull(source, z), unit), unit, forMass)
			} else {
				density = u.exp2(exponent, forMass)
			}
			mass := u.mul(density, u.vec(block, "Mass"))
			u.store(mass, u.vec(parcel, "Mass"))
			u.store(u.mul(density, u.vec(block, "Doubt")), u.vec(parcel, "Doubt"))
			build.VADDPD(mass, total, total)
		})
	}, source, block, parcel)
	build.VMOVSD(u.fold(build.VADDPD, total), address(build.ReturnIndex(0)))
	u.end()
}

func (u *unit) plan(jump bool) {
	tail := u.beginKernel("plan", jump, "sources, parcels []byte, limits *byte", "")
	source, parcel, limits := elements[vecmath.Source]("sources"), elements[vecmath.Parcel]("parcels"), single[vecmath.Limits]("limits")
	u.repeat(length("sources"), func() {
		low, high := u.copyOf(u.number(math.Inf(1))), u.copyOf(u.number(math.Inf(-1)))
		u.eachPart(func() {
			mass, floor := u.copyOf(u.vec(parcel, "Mass")), u.broadcast(limits.field("Floor"))
			live, dead := u.greater(mass, floor), u.label("dead")
			scale := u.keep(live, u.broadcast(limits.field("Scale")))
			u.store(u.mul(scale, mass), u.vec(parcel, "Mass"))
			u.store(u.mul(scale, u.vec(parcel, "Doubt")), u.vec(parcel, "Doubt"))
			u.jumpIfNone(live, dead)
			octaves := u.keep(live, u.sub(u.biasedExponent(mass), u.biasedExponent(floor)))
			room := u.fma(octaves, u.number(2*math.Ln2), u.number(2*math.Ln2))
			// A dead lane is given a harmless shape, whatever its z.
			laneLow, laneHigh := u.shape(source, parcel, limits, tail, u.keep(live, u.vec(parcel, "Z")), room)
			build.VMINPD(u.choose(live, laneLow, low), low, low)
			build.VMAXPD(u.choose(live, laneHigh, high), high, high)
			build.Label(dead)
		})
		build.VMOVSD(u.fold(build.VMINPD, low), parcel.field("Low"))
		build.VMOVSD(u.fold(build.VMAXPD, high), parcel.field("High"))
	}, source, parcel)
	u.end()
}

func (u *unit) shape(source, parcel, limits, tail pointer, z, room value) (low, high value) {
	centre := u.fma(z, u.vec(source, "Gain"), u.vec(source, "StateMean"))
	u.store(centre, u.vec(parcel, "Mean"))
	jump := tail.register != nil
	var above, below, rawPull value
	if jump {
		rawPull = u.rawPull(source, z)
		pull := u.mul(rawPull, u.vec(source, "InverseLoading"))
		likely := u.max(pull, u.number(0))
		u.store(u.mul(u.square(likely), u.number(-vecmath.HalfLog2E)), u.vec(parcel, "Offset"))
		decay, wider := u.sub(likely, pull), u.fma(u.vec(tail, "ExtraDepth"), u.number(2), room)
		perUnit := u.mul(u.vec(source, "Slope"), u.vec(source, "InverseLoading"))
		more := u.mul(perUnit, u.div(wider, u.add(u.sqrt(u.fma(decay, decay, wider)), decay)))
		less := u.mul(u.mul(perUnit, u.number(-1)), u.min(likely, u.sqrt(room)))
		centre, above, below = u.fma(perUnit, likely, centre), u.max(more, less), u.min(more, less)
	}
	size := u.abs(centre)
	perSize := u.min(u.broadcast(limits.field("Linear")), u.mul(size, u.broadcast(limits.field("Quadratic"))))
	least := u.fma(size, perSize, u.broadcast(limits.field("Constant")))
	variance := u.max(least, u.vec(source, "StateVariance"))
	precision, squaredReach := u.div(u.number(1), variance), u.mul(room, variance)
	u.store(u.mul(precision, u.number(-vecmath.HalfLog2E)), u.vec(parcel, "Curvature"))
	if !jump {
		reach := u.sqrt(squaredReach)
		return u.sub(centre, reach), u.add(centre, reach)
	}
	slope := u.mul(precision, u.vec(source, "Slope"))
	unit := u.div(u.number(1), u.sqrt(u.fma(slope, u.vec(source, "Slope"), u.square(u.vec(source, "Loading")))))
	u.store(unit, u.vec(parcel, "Unit"))
	u.store(u.mul(rawPull, unit), u.vec(parcel, "X"))
	u.store(u.mul(slope, unit), u.vec(parcel, "XSlope"))
	return u.sub(centre, u.sqrt(u.fma(below, below, squaredReach))), u.add(centre, u.sqrt(u.fma(above, above, squaredReach)))
}

func (u *unit) spread(jump bool) {
	tail := u.beginKernel("spread", jump, "nodes, scratch, cells []byte, parcel *byte", "")
	parcel, cells := single[vecmath.Parcel]("parcel"), elements[vecmath.Block]("cells")
	u.holdExp2(forShares)
	eachNode := func(body func(node pointer, share operand.Mem)) {
		node, scratch := elements[vecmath.Node]("nodes"), elements[vecmath.Vec]("scratch")
		u.repeat(length("nodes"), func() { body(node, scratch.whole().Offset(u.offset)) }, node, scratch)
	}
	u.eachPart(func() {
		dead := u.label("dead")
		u.jumpIfNone(u.greater(u.vec(parcel, "Mass"), u.number(0)), dead)
		sum := u.copyOf(u.number(0))
		eachNode(func(node pointer, slot operand.Mem) {
			d := u.sub(u.broadcast(node.field("State")), u.vec(parcel, "Mean"))
			exponent := u.broadcast(node.field("Log2Weight"))
			build.VFMADD231PD(u.mul(d, u.vec(parcel, "Curvature")), d, exponent)
			var share value
			if jump {
				x := u.fma(d, u.vec(parcel, "XSlope"), u.vec(parcel, "X"))
				share = u.tailTimes(tail, u.add(exponent, u.vec(parcel, "Offset")), x, u.vec(parcel, "Unit"), forShares)
			} else {
				share = u.exp2(exponent, forShares)
			}
			u.store(share, slot)
			build.VADDPD(share, sum, sum)
		})
		scale := u.div(u.number(1), u.max(sum, u.number(vecmath.TinySum)))
		mass, doubt := u.mul(scale, u.vec(parcel, "Mass")), u.mul(scale, u.vec(parcel, "Doubt"))
		eachNode(func(node pointer, slot operand.Mem) {
			cell := pointer{build.GP64(), cells.target}
			build.IMUL3Q(operand.U32(cells.target.Size()), node.field("Cell"), cell.register)
			build.ADDQ(cells.register, cell.register)
			share := u.copyOf(slot)
			u.store(u.fma(share, mass, u.vec(cell, "Mass")), u.vec(cell, "Mass"))
			u.store(u.fma(share, doubt, u.vec(cell, "Doubt")), u.vec(cell, "Doubt"))
		})
		build.Label(dead)
	})
	u.end()
}

func (u *unit) collect() {
	u.begin("collect", "func(blocks, cells []byte, floor float64) (mass, doubt float64)")
	block, cell := elements[vecmath.Block]("blocks"), elements[vecmath.Block]("cells")
	floor, zero := u.broadcastArgument("floor"), u.copyOf(u.number(0))
	totalMass, totalDoubt := u.copyOf(zero), u.copyOf(zero)
	u.repeat(length("blocks"), func() {
		u.eachPart(func() {
			mass := u.sumLanes(cell, "Mass", zero)
			doubt := u.add(u.sumLanes(cell, "Doubt", zero), u.min(floor, mass))
			u.store(mass, u.vec(block, "Mass"))
			u.store(doubt, u.vec(block, "Doubt"))
			build.VADDPD(mass, totalMass, totalMass)
			build.VADDPD(doubt, totalDoubt, totalDoubt)
			cell.advance(u.bytes / 8)
		})
	}, block)
	build.VMOVSD(u.fold(build.VADDPD, totalMass), address(build.Return("mass")))
	build.VMOVSD(u.fold(build.VADDPD, totalDoubt), address(build.Return("doubt")))
	u.end()
}

// sumLanes returns, in lane i, the sum of a Vec field of the i-th cell from
// the pointer on, and clears the fields.
func (u *unit) sumLanes(cell pointer, field string, zero value) reg.VecVirtual {
	take := func(i int) reg.VecVirtual {
		at := cell.field(field).Offset(i * int(cell.target.Size()))
		row := u.copyOf(at)
		u.store(zero, at)
		if !u.wide() {
			row = u.add(row, at.Offset(u.bytes))
			u.store(zero, at.Offset(u.bytes))
		}
		return row
	}
	pair := func(i int) reg.VecVirtual {
		a, b := take(i), take(i+1)
		return u.add(u.binary(build.VUNPCKLPD, a, b), u.binary(build.VUNPCKHPD, a, b))
	}
	// merge adds the even 128-bit pieces of a and b to the odd ones.
	merge := func(a, b reg.VecVirtual) reg.VecVirtual {
		even, odd := u.fresh(), u.fresh()
		if u.wide() {
			build.VSHUFF64X2(operand.U8(0x88), b, a, even)
			build.VSHUFF64X2(operand.U8(0xdd), b, a, odd)
		} else {
			build.VPERM2F128(operand.U8(0x20), b, a, even)
			build.VPERM2F128(operand.U8(0x31), b, a, odd)
		}
		return u.add(even, odd)
	}
	four := merge(pair(0), pair(2))
	if !u.wide() {
		return four
	}
	return merge(four, merge(pair(4), pair(6)))
}

func (u *unit) powers() {
	u.begin("exp2", "func(values []byte)")
	u.holdExp2(forMass)
	values := elements[vecmath.Vec]("values")
	u.repeat(length("values"), func() {
		u.eachPart(func() {
			at := values.whole().Offset(u.offset)
			u.store(u.exp2(u.copyOf(at), forMass), at)
		})
	}, values)
	u.end()
}
