package main

import "github.com/jumpvol/jumpvol/internal/numeric/vecmath"

// The kernels follow their twins in vecmath's stencil.go.

func (u *unit) gauge() {
	u.begin("gauge", "func(stretches []Stretch, blocks []Block) (density, difference, roughness float64)")
	stretch, block := elements[vecmath.Stretch](u, "stretches"), elements[vecmath.Block](u, "blocks")
	density, difference, roughness := u.number(0), u.number(0), u.number(0)
	u.repeat(u.length("stretches"), func() {
		stencil := loadPointer[vecmath.Stencil](u, stretch.field("Stencil"))
		ownDensity, ownDifference, ownRoughness := u.number(0), u.number(0), u.number(0)
		for i := range parts {
			mass := u.load(block.field("Mass").part(i))
			u.into(fmla, ownDensity, mass, u.load(stencil.field("Density").part(i)))
			u.into(fmla, ownDifference, mass, u.load(stencil.field("Difference").part(i)))
			u.into(fmla, ownRoughness, mass, u.load(stencil.field("Roughness").part(i)))
		}
		u.addTo(density, ownDensity)
		u.addTo(difference, ownDifference)
		u.addTo(roughness, ownRoughness)
		u.storeFirst(u.fold(faddp, ownDensity), stretch.field("Mass"))
	}, stretch, block)
	u.result("density", u.fold(faddp, density))
	u.result("difference", u.fold(faddp, difference))
	u.result("roughness", u.fold(faddp, roughness))
	u.end()
}

func (u *unit) interpolate() {
	u.begin("interpolate", "func(stretches []Stretch, blocks []Block, table []PairVec, cells []PairCell, weights *Weights, firstPair int, scale float64)")
	given := pointerArgument[vecmath.Weights](u, "weights")
	var weights [vecmath.StencilKnots]value
	for k := range weights {
		weights[k] = u.broadcast(given.whole().plus(8 * k))
	}
	scale := u.broadcastArgument("scale")
	stretch, block := elements[vecmath.Stretch](u, "stretches"), elements[vecmath.Block](u, "blocks")
	u.repeat(u.length("stretches"), func() {
		count := u.loadInteger(stretch.field("Pairs"))
		u.ifNonzero(count, func() {
			var mass, pruned [parts]value
			for i := range parts {
				mass[i] = u.narrow(u.mul(scale, u.load(block.field("Mass").part(i))))
				pruned[i] = u.narrow(u.mul(scale, u.load(block.field("Pruned").part(i))))
			}
			u.interpolateStretch(stretch, count, weights, mass, pruned)
		})
	}, stretch, block)
	u.end()
}

func (u *unit) interpolateStretch(stretch pointer, count *register, weights [vecmath.StencilKnots]value, mass, pruned [parts]value) {
	stencil, first := loadPointer[vecmath.Stencil](u, stretch.field("Stencil")), u.loadInteger(stretch.field("First"))
	table := u.index(elements[vecmath.PairVec](u, "table"), first)
	cell := u.index(elements[vecmath.PairCell](u, "cells"), u.integer("SUB R%v, R%v, R%v", u.integerArgument("firstPair"), first))
	var rows []pointer
	for k := range weights {
		rows = append(rows, u.index(table, u.loadInteger(stencil.field("Rows").plus(8*k))))
	}
	u.inPrecision(true, func() {
		u.repeat(count, func() {
			for i := range parts {
				share := u.mul(weights[0], u.load(rows[0].whole().part(i)))
				for k := 1; k < len(rows); k++ {
					u.into(fmla, share, weights[k], u.load(rows[k].whole().part(i)))
				}
				u.deposit(cell, i, share, mass[i], pruned[i])
			}
		}, append([]pointer{cell}, rows...)...)
	})
}
