package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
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

// tailTimes is 2^exponent Tail(x, unit), given the exponent of its term for a positive x.
func (u *unit) tailTimes(tail pointer, exponent, wholeExponent, x, unit value, p precision) reg.VecVirtual {
	prefix := ""
	if u.single {
		prefix = "Pair"
	}
	multiply := pick(u, build.VMULPD, build.VMULPS)
	// eachFurtherJump emits body for the jumps after the first, which m counts.
	eachFurtherJump := func(body func(m reg.Register)) {
		m, left, done := counter(0), build.GP64(), u.label("done")
		build.MOVQ(tail.field("Jumps"), left)
		build.DECQ(left)
		build.JZ(operand.LabelRef(done))
		u.repeat(left, func() {
			body(m)
			build.INCQ(m)
		})
		build.Label(done)
	}
	moment, previous := u.copyOf(unit), u.copyOf(u.number(0))
	eachFurtherJump(func(m reg.Register) {
		next := u.fma(previous, unit, u.mul(x, moment))
		build.VMOVUPD(moment, previous)
		multiply(next, u.mul(u.broadcast(tail.field(prefix+"Reciprocals").Idx(m, 8)), unit), moment)
	})
	result, done := u.mul(u.exp2(wholeExponent, p), moment), u.label("done")
	// Most of a long tail lies where the mirrored term is too small to count.
	u.jumpIfNone(u.greater(u.number(p.mirrorReach), x), done)

	knee := u.vec(tail, prefix+"Knee")
	t := u.div(knee, u.add(u.abs(x), knee))
	var coefficients []value
	for i := range p.tailDegree + 1 {
		coefficients = append(coefficients, u.vec(tail, p.tailField).Offset(i*vecBytes))
	}
	ratio := u.mul(t, unit)
	mirrored := u.mul(u.exp2(u.add(u.polynomial(t, coefficients), exponent), p), ratio)
	eachFurtherJump(func(reg.Register) { multiply(ratio, mirrored, mirrored) })
	build.VMOVUPD(u.choose(u.greater(x, u.number(0)), u.fma(mirrored, u.vec(tail, prefix+"Sign"), result), mirrored), result)
	build.Label(done)
	return result
}

// rawPull is z Loading − 1.
func (u *unit) rawPull(source pointer, z value) reg.VecVirtual {
	return u.fma(z, u.vec(source, "Loading"), u.number(-1))
}

func (u *unit) weigh(jump bool) {
	tail := u.beginKernel("weigh", jump, "sources, blocks, outflows []byte, y float64", "float64")
	source, block, outflow := elements[vecmath.Source]("sources"), elements[vecmath.Block]("blocks"), elements[vecmath.Outflow]("outflows")
	u.holdExp2(forMass)
	y, total := u.broadcastArgument("y"), u.copyOf(u.number(0))
	u.repeat(length("sources"), func() {
		u.eachPart(func() {
			z := u.mul(u.sub(y, u.vec(source, "ReturnMean")), u.vec(source, "ReturnScale"))
			u.store(z, u.vec(outflow, "Z"))
			exponent := u.fma(u.square(z), u.number(-vecmath.HalfLog2E), u.vec(source, "Log2Weight"))
			var density value
			if jump {
				unit := u.vec(source, "InverseLoading")
				x := u.mul(u.rawPull(source, z), unit)
				whole := u.fma(u.mul(u.fma(x, u.number(2), unit), unit), u.number(-vecmath.HalfLog2E),
					u.add(u.vec(source, "Log2Weight"), u.number(vecmath.Log2SqrtTwoPi)))
				density = u.tailTimes(tail, exponent, whole, x, unit, forMass)
			} else {
				density = u.exp2(exponent, forMass)
			}
			mass := u.mul(density, u.vec(block, "Mass"))
			u.store(mass, u.vec(outflow, "Mass"))
			u.store(u.mul(density, u.vec(block, "Pruned")), u.vec(outflow, "Pruned"))
			build.VADDPD(mass, total, total)
		})
	}, source, block, outflow)
	build.VMOVSD(u.fold(build.VADDPD, total), address(build.ReturnIndex(0)))
	u.end()
}

