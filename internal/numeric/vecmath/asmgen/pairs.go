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

// loops emit a body for each of some parts of a Vec, and for each of an outflow's pairs.
type loops struct {
	eachPart func(body func())
	// eachPair gives its body the pair and the place of its shares.
	eachPair func(body func(pair, shares pointer))
}

// eachLiveOutflow emits body for each outflow that has mass, and gives it the outflow's scaled mass and pruned
// mass. With a jump, whose shares are dear, it emits one for each part, which is skipped if that has no mass.
func (u *unit) eachLiveOutflow(jump bool, body func(outflow, scaled pointer, l loops)) {
	outflow, rows := elements[vecmath.Outflow]("outflows"), elements[vecmath.PairCell]("rows")
	u.repeat(length("outflows"), func() {
		count, next := build.GP64(), u.label("next")
		build.MOVQ(outflow.field("Pairs"), count)
		build.TESTQ(count, count)
		build.JZ(operand.LabelRef(next))
		eachPair := func(body func(pair, shares pointer)) {
			pair, place, left := elements[vecmath.Pair]("pairs"), build.GP64(), build.GP64()
			build.IMUL3Q(operand.U32(pair.target.Size()), outflow.field("FirstPair"), place)
			build.ADDQ(place, pair.register)
			shares := pointerTo[vecmath.PairVec](rows.whole().Offset(int(rows.target.Size())))
			build.MOVQ(count, left)
			u.repeat(left, func() { body(pair, shares) }, pair, shares)
		}
		if jump && !u.wide() {
			u.eachPart(func() {
				dead := u.label("dead")
				u.jumpIfNone(u.greater(u.vec(outflow, "Mass"), u.number(0)), dead)
				body(outflow, rows, loops{func(ofPart func()) { ofPart() }, eachPair})
				build.Label(dead)
			})
		} else {
			body(outflow, rows, loops{u.eachPart, eachPair})
		}
		rows.advance(1)
		build.ADDQ(vecsToBytes(count), rows.register)
		build.Label(next)
	}, outflow)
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

// spreadPairs finds every outflow's shares before it adds any, so that the
// additions need not wait for the sum that normalises them.
func (u *unit) spreadPairs(jump bool) {
	tail := u.beginKernel("spreadPairs", jump, "outflows, pairs, rows, cells []byte, shape *byte", "")
	flushingToZero(func() {
		u.sharePairs(tail)
		u.depositPairs(jump)
	})
	u.end()
}

func (u *unit) sharePairs(tail pointer) {
	shape, doubling := single[vecmath.Shape[vecmath.PairVec]]("shape"), u.doublingIndices()
	u.inSingle(func() { u.holdExp2(forPairs) })
	jump := tail.register != nil
	u.eachLiveOutflow(jump, func(outflow, scaled pointer, l loops) {
		// These are indexed by the part's offset.
		fields, sums := map[int]func(string) value{}, map[int]reg.VecVirtual{}
		l.eachPart(func() {
			fields[u.offset] = u.holdShape(jump, shape, func(name string) value { return u.narrow(u.vec(outflow, name), doubling) })
			sums[u.offset] = u.copyOf(u.number(0))
		})
		u.inSingle(func() {
			l.eachPair(func(pair, shares pointer) {
				state, log2Weight := u.broadcast(pair.field("State")), u.broadcast(pair.field("Log2Weight"))
				l.eachPart(func() {
					share := u.share(fields[u.offset], state, log2Weight, tail, forPairs)
					u.store(share, shares.whole().Offset(u.offset))
					build.VADDPS(share, sums[u.offset], sums[u.offset])
				})
			})
			l.eachPart(func() {
				scale := u.div(u.number(vecmath.PairScale), u.max(u.addWithinPairs(sums[u.offset]), u.number(vecmath.TinyPairSum)))
				for _, name := range []string{"Mass", "Pruned"} {
					u.store(u.mul(scale, u.narrow(u.vec(outflow, name), doubling)), u.vec(scaled, name))
				}
			})
		})
	})
}

func (u *unit) depositPairs(jump bool) {
	cells := elements[vecmath.PairCell]("cells")
	u.eachLiveOutflow(jump, func(_, scaled pointer, l loops) {
		mass, pruned := map[int]value{}, map[int]value{}
		l.eachPart(func() {
			mass[u.offset], pruned[u.offset] = u.copyOf(u.vec(scaled, "Mass")), u.copyOf(u.vec(scaled, "Pruned"))
		})
		u.inSingle(func() {
			l.eachPair(func(pair, shares pointer) {
				cell := cellOf(cells, pair)
				l.eachPart(func() { u.deposit(cell, shares.whole().Offset(u.offset), mass[u.offset], pruned[u.offset]) })
			})
		})
	})
}

// collectPairs reads and clears so many bytes of each PairVec.
func (u *unit) collectPairs(name string, filled int) {
	u.collectBy(name, func(cell pointer, zero value, put func(mass, pruned value)) {
		var rows []operand.Mem
		for _, field := range []string{"Mass", "Pruned"} {
			rows = append(rows, cell.column(field, vecmath.BlockPairs)...)
		}
		var mass, pruned reg.VecVirtual
		u.inSingle(func() {
			mass = u.sumLanes(rows, filled, zero)
			if u.wide() {
				pruned = build.YMM()
				build.VEXTRACTF64X4(operand.U8(1), mass, pruned)
			} else {
				pruned = u.sumLanes(rows[vecmath.BlockPairs:], filled, zero)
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
		u.eachPart(func() { put(widen(mass), widen(pruned)) })
		cell.advance(vecmath.BlockPairs)
	})
}
