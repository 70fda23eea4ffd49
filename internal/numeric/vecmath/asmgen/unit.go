package main

import (
	"log"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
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
	// single says that arithmetic is on float32s, two to a lane.
	single bool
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

// inSingle emits body in single precision.
func (u *unit) inSingle(body func()) {
	u.single = true
	body()
	u.single = false
}

// pick returns the form of an instruction for the current precision.
func pick[F any](u *unit, double, single F) F {
	if u.single {
		return single
	}
	return double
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

func (u *unit) bits(x float64) uint64 {
	if u.single {
		return uint64(math.Float32bits(float32(x))) * (1<<32 + 1)
	}
	return math.Float64bits(x)
}

func (u *unit) number(x float64) value { return u.pattern(u.bits(x)) }

type instruction = func(...operand.Op)

func (u *unit) binary(op instruction, a, b value) reg.VecVirtual {
	r := u.fresh()
	op(b, u.inRegister(a), r)
	return r
}

func (u *unit) add(a, b value) reg.VecVirtual {
	return u.binary(pick(u, build.VADDPD, build.VADDPS), a, b)
}
func (u *unit) sub(a, b value) reg.VecVirtual {
	return u.binary(pick(u, build.VSUBPD, build.VSUBPS), a, b)
}
func (u *unit) mul(a, b value) reg.VecVirtual {
	return u.binary(pick(u, build.VMULPD, build.VMULPS), a, b)
}
func (u *unit) div(a, b value) reg.VecVirtual {
	return u.binary(pick(u, build.VDIVPD, build.VDIVPS), a, b)
}
func (u *unit) min(a, b value) reg.VecVirtual {
	return u.binary(pick(u, build.VMINPD, build.VMINPS), a, b)
}
func (u *unit) max(a, b value) reg.VecVirtual {
	return u.binary(pick(u, build.VMAXPD, build.VMAXPS), a, b)
}
func (u *unit) square(a value) reg.VecVirtual { a = u.inRegister(a); return u.mul(a, a) }

func (u *unit) abs(a value) reg.VecVirtual {
	return u.binary(build.VANDPD, a, u.pattern(^u.bits(math.Copysign(0, -1))))
}

func (u *unit) unary(op instruction, a value) reg.VecVirtual {
	r := u.fresh()
	op(a, r)
	return r
}

func (u *unit) sqrt(a value) reg.VecVirtual { return u.unary(build.VSQRTPD, a) }

// The divider takes 16 cycles or more for a register of AVX-512, which has quick
// estimates instead. roughSqrt and roughDiv are good to 1e-4, for positive numbers.
func (u *unit) roughSqrt(a value) reg.VecVirtual {
	if !u.wide() {
		return u.sqrt(a)
	}
	return u.mul(u.unary(build.VRSQRT14PD, a), a)
}

func (u *unit) roughDiv(a, b value) reg.VecVirtual {
	if !u.wide() {
		return u.div(a, b)
	}
	return u.mul(u.unary(build.VRCP14PD, b), a)
}

// inverseSqrt refines the estimate r by the series r (1 + e/2 + 3e²/8), with e = 1 − a r², to 1e-12.
func (u *unit) inverseSqrt(a value) reg.VecVirtual {
	if !u.wide() {
		return u.div(u.number(1), u.sqrt(a))
	}
	r := u.unary(build.VRSQRT14PD, a)
	minusE := u.fma(u.mul(a, r), r, u.number(-1))
	return u.fma(u.mul(r, minusE), u.fma(minusE, u.number(3.0/8), u.number(-0.5)), r)
}

// fma is a b + c.
func (u *unit) fma(a, b, c value) reg.VecVirtual {
	r := u.copyOf(c)
	pick(u, build.VFMADD231PD, build.VFMADD231PS)(b, u.inRegister(a), r)
	return r
}

// addProduct adds a b to sum, in place. A nil sum is zero.
func (u *unit) addProduct(sum reg.VecVirtual, a, b value) reg.VecVirtual {
	if sum == nil {
		return u.mul(a, b)
	}
	build.VFMADD231PD(b, a, sum)
	return sum
}

// polynomial evaluates coefficients, the constant first, by Horner's rule. A long
// one is split into its even and odd terms, which halves the wait for the result.
func (u *unit) polynomial(x value, coefficients []value) reg.VecVirtual {
	if len(coefficients) < 8 {
		return u.horner(x, coefficients)
	}
	var terms [2][]value
	for i, c := range coefficients {
		terms[i%2] = append(terms[i%2], c)
	}
	square := u.square(x)
	return u.fma(x, u.horner(square, terms[1]), u.horner(square, terms[0]))
}

func (u *unit) horner(x value, coefficients []value) reg.VecVirtual {
	r := u.copyOf(coefficients[len(coefficients)-1])
	for i := len(coefficients) - 2; i >= 0; i-- {
		pick(u, build.VFMADD213PD, build.VFMADD213PS)(coefficients[i], x, r)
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
	pick(u, build.VCMPPD, build.VCMPPS)(operand.U8(predicate), b, u.inRegister(a), m)
	return mask{m}
}

func (u *unit) greater(a, b value) mask { return u.compare(predicateGreater, a, b) }

// keep is a where the mask holds and zero elsewhere.
func (u *unit) keep(m mask, a value) reg.VecVirtual {
	r := u.fresh()
	if u.wide() {
		pick(u, build.VMOVUPD_Z, build.VMOVUPS_Z)(a, m.value, r)
	} else {
		build.VANDPD(a, m.value, r)
	}
	return r
}

// choose is a where the mask holds and b elsewhere.
func (u *unit) choose(m mask, a, b value) reg.VecVirtual {
	r := u.fresh()
	if u.wide() {
		pick(u, build.VBLENDMPD, build.VBLENDMPS)(a, u.inRegister(b), m.value, r)
	} else {
		pick(u, build.VBLENDVPD, build.VBLENDVPS)(m.value, a, u.inRegister(b), r)
	}
	return r
}

func (u *unit) jumpIfNone(m mask, label string) {
	if u.wide() {
		pick(u, build.KORTESTB, build.KORTESTW)(m.value, m.value)
	} else {
		pick(u, build.VTESTPD, build.VTESTPS)(m.value, m.value)
	}
	build.JZ(operand.LabelRef(label))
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
