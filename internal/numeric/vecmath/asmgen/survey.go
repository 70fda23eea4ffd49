package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// The kernels follow their twins in vecmath's survey.go.

func (u *unit) survey() {
	u.begin("survey", "func(peaks, table []byte, s *byte)")
	s, peak := single[vecmath.Survey]("s"), elements[[2]float32]("peaks")
	rowsOf := func(field string, count int) (rows []pointer) {
		for k := range count {
			row := elements[vecmath.PairVec]("table")
			build.ADDQ(vecsToBytes(integerAt(s.field(field).Offset(8*k))), row.register)
			rows = append(rows, row)
		}
		return rows
	}
	rows, near := rowsOf("Rows", vecmath.StencilKnots), rowsOf("Near", 2)
	entry := func(row pointer) operand.Mem { return row.whole().Offset(u.offset) }
	flushingToZero(func() {
		u.inSingle(func() {
			sums := map[int]reg.VecVirtual{} // by the part's offset
			u.eachPart(func() { sums[u.offset] = u.copyOf(u.number(0)) })
			u.repeat(length("peaks"), func() {
				most := u.copyOf(u.number(0))
				u.eachPart(func() {
					difference := u.sub(entry(rows[5]), entry(rows[0]))
					difference = u.fma(u.sub(entry(rows[1]), entry(rows[4])), u.number(5), difference)
					difference = u.fma(u.sub(entry(rows[3]), entry(rows[2])), u.number(10), difference)
					build.VADDPS(u.abs(difference), sums[u.offset], sums[u.offset])
					most = u.max(most, u.mul(u.add(entry(near[0]), entry(near[1])), u.vec(s, "Factors")))
				})
				build.VMOVSD(u.fold(build.VMAXPS, most), peak.whole())
			}, append(append(rows, near...), peak)...)
			u.eachPart(func() { u.store(sums[u.offset], u.vec(s, "Roughness")) })
		})
	})
	u.end()
}

func (u *unit) join() {
	u.begin("join", "func(joined, first, second, limits *byte) float64")
	joined, first, second := single[vecmath.Normals]("joined"), single[vecmath.Normals]("first"), single[vecmath.Normals]("second")
	limits := single[vecmath.JoinLimits]("limits")
	floor, misfits := u.broadcast(limits.field("Floor")), u.copyOf(u.number(0))
	u.eachPart(func() {
		mass := u.add(u.vec(first, "Mass"), u.vec(second, "Mass"))
		live := u.greater(mass, floor)
		share := u.div(u.keep(live, u.vec(second, "Mass")), u.max(mass, floor))
		gap := u.keep(live, u.sub(u.vec(second, "Mean"), u.vec(first, "Mean")))
		wider := u.keep(live, u.sub(u.vec(second, "Variance"), u.vec(first, "Variance")))
		within, moved := u.fma(share, wider, u.vec(first, "Variance")), u.mul(share, gap)
		u.store(mass, u.vec(joined, "Mass"))
		u.store(u.add(moved, u.vec(first, "Mean")), u.vec(joined, "Mean"))
		u.store(u.fma(moved, u.sub(gap, moved), within), u.vec(joined, "Variance"))

		precision := u.div(u.number(1), within)
		apart, unequal := u.mul(u.square(gap), precision), u.square(u.mul(wider, precision))
		mixed, unlike := u.mul(share, u.vec(first, "Mass")), u.add(apart, unequal)
		isTrifle := u.greater(u.square(u.vec(limits, "Trifle")), u.mul(u.square(u.mul(mixed, unlike)), unlike))
		bothLive := u.greater(u.min(u.vec(first, "Mass"), u.vec(second, "Mass")), floor)
		isNear := u.greater(u.number(vecmath.FarthestJoin*vecmath.FarthestJoin), u.keep(bothLive, u.fma(unequal, u.number(4), apart)))
		fits := u.keep(isTrifle, u.keep(isNear, u.number(1)))
		build.VADDPD(u.keep(live, u.sub(u.number(1), fits)), misfits, misfits)
	})
	build.VMOVSD(u.fold(build.VADDPD, misfits), address(build.ReturnIndex(0)))
	u.end()
}
