package main

import (
	"log"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/jumpvol/jumpvol/internal/chebyshev"
	"github.com/jumpvol/jumpvol/internal/vecmath"
)

const vecBytes = 8 * vecmath.Lanes

// A unit emits vector arithmetic for one instruction set. An operation takes
// registers or memory, leaves them as they are, and returns a new register.
type unit struct {
	constants *constants
	// held maps constants to the registers that keep them through a function.
	held   map[uint64]value
	suffix string
	// bytes is the width of a register. A Vec takes two of AVX2's.
	bytes  int
	offset int
	labels int
}

type value = operand.Op

func (u *unit) wide() bool { return u.bytes == vecBytes }

// eachPart emits body once for each register's worth of a Vec.
func (u *unit) eachPart(body func()) {
	for u.offset = 0; u.offset < vecBytes; u.offset += u.bytes {
		body()
	}
	u.offset = 0
}

// vec addresses the current part of a Vec field.
func (u *unit) vec(p pointer, field string) operand.Mem { return p.field(field).Offset(u.offset) }

func (u *unit) fresh() reg.VecVirtual {
	if u.wide() {
		return build.ZMM()
	}
	return build.YMM()
}

func (u *unit) copyOf(a value) reg.VecVirtual {
	r := u.fresh()
	build.VMOVUPD(a, r)
	return r
}

func (u *unit) inRegister(a value) value {
	if operand.IsRegister(a) {
		return a
	}
	return u.copyOf(a)
}

func (u *unit) store(a value, to operand.Mem) { build.VMOVUPD(u.inRegister(a), to) }

func (u *unit) broadcast(scalar value) reg.VecVirtual {
	r := u.fresh()
	build.VBROADCASTSD(scalar, r)
	return r
}

func (u *unit) broadcastArgument(name string) reg.VecVirtual {
	return u.broadcast(address(build.Param(name)))
}

// address locates a floating-point argument or result. avo's own Load and Store
// would use SSE, which stalls for hundreds of cycles amid AVX instructions.
func address(c gotypes.Component) operand.Mem {
	basic, err := c.Resolve()
	if err != nil {
		log.Fatal(err)
	}
	return basic.Addr
}

func (u *unit) pattern(bits uint64) value {
	if held, ok := u.held[bits]; ok {
		return held
	}
	if u.wide() {
		return u.broadcast(u.constants.address(bits))
	}
	return u.constants.address(bits)
}

func (u *unit) number(x float64) value { return u.pattern(math.Float64bits(x)) }

// holdExp2 keeps exp2's constants in registers, of which only AVX-512 has enough.
func (u *unit) holdExp2(p precision) {
	if u.wide() {
		for _, c := range append(chebyshev.Fit(p.exp2Degree, math.Exp2), vecmath.MinExponent) {
			u.held[math.Float64bits(c)] = u.number(c)
		}
	}
}

type instruction = func(...operand.Op)

func (u *unit) binary(op instruction, a, b value) reg.VecVirtual {
	r := u.fresh()
	op(b, u.inRegister(a), r)
	return r
}

func (u *unit) add(a, b value) reg.VecVirtual { return u.binary(build.VADDPD, a, b) }
func (u *unit) sub(a, b value) reg.VecVirtual { return u.binary(build.VSUBPD, a, b) }
func (u *unit) mul(a, b value) reg.VecVirtual { return u.binary(build.VMULPD, a, b) }
func (u *unit) div(a, b value) reg.VecVirtual { return u.binary(build.VDIVPD, a, b) }
func (u *unit) min(a, b value) reg.VecVirtual { return u.binary(build.VMINPD, a, b) }
func (u *unit) max(a, b value) reg.VecVirtual { return u.binary(build.VMAXPD, a, b) }
func (u *unit) square(a value) reg.VecVirtual { a = u.inRegister(a); return u.mul(a, a) }

func (u *unit) abs(a value) reg.VecVirtual {
	return u.binary(build.VANDPD, a, u.pattern(math.MaxInt64))
}

func (u *unit) sqrt(a value) reg.VecVirtual {
	r := u.fresh()
	build.VSQRTPD(a, r)
	return r
}

// fma is a b + c.
func (u *unit) fma(a, b, c value) reg.VecVirtual {
	r := u.copyOf(c)
	build.VFMADD231PD(b, u.inRegister(a), r)
	return r
}

// addScaled adds a times one number in memory to sum, in place. A nil sum is zero.
func (u *unit) addScaled(sum reg.VecVirtual, a value, scalar operand.Mem) reg.VecVirtual {
	switch {
	case sum == nil:
		return u.mul(a, u.broadcast(scalar))
	case u.wide():
		build.VFMADD231PD_BCST(scalar, a, sum)
	default:
		build.VFMADD231PD(u.broadcast(scalar), a, sum)
	}
	return sum
}

