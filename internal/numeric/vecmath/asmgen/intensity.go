package main

import (
	"math"
	"reflect"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// The kernels follow their twins in vecmath's intensity.go.

// forRows gives 2^x to the last digit of a float32, for it enters the likelihood directly.
var forRows = precision{exp2Degree: 6, leastExponent: vecmath.MinPairExponent}

// evenIndices is the permutation 0, 2, 4 and so on.
func (u *unit) evenIndices() reg.VecVirtual {
	r := u.fresh()
	build.VXORPD(r, r, r)
	build.VPMOVZXBD(u.constants.address(0x0e0c0a0806040200), r.AsY())
	return r
}

// widen undoes narrow.
func (u *unit) widen(a, even value) reg.VecVirtual {
	packed, r := u.fresh(), u.fresh()
	build.VPERMPS(a, even, packed)
	if u.wide() {
		build.VCVTPS2PD(packed.AsY(), r)
	} else {
		build.VCVTPS2PD(packed.AsX(), r)
	}
	return r
}

// addWithinPairs gives both numbers of each pair their sum.
func (u *unit) addWithinPairs(a value) reg.VecVirtual {
	other := u.fresh()
	build.VPERMILPS(operand.U8(0b10_11_00_01), a, other)
	return u.add(a, other)
}

// eachRow emits a loop over a patch's rows. It gives body the row's numbers from the
// tilt, and the current part of the row in any patch.
func (u *unit) eachRow(tilt pointer, body func(number func(field string) value, strip func(patch operand.Mem) operand.Mem)) {
	// The offset counts a pair of float32s, of which a strip has eight.
	offset, top := counter(0), u.label("row")
	build.Label(top)
	u.eachPart(func() {
		body(func(field string) value { return u.broadcast(tilt.field(field).Idx(offset, 1)) },
			func(patch operand.Mem) operand.Mem { return patch.Offset(u.offset).Idx(offset, 8) })
	})
	build.ADDQ(operand.U8(8), offset)
	build.CMPQ(offset, operand.U8(vecBytes))
	build.JL(operand.LabelRef(top))
}

func (u *unit) tilt() {
	u.begin("tilt", "func(tilts, sources, calm []byte, probes, day *byte)")
	tilt, source, calm := elements[vecmath.Tilt]("tilts"), elements[vecmath.Source]("sources"), elements[vecmath.Source]("calm")
	day, given, doubling := single[vecmath.TiltDay]("day"), single[vecmath.Probes]("probes"), u.doublingIndices()
	var probes [3]pointer
	for k := range probes {
		const sliceBytes = 24
		probes[k] = pointerAt[vecmath.Outflow](given.whole().Offset(k * sliceBytes))
	}
	today := func(field string) value { return u.broadcast(day.field(field)) }
	flushingToZero(func() {
		u.repeat(length("tilts"), func() {
			u.eachPart(func() {
				scale := u.copyOf(u.vec(source, "ReturnScale"))
				z := u.mul(u.sub(today("Return"), u.vec(source, "ReturnMean")), scale)
				factor, exponent := u.copyOf(u.number(1)), u.fma(u.square(z), u.number(-vecmath.HalfLog2E), u.vec(source, "Log2Weight"))
				pull, stiffness, response := u.copyOf(z), u.copyOf(u.number(1)), u.copyOf(u.vec(source, "Gain"))
				u.store(z, u.vec(tilt, "Z"))

				normal := u.label("normal")
				build.CMPQ(day.field("Jumps"), operand.U8(0))
				build.JE(operand.LabelRef(normal))
				build.VMOVUPD(u.vec(probes[0], "Mass"), factor)
				build.VXORPD(exponent, exponent, exponent)
				n, loading := today("Jumps"), u.vec(source, "Loading")
				ratio := u.keep(u.greater(factor, u.number(vecmath.LeastProbe)), u.div(n, factor))
				mean := u.mul(ratio, u.vec(probes[1], "Mass"))
				square := u.mul(u.mul(ratio, u.add(n, u.number(1))), u.vec(probes[2], "Mass"))
				loaded := u.mul(u.max(u.sub(square, u.square(mean)), u.number(0)), loading)
				build.VFNMADD231PD(loading, mean, pull)
				build.VFNMADD231PD(loading, loaded, stiffness)
				build.VMAXPD(u.number(0), stiffness, stiffness)
				build.VFMADD231PD(u.vec(source, "Slope"), loaded, response)
				build.Label(normal)

				free := u.roughDiv(u.mul(pull, u.number(-1)), u.max(stiffness, u.number(vecmath.LeastSingle)))
				peak := u.min(u.max(free, u.mul(scale, today("Least"))), u.mul(scale, today("Most")))
				offset := u.mul(u.mul(peak, u.number(math.Log2E)), u.fma(u.mul(peak, u.number(0.5)), stiffness, pull))
				put := func(field string, number value) { u.store(u.narrow(number, doubling), u.vec(tilt, field)) }
				put("Scale", scale)
				put("Offset", offset)
				put("Pull", pull)
				put("Stiffness", stiffness)
				put("Exposure", u.div(u.mul(scale, today("Correlation")), u.vec(calm, "ReturnScale")))
				u.store(response, u.vec(tilt, "Response"))
				power := u.exp2(u.min(u.sub(u.add(exponent, today("Log2Scale")), offset), u.number(vecmath.MaxTiltExponent)), forMass)
				u.store(u.mul(factor, power), u.vec(tilt, "Factor"))
				zero := u.inRegister(u.number(0))
				for _, field := range rowSums {
					u.store(zero, u.vec(tilt, field))
				}
			})
		}, tilt, source, calm, probes[0], probes[1], probes[2])
	})
	u.end()
}

// pointerAt loads a pointer from memory.
func pointerAt[T any](place operand.Mem) pointer {
	p := pointer{build.GP64(), reflect.TypeFor[T]()}
	build.MOVQ(place, p.register)
	return p
}

var rowSums = []string{"Total", "Size", "First", "Second"}

func (u *unit) load() {
	u.begin("load", "func(tilts, joint, masses []byte, shifts, weights, scratch *byte)")
	tilt, joint, masses := elements[vecmath.Tilt]("tilts"), elements[vecmath.Patch]("joint"), elements[vecmath.Patch]("masses")
	shifts, weights, sums := single[vecmath.Strip]("shifts"), single[vecmath.Strip]("weights"), single[vecmath.RowSums]("scratch")
	u.inSingle(func() {
		u.holdExp2(forRows)
		flushingToZero(func() {
			u.repeat(length("tilts"), func() {
				u.eachRow(tilt, func(number func(string) value, strip func(operand.Mem) operand.Mem) {
					shift := u.mul(number("Scale"), shifts.whole().Offset(u.offset))
					fall := u.mul(shift, u.fma(u.mul(shift, u.number(0.5)), number("Stiffness"), number("Pull")))
					exponent := u.min(u.fma(fall, u.number(-math.Log2E), number("Offset")), u.number(1))
					w := u.mul(u.mul(strip(joint.whole()), weights.whole().Offset(u.offset)), u.exp2(exponent, forRows))
					u.store(w, strip(masses.whole()))
					size := u.abs(w)
					first := u.mul(size, shift)
					for i, term := range []value{w, size, first, u.mul(first, shift)} {
						u.store(term, strip(sums.field(rowSums[i])))
					}
				})
				u.eachPart(func() {
					for _, field := range rowSums {
						var rows []operand.Mem
						for row := u.offset / 8; row < vecmath.Lanes; row++ {
							rows = append(rows, sums.field(field).Offset(row*vecBytes))
						}
						u.store(u.add(u.addWithinPairs(u.sumLanes(rows, vecBytes, nil)), u.vec(tilt, field)), u.vec(tilt, field))
					}
				})
			}, tilt, joint, masses)
		})
	})
	u.end()
}

func (u *unit) settle() {
	u.begin("settle", "func(tilts, sources, widened, blocks, outflows []byte, totals *byte)")
	tilt, source, widened := elements[vecmath.Tilt]("tilts"), elements[vecmath.Source]("sources"), elements[vecmath.Source]("widened")
	block, outflow, totals := elements[vecmath.Block]("blocks"), elements[vecmath.Outflow]("outflows"), single[vecmath.Totals]("totals")
	doubling, even := u.doublingIndices(), u.evenIndices()
	get := func(field string) value { return u.widen(u.vec(tilt, field), even) }
	put := func(field string, number value) { u.store(u.narrow(number, doubling), u.vec(tilt, field)) }
	addTo := func(field string, term value) { u.store(u.add(term, u.vec(totals, field)), u.vec(totals, field)) }
	flushingToZero(func() {
		u.repeat(length("tilts"), func() {
			u.eachPart(func() {
				size := get("Size")
				norm := u.div(u.number(1), u.max(size, u.number(vecmath.LeastSingle)))
				centre, square := u.mul(get("First"), norm), u.mul(get("Second"), norm)
				spread := u.max(u.sub(square, u.square(centre)), u.number(0))
				put("Centre", centre)
				put("Spread", spread)
				put("Norm", norm)
				unit := u.mul(u.vec(tilt, "Factor"), u.vec(block, "Mass"))
				mass := u.mul(size, unit)
				u.store(unit, u.vec(tilt, "Mass"))
				u.store(mass, u.vec(outflow, "Mass"))
				u.store(u.mul(u.mul(size, u.vec(tilt, "Factor")), u.vec(block, "Pruned")), u.vec(outflow, "Pruned"))
				u.store(u.add(centre, u.vec(tilt, "Z")), u.vec(outflow, "Z"))
				u.store(u.fma(u.square(u.vec(tilt, "Response")), spread, u.vec(source, "StateVariance")), u.vec(widened, "StateVariance"))

				squared := u.mul(u.sub(u.number(1), get("Stiffness")), square)
				cubed := u.mul(squared, u.roughSqrt(u.max(squared, u.number(vecmath.LeastSingle))))
				wrong := u.mul(mass, u.min(u.mul(cubed, u.number(1.0/3)), u.number(1)))
				u.store(wrong, u.vec(tilt, "Error"))

				addTo("Signed", u.mul(get("Total"), unit))
				addTo("Absolute", mass)
				addTo("Shift", u.roughDiv(u.mul(mass, centre), u.vec(source, "ReturnScale")))
				u.store(u.max(wrong, u.vec(totals, "Error")), u.vec(totals, "Error"))
			})
		}, tilt, source, widened, block, outflow)
	})
	u.end()
}
