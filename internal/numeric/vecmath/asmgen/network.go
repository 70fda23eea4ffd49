package main

import (
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// The kernels follow their twins in vecmath's network.go.

func (u *unit) ramp() {
	u.begin("ramp", "func(values, slopes []byte)")
	values, slopes, one := elements[vecmath.Vec]("values"), elements[vecmath.Vec]("slopes"), u.copyOf(u.number(1))
	u.repeat(length("values"), func() {
		u.eachPart(func() {
			x := u.copyOf(values.whole().Offset(u.offset))
			square := u.fma(x, x, one)
			inverse := u.inverseSqrt(square)
			u.store(u.fma(square, inverse, u.sub(x, one)), values.whole().Offset(u.offset))
			u.store(u.fma(x, inverse, one), slopes.whole().Offset(u.offset))
		})
	}, values, slopes)
	u.end()
}

func (u *unit) descend() {
	u.begin("descend", "func(weights, gradient, moments []byte, rate, decay float64)")
	weights, gradient, moments := elements[vecmath.Vec]("weights"), elements[vecmath.Vec]("gradient"), elements[vecmath.Moments]("moments")
	rate, decay := u.broadcastArgument("rate"), u.broadcastArgument("decay")
	u.repeat(length("weights"), func() {
		u.eachPart(func() {
			approach := func(field string, target value, rate float64) value {
				moved := u.fma(u.sub(target, u.vec(moments, field)), u.number(rate), u.vec(moments, field))
				u.store(moved, u.vec(moments, field))
				return moved
			}
			g, w := u.copyOf(gradient.whole().Offset(u.offset)), u.copyOf(weights.whole().Offset(u.offset))
			mean := approach("Mean", u.add(g, u.number(vecmath.LeastMean)), vecmath.MeanRate)
			square := approach("Square", u.fma(g, g, u.number(vecmath.LeastSquare)), vecmath.SquareRate)
			u.store(u.sub(w, u.mul(rate, u.fma(mean, u.inverseSqrt(square), u.mul(decay, w)))), weights.whole().Offset(u.offset))
			u.store(u.number(0), gradient.whole().Offset(u.offset))
		})
	}, weights, gradient, moments)
	u.end()
}
