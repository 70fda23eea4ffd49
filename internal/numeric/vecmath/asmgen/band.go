package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// diffuse follows its twin in vecmath's band.go. It leaves the scaled sums in
// the first outflows' Mean and Curvature, from where it broadcasts them.
func (u *unit) diffuse() {
	u.begin("diffuse", "func(bands, first, second, targets []byte, offset int, limits *byte) float64")
	limits := single[vecmath.Limits]("limits")
	scale, zero := u.broadcast(limits.field("Scale")), u.copyOf(u.number(0))
	eachTarget := func(body func(target pointer)) {
		target := elements[vecmath.Block]("targets")
		u.repeat(length("targets"), func() { u.eachPart(func() { body(target) }) }, target)
	}
	eachTarget(func(target pointer) {
		u.store(zero, u.vec(target, "Mass"))
		u.store(zero, u.vec(target, "Pruned"))
	})

	first, second := elements[vecmath.Outflow]("first"), elements[vecmath.Outflow]("second")
	u.repeat(length("bands"), func() {
		u.eachPart(func() {
			u.store(u.mul(u.add(u.vec(first, "Mass"), u.vec(second, "Mass")), scale), u.vec(first, "Mean"))
			u.store(u.mul(u.add(u.vec(first, "Pruned"), u.vec(second, "Pruned")), scale), u.vec(first, "Curvature"))
		})
	}, first, second)

	band, sums := elements[vecmath.Band]("bands"), elements[vecmath.Outflow]("first")
	u.repeat(length("bands"), func() { u.applyBand(band, sums) }, band, sums)

	floor, total := u.mul(scale, u.broadcast(limits.field("Floor"))), u.copyOf(zero)
	least := u.mul(floor, u.number(vecmath.Negligible))
	eachTarget(func(target pointer) {
		mass := u.copyOf(u.vec(target, "Mass"))
		live := u.greater(mass, least)
		pruned := u.keep(live, u.add(u.min(floor, mass), u.vec(target, "Pruned")))
		u.store(u.keep(live, mass), u.vec(target, "Mass"))
		u.store(pruned, u.vec(target, "Pruned"))
		build.VADDPD(pruned, total, total)
	})
	build.VMOVSD(u.fold(build.VADDPD, total), address(build.ReturnIndex(0)))
	u.end()
}

func (u *unit) applyBand(band, sums pointer) {
	target, place, width := elements[vecmath.Block]("targets"), build.Load(build.Param("offset"), build.GP64()), build.GP64()
	build.ADDQ(band.field("First"), place)
	build.IMUL3Q(operand.U32(target.target.Size()), place, place)
	build.ADDQ(place, target.register)
	column := pointerTo[[vecmath.Lanes]vecmath.Vec](band.field("Columns"))
	build.MOVQ(band.field("Width"), width)
	u.repeat(width, func() {
		// The sums start from zero, so that they need not wait for the block before. They are indexed by the part's offset.
		mass, pruned := map[int]reg.VecVirtual{}, map[int]reg.VecVirtual{}
		for lane := range vecmath.Lanes {
			ownMass, ownPruned := u.broadcast(sums.field("Mean").Offset(8*lane)), u.broadcast(sums.field("Curvature").Offset(8*lane))
			u.eachPart(func() {
				shares := u.copyOf(column.whole().Offset(lane*vecBytes + u.offset))
				mass[u.offset] = u.addProduct(mass[u.offset], shares, ownMass)
				pruned[u.offset] = u.addProduct(pruned[u.offset], shares, ownPruned)
			})
		}
		u.eachPart(func() {
			u.store(u.add(mass[u.offset], u.vec(target, "Mass")), u.vec(target, "Mass"))
			u.store(u.add(pruned[u.offset], u.vec(target, "Pruned")), u.vec(target, "Pruned"))
		})
	}, column, target)
}
