package main

import (
	"math"
	"slices"
)

// The kernels leave the floating-point control register as Go sets it, so subnormal
// numbers are not flushed to zero. FMIN and FMAX pass a NaN on, as Go's min and max do.

// A value is a vector register. As a mask, it has every bit set in the lanes that it marks.
type value = *register

// vector emits an instruction whose last operand is a new vector register.
func (u *unit) vector(format string, operands ...any) value {
	r := &register{bank: vector}
	u.emit(format, append(operands, r)...)
	return r
}

// into emits an instruction that overwrites its first operand.
func (u *unit) into(o opcode, operands ...value) {
	single := u.single
	u.lines = append(u.lines, line{registers: operands, text: func() string { return o.encode(single, operands) }})
}

func (u *unit) apply(o opcode, sources ...value) value {
	r := &register{bank: vector}
	u.into(o, append([]value{r}, sources...)...)
	return r
}

func (u *unit) inPrecision(single bool, body func()) {
	before := u.single
	u.single = single
	body()
	u.single = before
}

// assign emits nothing if both are allocated the same register.
func (u *unit) assign(to, from value) {
	u.emit("VMOV V%v.B16, V%v.B16", from, to)
	l := &u.lines[len(u.lines)-1]
	move := l.text
	l.text = func() string {
		if to.number == from.number {
			return ""
		}
		return move()
	}
}

func (u *unit) copyOf(a value) value {
	r := &register{bank: vector}
	u.assign(r, a)
	return r
}

func (u *unit) load(p place) value                  { return u.vector("FMOVQ %d(R%v), F%v", p.offset, p.base) }
func (u *unit) store(a value, p place)              { u.emit("FMOVQ F%v, %d(R%v)", a, p.offset, p.base) }
func (u *unit) storeFirst(a value, p place)         { u.emit("FMOVD F%v, %d(R%v)", a, p.offset, p.base) }
func (u *unit) result(name string, a value)         { u.emit("FMOVD F%v, %s", a, u.slot(name)) }
func (u *unit) get(p pointer, name string) value    { return u.load(p.field(name)) }
func (u *unit) set(p pointer, name string, a value) { u.store(a, p.field(name)) }

func (u *unit) loadParts(vec place) (loaded [parts]value) {
	for i := range loaded {
		loaded[i] = u.load(vec.part(i))
	}
	return loaded
}

// broadcast repeats eight bytes: a float64, or two float32s.
func (u *unit) broadcast(p place) value {
	address := p.base
	if p.offset != 0 {
		address = u.integer("ADD $%d, R%v, R%v", p.offset, p.base)
	}
	return u.vector("VLD1R (R%v), [V%v.D2]", address)
}

func (u *unit) broadcastArgument(name string) value {
	return u.vector("VDUP V%v.D[0], V%v.D2", u.vector("FMOVD %s, F%v", u.slot(name)))
}

// pattern repeats 64 bits.
func (u *unit) pattern(bits uint64) value {
	if bits == 0 {
		return u.vector("VMOVI $0, V%v.B16")
	}
	if !slices.Contains(u.constants, bits) {
		u.constants = append(u.constants, bits)
	}
	return u.load(place{u.table, 0}.part(slices.Index(u.constants, bits)))
}

func (u *unit) number(x float64) value {
	if u.single {
		bits := uint64(math.Float32bits(float32(x)))
		return u.pattern(bits<<32 | bits)
	}
	return u.pattern(math.Float64bits(x))
}

func (u *unit) add(a, b value) value { return u.apply(fadd, a, b) }
func (u *unit) sub(a, b value) value { return u.apply(fsub, a, b) }
func (u *unit) mul(a, b value) value { return u.apply(fmul, a, b) }
func (u *unit) div(a, b value) value { return u.apply(fdiv, a, b) }
func (u *unit) min(a, b value) value { return u.apply(fmin, a, b) }
func (u *unit) max(a, b value) value { return u.apply(fmax, a, b) }
func (u *unit) abs(a value) value    { return u.apply(fabs, a) }
func (u *unit) sqrt(a value) value   { return u.apply(fsqrt, a) }
func (u *unit) square(a value) value { return u.mul(a, a) }

// fma is a b + c.
func (u *unit) fma(a, b, c value) value {
	r := u.copyOf(c)
	u.into(fmla, r, a, b)
	return r
}

func (u *unit) addTo(sum, a value) { u.into(fadd, sum, sum, a) }

// fold combines the two lanes by faddp, fminp or fmaxp.
func (u *unit) fold(pairwise opcode, a value) value { return u.apply(pairwise, a, a) }

// polynomial takes the coefficients' count, and loads the i-th when it is needed.
// It is Horner's rule on the even and the odd terms, which halves the chain of dependence.
func (u *unit) polynomial(x value, count int, coefficient func(i int) value) value {
	square := u.square(x)
	var halves [2]value
	for i := count - 1; i >= 0; i-- {
		if halves[i%2] == nil {
			halves[i%2] = coefficient(i)
		} else {
			halves[i%2] = u.fma(halves[i%2], square, coefficient(i))
		}
	}
	return u.fma(x, halves[1], halves[0])
}

func (u *unit) constantPolynomial(x value, coefficients []float64) value {
	return u.polynomial(x, len(coefficients), func(i int) value { return u.number(coefficients[i]) })
}

// greater marks no NaN, and nonzero marks every one.
func (u *unit) greater(a, b value) value { return u.apply(fcmgt, a, b) }
func (u *unit) nonzero(a value) value    { return u.not(u.apply(fcmeq, a, u.number(0))) }
func (u *unit) not(mask value) value     { return u.apply(mvn, mask) }

// keep is zero in the lanes that the mask does not mark, and drop in those that it does.
func (u *unit) keep(mask, a value) value { return u.vector("VAND V%v.B16, V%v.B16, V%v.B16", mask, a) }
func (u *unit) drop(mask, a value) value { return u.apply(bic, a, mask) }

// replace overwrites the lanes that the mask marks.
func (u *unit) replace(mask, to, from value) {
	u.emit("VBIT V%v.B16, V%v.B16, V%v.B16", mask, from, to)
}

// narrow rounds each float64 to a float32, twice over, as a PairVec has them.
func (u *unit) narrow(a value) value {
	two := u.apply(fcvtn, a)
	return u.vector("VZIP1 V%v.S4, V%v.S4, V%v.S4", two, two)
}

// biasedExponent is the exponent field of a positive float64, as a float64.
func (u *unit) biasedExponent(a value) value {
	return u.apply(scvtf, u.vector("VUSHR $52, V%v.D2, V%v.D2", a))
}