func (u *unit) plan(jump bool) {
	tail := u.beginKernel("plan", jump, "sources, outflows []byte, limits *byte", "(low, high float64)")
	source, outflow, limits := elements[vecmath.Source]("sources"), elements[vecmath.Outflow]("outflows"), single[vecmath.Limits]("limits")
	lowest, highest := u.copyOf(u.number(math.Inf(1))), u.copyOf(u.number(math.Inf(-1)))
	u.repeat(length("sources"), func() {
		low, high := u.copyOf(u.number(math.Inf(1))), u.copyOf(u.number(math.Inf(-1)))
		u.eachPart(func() {
			mass, floor := u.copyOf(u.vec(outflow, "Mass")), u.broadcast(limits.field("Floor"))
			live, dead := u.greater(mass, floor), u.label("dead")
			scale := u.keep(live, u.broadcast(limits.field("Scale")))
			u.store(u.mul(scale, mass), u.vec(outflow, "Mass"))
			u.store(u.mul(scale, u.vec(outflow, "Pruned")), u.vec(outflow, "Pruned"))
			if jump { // Otherwise a shape costs less than a branch that is hard to foresee.
				u.jumpIfNone(live, dead)
			}
			octaves := u.keep(live, u.sub(u.biasedExponent(mass), u.biasedExponent(floor)))
			room := u.fma(octaves, u.number(2*math.Ln2), u.number(2*math.Ln2))
			// A dead lane is given a harmless shape, whatever its z.
			laneLow, laneHigh := u.shape(source, outflow, limits, tail, u.keep(live, u.vec(outflow, "Z")), room)
			build.VMINPD(u.choose(live, laneLow, low), low, low)
			build.VMAXPD(u.choose(live, laneHigh, high), high, high)
			build.Label(dead)
		})
		build.VMOVSD(u.fold(build.VMINPD, low), outflow.field("Low"))
		build.VMOVSD(u.fold(build.VMAXPD, high), outflow.field("High"))
		build.VMINPD(lowest, low, lowest)
		build.VMAXPD(highest, high, highest)
	}, source, outflow)
	build.VMOVSD(u.fold(build.VMINPD, lowest), address(build.Return("low")))
	build.VMOVSD(u.fold(build.VMAXPD, highest), address(build.Return("high")))
	u.end()
}

func (u *unit) shape(source, outflow, limits, tail pointer, z, room value) (low, high value) {
	centre := u.fma(z, u.vec(source, "Gain"), u.vec(source, "StateMean"))
	u.store(centre, u.vec(outflow, "Mean"))
	jump := tail.register != nil
	var above, below, rawPull value
	if jump {
		rawPull = u.rawPull(source, z)
		pull := u.mul(rawPull, u.vec(source, "InverseLoading"))
		likely := u.max(pull, u.number(0))
		u.store(u.mul(u.square(likely), u.number(-vecmath.HalfLog2E)), u.vec(outflow, "Offset"))
		decay, wider := u.sub(likely, pull), u.fma(u.vec(tail, "ExtraDepth"), u.number(2), room)
		perUnit := u.mul(u.vec(source, "Slope"), u.vec(source, "InverseLoading"))
		more := u.mul(perUnit, u.roughDiv(wider, u.add(u.roughSqrt(u.fma(decay, decay, wider)), decay)))
		less := u.mul(u.mul(perUnit, u.number(-1)), u.min(likely, u.roughSqrt(room)))
		centre, above, below = u.fma(perUnit, likely, centre), u.max(more, less), u.min(more, less)
	}
	size := u.abs(centre)
	perSize := u.min(u.broadcast(limits.field("Linear")), u.mul(size, u.broadcast(limits.field("Quadratic"))))
	least := u.fma(size, perSize, u.broadcast(limits.field("Constant")))
	variance := u.max(least, u.vec(source, "StateVariance"))
	precision, squaredReach := u.div(u.number(1), variance), u.mul(room, variance)
	curvature := u.mul(precision, u.number(-vecmath.HalfLog2E))
	u.store(curvature, u.vec(outflow, "Curvature"))
	if !jump {
		reach := u.roughSqrt(squaredReach)
		return u.sub(centre, reach), u.add(centre, reach)
	}
	slope := u.mul(precision, u.vec(source, "Slope"))
	unit := u.inverseSqrt(u.fma(slope, u.vec(source, "Slope"), u.square(u.vec(source, "Loading"))))
	u.store(unit, u.vec(outflow, "Unit"))
	x, xSlope := u.mul(rawPull, unit), u.mul(slope, unit)
	against := u.min(x, u.number(0))
	u.store(x, u.vec(outflow, "X"))
	u.store(xSlope, u.vec(outflow, "XSlope"))
	u.store(centre, u.vec(outflow, "Centre"))
	u.store(u.fma(u.square(against), u.number(vecmath.HalfLog2E), u.number(vecmath.Log2SqrtTwoPi)), u.vec(outflow, "WholeOffset"))
	u.store(u.mul(u.mul(against, u.number(math.Log2E)), xSlope), u.vec(outflow, "WholeSlope"))
	u.store(u.mul(u.square(u.mul(unit, u.vec(source, "Loading"))), curvature), u.vec(outflow, "WholeCurvature"))
	return u.sub(centre, u.roughSqrt(u.fma(below, below, squaredReach))), u.add(centre, u.roughSqrt(u.fma(above, above, squaredReach)))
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