// polynomial evaluates coefficients, the constant first, by Horner's rule.
func (u *unit) polynomial(x value, coefficients []value) reg.VecVirtual {
	r := u.copyOf(coefficients[len(coefficients)-1])
	for i := len(coefficients) - 2; i >= 0; i-- {
		build.VFMADD213PD(coefficients[i], x, r)
	}
	return r
}

// A mask marks the lanes in which a comparison held.
type mask struct{ value }

const (
	predicateGreater = 0x1e
	predicateNotLess = 0x15 // True for NaN, so that exp2 passes one on.
)

func (u *unit) compare(predicate uint8, a, b value) mask {
	var m value = u.fresh()
	if u.wide() {
		m = build.K()
	}
	build.VCMPPD(operand.U8(predicate), b, u.inRegister(a), m)
	return mask{m}
}

func (u *unit) greater(a, b value) mask { return u.compare(predicateGreater, a, b) }

// keep is a where the mask holds and zero elsewhere.
func (u *unit) keep(m mask, a value) reg.VecVirtual {
	r := u.fresh()
	if u.wide() {
		build.VMOVUPD_Z(a, m.value, r)
	} else {
		build.VANDPD(a, m.value, r)
	}
	return r
}

// choose is a where the mask holds and b elsewhere.
func (u *unit) choose(m mask, a, b value) reg.VecVirtual {
	r := u.fresh()
	if u.wide() {
		build.VBLENDMPD(a, u.inRegister(b), m.value, r)
	} else {
		build.VBLENDVPD(m.value, a, u.inRegister(b), r)
	}
	return r
}

func (u *unit) jumpIfNone(m mask, label string) {
	if u.wide() {
		build.KORTESTB(m.value, m.value)
	} else {
		build.VTESTPD(m.value, m.value)
	}
	build.JZ(operand.LabelRef(label))
}

// A precision picks the polynomials for 2^x on [0, 1) and for the tail.
type precision struct {
	exp2Degree, tailDegree int
	tailField              string
}

var (
	forMass   = precision{8, vecmath.MassTailDegree, "MassPolynomial"}   // 2^x is good to 1e-12.
	forShares = precision{5, vecmath.ShareTailDegree, "SharePolynomial"} // 2^x is good to 1e-7.
)

// twoTo52 is the float64 whose last bits hold a small integer added to it.
const twoTo52 = 1 << 52

// exp2 is 2^x, and zero below vecmath.MinExponent.
func (u *unit) exp2(x value, p precision) reg.VecVirtual {
	var coefficients []value
	for _, c := range chebyshev.Fit(p.exp2Degree, math.Exp2) {
		coefficients = append(coefficients, u.number(c))
	}
	const roundDown = 9
	inRange, r := u.compare(predicateNotLess, x, u.number(vecmath.MinExponent)), u.fresh()
	if u.wide() {
		// A subnormal power is slow even in a lane that is masked off.
		fraction := u.fresh()
		x = u.max(u.number(vecmath.MinExponent), x)
		build.VREDUCEPD(operand.U8(roundDown), x, fraction)
		build.VSCALEFPD_Z(x, u.polynomial(fraction, coefficients), inRange.value, r)
		return r
	}
	build.VROUNDPD(operand.U8(roundDown), x, r)
	power := u.add(r, u.number(twoTo52+1023))
	build.VPSLLQ(operand.U8(52), power, power)
	return u.mul(u.polynomial(u.sub(x, r), coefficients), u.keep(inRange, power))
}

// biasedExponent is 2^52 + 1023 + floor(log2 x), for positive x.
func (u *unit) biasedExponent(x value) reg.VecVirtual {
	r := u.fresh()
	build.VPSRLQ(operand.U8(52), u.inRegister(x), r)
	return u.binary(build.VORPD, r, u.number(twoTo52))
}

// fold combines all lanes of a by op, into the first lane of the result.
func (u *unit) fold(op instruction, a reg.VecVirtual) reg.Register {
	four := a.AsY()
	if u.wide() {
		upper := build.YMM()
		build.VEXTRACTF64X4(operand.U8(1), a, upper)
		op(four, upper, upper)
		four = upper
	}
	two, one := build.XMM(), build.XMM()
	if u.wide() {
		build.VEXTRACTF64X2(operand.U8(1), four, two)
	} else {
		build.VEXTRACTF128(operand.U8(1), four, two)
	}
	op(four.(reg.Vec).AsX(), two, two)
	build.VPERMILPD(operand.U8(1), two, one)
	op(two, one, one)
	return one
}
