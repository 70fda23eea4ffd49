package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/jumpvol/jumpvol/internal/numeric/chebyshev"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// A precision picks the polynomials for 2^x on [0, 1) and for the tail.
type precision struct {
	exp2Degree, tailDegree int
	leastExponent          float64
	tailField              string
	// Beyond this x, a tail's mirrored term is below the error of 2^x.
	mirrorReach float64
}

var (
	forMass   = precision{8, vecmath.MassTailDegree, vecmath.MinExponent, "MassPolynomial", 7.5} // 2^x is good to 1e-12.
	forShares = precision{vecmath.ShareExp2Degree, vecmath.ShareTailDegree, vecmath.MinExponent, "SharePolynomial", 5.5}
	forPairs  = precision{4, vecmath.ShareTailDegree, vecmath.MinPairExponent, "PairPolynomial", 4.7} // 2^x is good to 4e-6.
)

// These are the float64 and float32 whose last bits hold a small integer added to them.
const twoTo52, twoTo23 = 1 << 52, 1 << 23

// exp2 is 2^x, and zero below the least exponent.
func (u *unit) exp2(x value, p precision) reg.VecVirtual {
	var coefficients []value
	for _, c := range chebyshev.Fit(p.exp2Degree, math.Exp2) {
		coefficients = append(coefficients, u.number(c))
	}
	const roundDown = 9
	if u.wide() && u.single { // The kernels in single precision flush to zero.
		fraction := u.fresh()
		build.VREDUCEPS(operand.U8(roundDown), x, fraction)
		return u.binary(build.VSCALEFPS, u.polynomial(fraction, coefficients), x)
	}
	if u.single {
		// The least power has an exponent field of zero, and so is zero. A NaN passes.
		x = u.max(u.number(p.leastExponent-1), x)
		whole := u.fresh()
		build.VROUNDPS(operand.U8(roundDown), x, whole)
		power := u.add(whole, u.number(twoTo23+127))
		build.VPSLLD(operand.U8(23), power, power)
		return u.mul(u.polynomial(u.sub(x, whole), coefficients), power)
	}
	inRange, r := u.compare(predicateNotLess, x, u.number(p.leastExponent)), u.fresh()
	if u.wide() {
		// A subnormal power is slow even in a lane that is masked off, so the
		// mask zeroes the polynomial before it is scaled.
		build.VREDUCEPD(operand.U8(roundDown), x, r)
		mantissa := u.polynomial(r, coefficients[1:])
		build.VFMADD213PD_Z(coefficients[0], r, inRange.value, mantissa)
		return u.binary(build.VSCALEFPD, mantissa, x)
	}
	build.VROUNDPD(operand.U8(roundDown), x, r)
	power := u.add(r, u.number(twoTo52+1023))
	build.VPSLLQ(operand.U8(52), power, power)
	return u.mul(u.polynomial(u.keep(inRange, u.sub(x, r)), coefficients), u.keep(inRange, power))
}

// holdExp2 keeps exp2's constants in registers, of which only AVX-512 has enough.
func (u *unit) holdExp2(p precision) {
	if u.wide() {
		for _, c := range append(chebyshev.Fit(p.exp2Degree, math.Exp2), p.leastExponent) {
			u.held[u.bits(c)] = u.number(c)
		}
	}
}
