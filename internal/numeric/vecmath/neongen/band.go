package main

import "github.com/jumpvol/jumpvol/internal/numeric/vecmath"

// diffuse follows its twin in vecmath's band.go.
func (u *unit) diffuse() {
	u.begin("diffuse", "func(bands []Band, first, second []Outflow, targets []Block, offset int, limits *Limits) (pruned float64)")
	limits := pointerArgument[vecmath.Limits](u, "limits")
	scale, zero := u.broadcast(limits.field("Scale")), u.number(0)
	eachTarget := func(body func(target pointer)) {
		target := elements[vecmath.Block](u, "targets")
		u.repeat(u.length("targets"), func() { u.eachPart(func() { body(target) }, target) }, target)
	}
	eachTarget(func(target pointer) {
		u.set(target, "Mass", zero)
		u.set(target, "Pruned", zero)
	})

	band, first, second := elements[vecmath.Band](u, "bands"), elements[vecmath.Outflow](u, "first"), elements[vecmath.Outflow](u, "second")
	origin := u.index(elements[vecmath.Block](u, "targets"), u.integerArgument("offset"))
	u.repeat(u.length("bands"), func() {
		scaledSum := func(name string) (sum [parts]value) {
			for i := range sum {
				sum[i] = u.mul(u.add(u.load(first.field(name).part(i)), u.load(second.field(name).part(i))), scale)
			}
			return sum
		}
		u.applyBand(band, origin, scaledSum("Mass"), scaledSum("Pruned"))
	}, band, first, second)

	floor, total := u.mul(scale, u.broadcast(limits.field("Floor"))), u.number(0)
	least := u.mul(floor, u.number(vecmath.Negligible))
	eachTarget(func(target pointer) {
		mass := u.get(target, "Mass")
		live := u.greater(mass, least)
		pruned := u.keep(live, u.add(u.min(floor, mass), u.get(target, "Pruned")))
		u.set(target, "Mass", u.keep(live, mass))
		u.set(target, "Pruned", pruned)
		u.addTo(total, pruned)
	})
	u.result("pruned", u.fold(faddp, total))
	u.end()
}

func (u *unit) applyBand(band, origin pointer, mass, pruned [parts]value) {
	target := u.index(origin, u.loadInteger(band.field("First")))
	column := pointerTo[[vecmath.Lanes]vecmath.Vec](u, band.field("Columns"))
	u.repeat(u.loadInteger(band.field("Width")), func() {
		u.eachPart(func() {
			newMass, newPruned := u.get(target, "Mass"), u.get(target, "Pruned")
			for lane := range vecmath.Lanes {
				shares := u.load(column.whole().plus(lane * vecBytes))
				u.into(fmlaByLane[lane%partLanes], newMass, shares, mass[lane/partLanes])
				u.into(fmlaByLane[lane%partLanes], newPruned, shares, pruned[lane/partLanes])
			}
			u.set(target, "Mass", newMass)
			u.set(target, "Pruned", newPruned)
		}, column, target)
	}, column, target)
}
