package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// The kernels follow their twins in vecmath's factors.go.

func (u *unit) logarithms() {
	const mantissaBits = 1<<52 - 1
	u.begin("log2", "func(values []byte)")
	values := elements[vecmath.Vec]("values")
	var coefficients []value
	for _, c := range vecmath.Log2Polynomial() {
		coefficients = append(coefficients, u.number(c))
	}
	u.repeat(length("values"), func() {
		u.eachPart(func() {
			x := u.copyOf(values.whole().Offset(u.offset))
			exponent := u.sub(u.biasedExponent(x), u.number(twoTo52+1023))
			mantissa := u.binary(build.VORPD, u.binary(build.VANDPD, x, u.pattern(mantissaBits)), u.pattern(math.Float64bits(1)))
			t := u.sub(mantissa, u.number(1))
			u.store(u.fma(t, u.polynomial(t, coefficients), exponent), values.whole().Offset(u.offset))
		})
	}, values)
	u.end()
}

func (u *unit) scale() {
	u.begin("scale", "func(scaled, blocks, factors []byte) float64")
	scaled, block, factors := elements[vecmath.Block]("scaled"), elements[vecmath.Block]("blocks"), elements[vecmath.Vec]("factors")
	total := u.copyOf(u.number(0))
	u.repeat(length("scaled"), func() {
		u.eachPart(func() {
			factor := u.copyOf(factors.whole().Offset(u.offset))
			mass := u.mul(factor, u.vec(block, "Mass"))
			u.store(mass, u.vec(scaled, "Mass"))
			u.store(u.mul(factor, u.vec(block, "Pruned")), u.vec(scaled, "Pruned"))
			build.VADDPD(mass, total, total)
		})
	}, scaled, block, factors)
	build.VMOVSD(u.fold(build.VADDPD, total), address(build.ReturnIndex(0)))
	u.end()
}
