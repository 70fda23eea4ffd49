package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// Spread and Collect follow their twins in vecmath's plain.go, and lend their parts to pairs.go.

// holdShape makes the fields of a shape ready as operands. A jump's are too many
// for the registers of AVX2, so there they go through memory.
func (u *unit) holdShape(jump bool, memory pointer, load func(name string) value) (field func(name string) value) {
	held := map[string]value{}
	for f := range memory.target.Fields() {
		if jump || f.Name == "Mean" || f.Name == "Curvature" {
			held[f.Name] = load(f.Name)
		}
		if jump && !u.wide() {
			u.store(held[f.Name], u.vec(memory, f.Name))
			held[f.Name] = u.vec(memory, f.Name)
		}
	}
	return func(name string) value { return held[name] }
}

func (u *unit) share(field func(name string) value, state, log2Weight value, tail pointer, p precision) value {
	d := u.sub(state, field("Mean"))
	exponent := u.fma(u.mul(d, field("Curvature")), d, log2Weight)
	if tail.register == nil {
		return u.exp2(exponent, p)
	}
	e := u.sub(state, field("Centre"))
	whole := u.fma(u.fma(e, field("WholeCurvature"), field("WholeSlope")), e, u.add(log2Weight, field("WholeOffset")))
	return u.tailTimes(tail, u.add(exponent, field("Offset")), whole, u.fma(d, field("XSlope"), field("X")), field("Unit"), p)
}

func cellOf(cells, target pointer) pointer {
	cell := pointer{build.GP64(), cells.target}
	build.IMUL3Q(operand.U32(cells.target.Size()), target.field("Cell"), cell.register)
	build.ADDQ(cells.register, cell.register)
	return cell
}

// deposit adds a share of the mass and the pruned mass to a cell.
func (u *unit) deposit(cell pointer, slot operand.Mem, mass, pruned value) {
	share := u.copyOf(slot)
	u.store(u.fma(share, mass, u.vec(cell, "Mass")), u.vec(cell, "Mass"))
	u.store(u.fma(share, pruned, u.vec(cell, "Pruned")), u.vec(cell, "Pruned"))
}

func (u *unit) spread(jump bool) {
	tail := u.beginKernel("spread", jump, "nodes, scratch, cells []byte, outflow *byte", "")
	outflow, cells := single[vecmath.Outflow]("outflow"), elements[vecmath.Block]("cells")
	u.holdExp2(forShares)
	eachNode := func(body func(node pointer, share operand.Mem)) {
		node, scratch := elements[vecmath.Node]("nodes"), elements[vecmath.Vec]("scratch")
		u.repeat(length("nodes"), func() { body(node, scratch.whole().Offset(u.offset)) }, node, scratch)
	}
	u.eachPart(func() {
		dead := u.label("dead")
		u.jumpIfNone(u.greater(u.vec(outflow, "Mass"), u.number(0)), dead)
		sum := u.copyOf(u.number(0))
		eachNode(func(node pointer, slot operand.Mem) {
			share := u.share(func(name string) value { return u.vec(outflow, name) },
				u.broadcast(node.field("State")), u.broadcast(node.field("Log2Weight")), tail, forShares)
			u.store(share, slot)
			build.VADDPD(share, sum, sum)
		})
		scale := u.div(u.number(1), u.max(sum, u.number(vecmath.TinySum)))
		mass, pruned := u.mul(scale, u.vec(outflow, "Mass")), u.mul(scale, u.vec(outflow, "Pruned"))
		eachNode(func(node pointer, slot operand.Mem) { u.deposit(cellOf(cells, node), slot, mass, pruned) })
		build.Label(dead)
	})
	u.end()
}

func (u *unit) collect() {
	u.collectBy("collect", func(cell pointer, zero value, put func(mass, pruned value)) {
		u.eachPart(func() {
			put(u.sumLanes(cell.column("Mass", vecmath.Lanes), vecBytes, zero), u.sumLanes(cell.column("Pruned", vecmath.Lanes), vecBytes, zero))
			cell.advance(u.bytes / 8)
		})
	})
}

// collectBy emits a kernel in which sum moves on through one block's cells, and puts each part.
func (u *unit) collectBy(name string, sum func(cell pointer, zero value, put func(mass, pruned value))) {
	u.begin(name, "func(blocks, cells []byte, floor float64) (mass, pruned float64)")
	block, cell := elements[vecmath.Block]("blocks"), elements[vecmath.Block]("cells")
	floor, zero := u.broadcastArgument("floor"), u.copyOf(u.number(0))
	totalMass, totalPruned := u.copyOf(zero), u.copyOf(zero)
	u.repeat(length("blocks"), func() {
		sum(cell, zero, func(mass, pruned value) {
			pruned = u.add(pruned, u.min(floor, u.abs(mass)))
			u.store(mass, u.vec(block, "Mass"))
			u.store(pruned, u.vec(block, "Pruned"))
			build.VADDPD(mass, totalMass, totalMass)
			build.VADDPD(pruned, totalPruned, totalPruned)
		})
	}, block)
	build.VMOVSD(u.fold(build.VADDPD, totalMass), address(build.Return("mass")))
	build.VMOVSD(u.fold(build.VADDPD, totalPruned), address(build.Return("pruned")))
	u.end()
}

// sumLanes returns, in lane i, the sum of the i-th row's lanes, and clears the
// rows unless zero is nil. It takes as many as a register has lanes, and of each the first filled bytes.
func (u *unit) sumLanes(rows []operand.Mem, filled int, zero value) reg.VecVirtual {
	take := func(i int) reg.VecVirtual {
		at := rows[i]
		row := u.copyOf(at)
		if filled > u.bytes {
			row = u.add(row, at.Offset(u.bytes))
		}
		for offset := 0; zero != nil && offset < filled; offset += u.bytes {
			u.store(zero, at.Offset(offset))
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
