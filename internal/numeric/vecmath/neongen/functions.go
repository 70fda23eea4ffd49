package main

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/chebyshev"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// A precision picks the polynomials for 2^x on [0, 1) and for the tail. They are asmgen's.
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

// exp2 is 2^x, and zero below the least exponent. A NaN stays one.
func (u *unit) exp2(x value, p precision) value {
	// These are the float64 and float32 whose last bits hold a small integer added to them.
	const twoTo52, twoTo23 = 1 << 52, 1 << 23
	whole := u.apply(frintm, x)
	var power value
	if u.single {
		power = u.vector("VSHL $23, V%v.S4, V%v.S4", u.add(whole, u.number(twoTo23+127)))
	} else {
		power = u.vector("VSHL $52, V%v.D2, V%v.D2", u.add(whole, u.number(twoTo52+1023)))
	}
	mantissa := u.constantPolynomial(u.sub(x, whole), chebyshev.Fit(p.exp2Degree, math.Exp2))
	return u.drop(u.greater(u.number(p.leastExponent), x), u.mul(mantissa, power))
}

// A jumpTail is a kernel's *Tail argument.
type jumpTail struct {
	pointer
	// further counts the jumps after the first.
	further *register
}

// beginKernel opens a kernel, or its version with a state jump, whose last
// argument is the tail. Without a jump it returns nil.
func (u *unit) beginKernel(name string, jump bool, arguments, results string) *jumpTail {
	if !jump {
		u.begin(name, "func("+arguments+")"+results)
		return nil
	}
	u.begin(name+"Jump", "func("+arguments+", tail *Tail)"+results)
	tail := pointerArgument[vecmath.Tail](u, "tail")
	return &jumpTail{tail, u.integer("SUB $1, R%v, R%v", u.loadInteger(tail.field("Jumps")))}
}

// tailTimes is 2^exponent Tail(x, unit), given the exponent of its term for a positive x.
func (u *unit) tailTimes(tail *jumpTail, exponent, wholeExponent, x, unit value, p precision) value {
	prefix := ""
	if u.single {
		prefix = "Pair"
	}
	moment, previous := u.copyOf(unit), u.number(0)
	reciprocal := pointerTo[float64](u, tail.field(prefix+"Reciprocals"))
	u.repeat(tail.further, func() {
		next := u.fma(previous, unit, u.mul(x, moment))
		u.assign(previous, moment)
		u.into(fmul, moment, next, u.mul(u.broadcast(reciprocal.whole()), unit))
	}, reciprocal)
	result := u.mul(u.exp2(wholeExponent, p), moment)

	// Most of a long tail lies where the mirrored term is too small to count.
	u.ifAny(u.not(u.greater(x, u.number(p.mirrorReach))), func() {
		knee := u.get(tail.pointer, prefix+"Knee")
		t := u.div(knee, u.add(u.abs(x), knee))
		log2Factor := u.polynomial(t, p.tailDegree+1, func(i int) value { return u.load(tail.field(p.tailField).plus(i * vecBytes)) })
		ratio := u.mul(t, unit)
		mirrored := u.mul(u.exp2(u.add(log2Factor, exponent), p), ratio)
		u.repeat(tail.further, func() { u.into(fmul, mirrored, mirrored, ratio) })
		u.into(fmla, result, mirrored, u.get(tail.pointer, prefix+"Sign"))
		u.replace(u.not(u.greater(x, u.number(0))), result, mirrored)
	})
	return result
}

// mapValues emits a kernel that replaces each number by a function of it.
func (u *unit) mapValues(name string, f func(x value) value) {
	u.begin(name, "func(values []Vec)")
	values := elements[vecmath.Vec](u, "values")
	u.repeat(u.length("values"), func() {
		u.eachPart(func() { u.store(f(u.load(values.whole())), values.whole()) }, values)
	}, values)
	u.end()
}

func (u *unit) powers() {
	u.mapValues("exp2", func(x value) value { return u.exp2(x, forMass) })
}

func (u *unit) logarithms() {
	const mantissaBits = 1<<52 - 1
	u.mapValues("log2", func(x value) value {
		mantissa := u.number(1)
		u.replace(u.pattern(mantissaBits), mantissa, x)
		t := u.sub(mantissa, u.number(1))
		log := u.fma(t, u.constantPolynomial(t, vecmath.Log2Polynomial()), u.sub(u.biasedExponent(x), u.number(1023)))
		// The fields of a NaN would give a finite number.
		u.replace(u.not(u.apply(fcmeq, x, x)), log, x)
		return log
	})
}
