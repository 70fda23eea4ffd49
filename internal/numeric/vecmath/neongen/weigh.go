package main

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// The kernels follow their twins in vecmath's plain.go and factors.go, name for name.

// rawPull is z Loading − 1.
func (u *unit) rawPull(source pointer, z value) value {
	return u.fma(z, u.get(source, "Loading"), u.number(-1))
}

// scaleBlock writes a part of a block times a factor, and adds its mass to the total.
func (u *unit) scaleBlock(to, from pointer, factor, total value) {
	mass := u.mul(factor, u.get(from, "Mass"))
	u.set(to, "Mass", mass)
	u.set(to, "Pruned", u.mul(factor, u.get(from, "Pruned")))
	u.addTo(total, mass)
}

func (u *unit) scale() {
	u.begin("scale", "func(scaled, blocks []Block, factors []Vec) (total float64)")
	scaled, block, factors := elements[vecmath.Block](u, "scaled"), elements[vecmath.Block](u, "blocks"), elements[vecmath.Vec](u, "factors")
	total := u.number(0)
	u.repeat(u.length("scaled"), func() {
		u.eachPart(func() { u.scaleBlock(scaled, block, u.load(factors.whole()), total) }, scaled, block, factors)
	}, scaled, block, factors)
	u.result("total", u.fold(faddp, total))
	u.end()
}

func (u *unit) weigh(jump bool) {
	tail := u.beginKernel("weigh", jump, "sources []Source, blocks []Block, outflows []Outflow, y float64", "(total float64)")
	source, block, outflow := elements[vecmath.Source](u, "sources"), elements[vecmath.Block](u, "blocks"), elements[vecmath.Outflow](u, "outflows")
	y, total := u.broadcastArgument("y"), u.number(0)
	u.repeat(u.length("sources"), func() {
		u.eachPart(func() {
			z := u.mul(u.sub(y, u.get(source, "ReturnMean")), u.get(source, "ReturnScale"))
			u.set(outflow, "Z", z)
			u.scaleBlock(outflow, block, u.density(source, tail, z), total)
		}, source, block, outflow)
	}, source, block, outflow)
	u.result("total", u.fold(faddp, total))
	u.end()
}

func (u *unit) density(source pointer, tail *jumpTail, z value) value {
	log2Weight := u.get(source, "Log2Weight")
	exponent := u.fma(u.square(z), u.number(-vecmath.HalfLog2E), log2Weight)
	if tail == nil {
		return u.exp2(exponent, forMass)
	}
	unit := u.get(source, "InverseLoading")
	x := u.mul(u.rawPull(source, z), unit)
	// z² − x² is factored, for the two may agree in every digit.
	difference := u.mul(u.fma(x, u.number(2), unit), unit)
	whole := u.fma(difference, u.number(-vecmath.HalfLog2E), u.add(log2Weight, u.number(vecmath.Log2SqrtTwoPi)))
	return u.tailTimes(tail, exponent, whole, x, unit, forMass)
}

