package main

import "github.com/jumpvol/jumpvol/internal/numeric/vecmath"

// The kernels follow their twins in vecmath's intensitystep.go.

// addScaled adds a strip, times a float32 in memory, to the sums.
func (u *unit) addScaled(sums [parts]value, factor, strip place) {
	address := u.integer("ADD $%d, R%v, R%v", factor.offset, factor.base)
	repeated := u.vector("VLD1R (R%v), [V%v.S4]", address)
	u.inPrecision(true, func() {
		for i, part := range u.loadParts(strip) {
			u.into(fmla, sums[i], part, repeated)
		}
	})
}

func (u *unit) storeParts(values [parts]value, to place) {
	for i, part := range values {
		u.store(part, to.part(i))
	}
}

func (u *unit) addTerm() {
	u.begin("addTerm", "func(cells []Strip, polynomials []Polynomials, order int, term *Patch)")
	pair, term := elements[[2]vecmath.Strip](u, "cells"), pointerArgument[vecmath.Patch](u, "term")
	first := u.index(elements[vecmath.PairVec](u, "polynomials"), u.integerArgument("order"))
	factors := pointerTo[vecmath.Polynomials](u, first.whole())
	u.repeat(u.length("polynomials"), func() {
		for target := range 2 {
			cell := pair.whole().plus(target * vecBytes)
			sums := u.loadParts(cell)
			for row := range vecmath.Lanes {
				u.addScaled(sums, factors.whole().plus(8*row+4*target), term.whole().plus(row*vecBytes))
			}
			u.storeParts(sums, cell)
		}
	}, pair, factors)
	u.end()
}

func (u *unit) sumMoves() {
	u.begin("sumMoves", "func(sum *Strip, moments []Patch, moves []Move, row, plane int)")
	row := u.index(elements[vecmath.Strip](u, "moments"), u.integerArgument("row"))
	move, plane := elements[vecmath.Move](u, "moves"), u.integerArgument("plane")
	var sums [parts]value
	for i := range sums {
		sums[i] = u.number(0)
	}
	u.repeat(u.length("moves"), func() {
		patches := u.integer("MUL R%v, R%v, R%v", plane, u.loadInteger(move.field("Plane")))
		strip := u.index(pointerTo[vecmath.Patch](u, row.whole()), patches)
		moment := u.index(pointerTo[float32](u, strip.whole()), u.loadInteger(move.field("Lane")))
		u.addScaled(sums, moment.whole(), move.field("Weights"))
	}, move)
	u.storeParts(sums, pointerArgument[vecmath.Strip](u, "sum").whole())
	u.end()
}
