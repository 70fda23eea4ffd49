package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// The kernels follow their twins in vecmath's pairs.go. A PairVec has two
// float32s wherever a Vec has one float64, so the two share their addressing.

// narrow rounds each float64 to a float32, twice over.
func (u *unit) narrow(a, doubling value) reg.VecVirtual {
	r := u.fresh()
	// The conversion fills only half, and the allocator must see the rest defined.
	build.VXORPD(r, r, r)
	if u.wide() {
		build.VCVTPD2PS(a, r.AsY())
	} else {
		build.VCVTPD2PSY(a, r.AsX())
	}
	build.VPERMPS(r, doubling, r)
	return r
}

// doublingIndices is the permutation 0, 0, 1, 1, 2, 2 and so on.
func (u *unit) doublingIndices() reg.VecVirtual {
	r := u.fresh()
	if u.wide() {
		low, high := build.XMM(), build.XMM()
		build.VMOVQ(u.constants.address(0x0303020201010000), low)
		build.VMOVQ(u.constants.address(0x0707060605050404), high)
		build.VPUNPCKLQDQ(high, low, low)
		build.VPMOVZXBD(low, r)
	} else {
		build.VPMOVZXBD(u.constants.address(0x0303020201010000), r)
	}
	return r
}

// eachLiveParcel emits body for the parts of each parcel that have mass. It
// gives it the parcel's scaled mass and doubt, and a loop over its pairs.
func (u *unit) eachLiveParcel(body func(parcel, scaled pointer, eachPair func(func(pair pointer, share operand.Mem)))) {
	parcel, rows := elements[vecmath.Parcel]("parcels"), elements[vecmath.PairCell]("rows")
	u.repeat(length("parcels"), func() {
		count, next := build.GP64(), u.label("next")
		build.MOVQ(parcel.field("Pairs"), count)
		build.TESTQ(count, count)
		build.JZ(operand.LabelRef(next))
		eachPair := func(body func(pointer, operand.Mem)) {
			pair, place, left := elements[vecmath.Pair]("pairs"), build.GP64(), build.GP64()
			build.IMUL3Q(operand.U32(pair.target.Size()), parcel.field("FirstPair"), place)
			build.ADDQ(place, pair.register)
			share := pointerTo[vecmath.PairVec](rows.whole().Offset(int(rows.target.Size())))
			build.MOVQ(count, left)
			u.repeat(left, func() { body(pair, share.whole().Offset(u.offset)) }, pair, share)
		}
		u.eachPart(func() {
			dead := u.label("dead")
			if !u.wide() {
				u.jumpIfNone(u.greater(u.vec(parcel, "Mass"), u.number(0)), dead)
			}
			body(parcel, rows, eachPair)
			build.Label(dead)
		})
		rows.advance(1)
		build.ADDQ(vecsToBytes(count), rows.register)
		build.Label(next)
	}, parcel)
}

// flushingToZero emits body with results below the normal range taken as zero.
// A subnormal result would cost over a hundred cycles.
func flushingToZero(body func()) {
	const flushToZero, exceptionFlags = 1 << 15, 0x3f
	usual, flushing, bits := build.AllocLocal(8), build.AllocLocal(8), build.GP32()
	build.VSTMXCSR(usual)
	build.MOVL(usual, bits)
	build.ORL(operand.U32(flushToZero), bits)
	build.MOVL(bits, flushing)
	build.VLDMXCSR(flushing)
	body()
	// The exception flags stay raised, because raising one anew is slow too.
	build.VSTMXCSR(flushing)
	build.ANDL(operand.U32(exceptionFlags), flushing)
	build.MOVL(flushing, bits)
	build.ORL(bits, usual)
	build.VLDMXCSR(usual)
}

// spreadPairs finds every parcel's shares before it adds any, so that the
// additions need not wait for the sum that normalises them.
func (u *unit) spreadPairs(jump bool) {
	tail := u.beginKernel("spreadPairs", jump, "parcels, pairs, rows, cells []byte, shape *byte", "")
	flushingToZero(func() {
		u.sharePairs(tail)
		u.depositPairs()
	})
	u.end()
}

func (u *unit) sharePairs(tail pointer) {
	shape, doubling := single[vecmath.Shape[vecmath.PairVec]]("shape"), u.doublingIndices()
	u.inSingle(func() { u.holdExp2(forPairs) })
	u.eachLiveParcel(func(parcel, scaled pointer, eachPair func(func(pointer, operand.Mem))) {
		field := u.holdShape(tail.register != nil, shape, func(name string) value { return u.narrow(u.vec(parcel, name), doubling) })
		u.inSingle(func() {
			sum := u.copyOf(u.number(0))
			eachPair(func(pair pointer, slot operand.Mem) {
				share := u.share(field, u.broadcast(pair.field("State")), u.broadcast(pair.field("Log2Weight")), tail, forPairs)
				u.store(share, slot)
				build.VADDPS(share, sum, sum)
			})
			other := u.fresh()
			build.VPERMILPS(operand.U8(0b10_11_00_01), sum, other)
			scale := u.div(u.number(vecmath.PairScale), u.max(u.add(sum, other), u.number(vecmath.TinyPairSum)))
			for _, name := range []string{"Mass", "Doubt"} {
				u.store(u.mul(scale, u.narrow(u.vec(parcel, name), doubling)), u.vec(scaled, name))
			}
		})
	})
}

func (u *unit) depositPairs() {
	cells := elements[vecmath.PairCell]("cells")
	u.eachLiveParcel(func(_, scaled pointer, eachPair func(func(pointer, operand.Mem))) {
		mass, doubt := u.copyOf(u.vec(scaled, "Mass")), u.copyOf(u.vec(scaled, "Doubt"))
		u.inSingle(func() {
			eachPair(func(pair pointer, slot operand.Mem) { u.deposit(cells, pair, slot, mass, doubt) })
		})
	})
}

func (u *unit) collectPairs() {
	u.collectBy("collectPairs", func(cell pointer, zero value, put func(mass, doubt value)) {
		var rows []operand.Mem
		for _, field := range []string{"Mass", "Doubt"} {
			rows = append(rows, cell.column(field, vecmath.BlockPairs)...)
		}
		var mass, doubt reg.VecVirtual
		u.inSingle(func() {
			if mass = u.sumLanes(rows, zero); u.wide() {
				doubt = build.YMM()
				build.VEXTRACTF64X4(operand.U8(1), mass, doubt)
			} else {
				doubt = u.sumLanes(rows[vecmath.BlockPairs:], zero)
			}
		})
		widen := func(eight reg.VecVirtual) value {
			r := u.fresh()
			switch {
			case u.wide():
				build.VCVTPS2PD(eight.AsY(), r)
			case u.offset == 0:
				build.VCVTPS2PD(eight.AsX(), r)
			default:
				upper := build.XMM()
				build.VEXTRACTF128(operand.U8(1), eight, upper)
				build.VCVTPS2PD(upper, r)
			}
			return u.mul(r, u.number(1.0/vecmath.PairScale))
		}
		u.eachPart(func() { put(widen(mass), widen(doubt)) })
		cell.advance(vecmath.BlockPairs)
	})
}