func (u *unit) plan(jump bool) {
	tail := u.beginKernel("plan", jump, "sources []Source, outflows []Outflow, limits *Limits", "(low, high float64)")
	source, outflow := elements[vecmath.Source](u, "sources"), elements[vecmath.Outflow](u, "outflows")
	limits := pointerArgument[vecmath.Limits](u, "limits")
	floor, scale := u.broadcast(limits.field("Floor")), u.broadcast(limits.field("Scale"))
	floorExponent := u.biasedExponent(floor)
	lowest, highest := u.number(math.Inf(1)), u.number(math.Inf(-1))
	u.repeat(u.length("sources"), func() {
		low, high := u.number(math.Inf(1)), u.number(math.Inf(-1))
		u.eachPart(func() {
			mass := u.get(outflow, "Mass")
			live := u.greater(mass, floor)
			u.set(outflow, "Mass", u.keep(live, u.mul(scale, mass)))
			u.set(outflow, "Pruned", u.keep(live, u.mul(scale, u.get(outflow, "Pruned"))))
			u.ifAny(live, func() {
				octaves := u.keep(live, u.sub(u.biasedExponent(mass), floorExponent))
				room := u.fma(octaves, u.number(2*math.Ln2), u.number(2*math.Ln2))
				// A dead lane is given a harmless shape, whatever its z.
				laneLow, laneHigh := u.shape(source, outflow, limits, tail, u.keep(live, u.get(outflow, "Z")), room)
				u.replace(live, low, u.min(low, laneLow))
				u.replace(live, high, u.max(high, laneHigh))
			})
		}, source, outflow)
		u.storeFirst(u.fold(fminp, low), outflow.field("Low"))
		u.storeFirst(u.fold(fmaxp, high), outflow.field("High"))
		u.into(fmin, lowest, lowest, low)
		u.into(fmax, highest, highest, high)
	}, source, outflow)
	u.result("low", u.fold(fminp, lowest))
	u.result("high", u.fold(fmaxp, highest))
	u.end()
}

// shape sets a part's kernels and returns their reach.
func (u *unit) shape(source, outflow, limits pointer, tail *jumpTail, z, room value) (low, high value) {
	centre := u.fma(z, u.get(source, "Gain"), u.get(source, "StateMean"))
	u.set(outflow, "Mean", centre)
	var above, below, rawPull value
	if tail != nil {
		rawPull = u.rawPull(source, z)
		pull := u.mul(rawPull, u.get(source, "InverseLoading"))
		likely := u.max(pull, u.number(0))
		u.set(outflow, "Offset", u.mul(u.square(likely), u.number(-vecmath.HalfLog2E)))
		decay, wider := u.sub(likely, pull), u.fma(u.get(tail.pointer, "ExtraDepth"), u.number(2), room)
		perUnit := u.mul(u.get(source, "Slope"), u.get(source, "InverseLoading"))
		more := u.mul(perUnit, u.div(wider, u.add(u.sqrt(u.fma(decay, decay, wider)), decay)))
		less := u.mul(u.apply(fneg, perUnit), u.min(likely, u.sqrt(room)))
		centre, above, below = u.fma(perUnit, likely, centre), u.max(more, less), u.min(more, less)
	}
	size := u.abs(centre)
	perSize := u.min(u.broadcast(limits.field("Linear")), u.mul(size, u.broadcast(limits.field("Quadratic"))))
	least := u.fma(size, perSize, u.broadcast(limits.field("Constant")))
	variance := u.max(least, u.get(source, "StateVariance"))
	precision, squaredReach := u.div(u.number(1), variance), u.mul(room, variance)
	curvature := u.mul(precision, u.number(-vecmath.HalfLog2E))
	u.set(outflow, "Curvature", curvature)
	if tail == nil {
		reach := u.sqrt(squaredReach)
		return u.sub(centre, reach), u.add(centre, reach)
	}
	loading, slope := u.get(source, "Loading"), u.get(source, "Slope")
	steepness := u.mul(precision, slope)
	unit := u.div(u.number(1), u.sqrt(u.fma(steepness, slope, u.square(loading))))
	x, xSlope := u.mul(rawPull, unit), u.mul(steepness, unit)
	against := u.min(x, u.number(0))
	u.set(outflow, "Unit", unit)
	u.set(outflow, "X", x)
	u.set(outflow, "XSlope", xSlope)
	u.set(outflow, "Centre", centre)
	u.set(outflow, "WholeOffset", u.fma(u.square(against), u.number(vecmath.HalfLog2E), u.number(vecmath.Log2SqrtTwoPi)))
	u.set(outflow, "WholeSlope", u.mul(u.mul(against, u.number(math.Log2E)), xSlope))
	u.set(outflow, "WholeCurvature", u.mul(u.square(u.mul(unit, loading)), curvature))
	return u.sub(centre, u.sqrt(u.fma(below, below, squaredReach))), u.add(centre, u.sqrt(u.fma(above, above, squaredReach)))
}
