package main

import "github.com/jumpvol/jumpvol/internal/numeric/vecmath"

// survey follows its twin in vecmath's survey.go.
func (u *unit) survey() {
	u.begin("survey", "func(peaks [][2]float32, table []PairVec, s *Survey)")
	s, peak, table := pointerArgument[vecmath.Survey](u, "s"), elements[[2]float32](u, "peaks"), elements[vecmath.PairVec](u, "table")
	rowsOf := func(field string, count int) (rows []pointer) {
		for k := range count {
			rows = append(rows, u.index(table, u.loadInteger(s.field(field).plus(8*k))))
		}
		return rows
	}
	rows, near := rowsOf("Rows", vecmath.StencilKnots), rowsOf("Near", 2)
	u.inPrecision(true, func() {
		var sums [parts]value
		for i := range sums {
			sums[i] = u.number(0)
		}
		five, ten := u.number(5), u.number(10)
		u.repeat(u.length("peaks"), func() {
			most := u.number(0)
			for i := range parts {
				entry := func(row pointer) value { return u.load(row.whole().part(i)) }
				difference := u.sub(entry(rows[5]), entry(rows[0]))
				u.into(fmla, difference, u.sub(entry(rows[1]), entry(rows[4])), five)
				u.into(fmla, difference, u.sub(entry(rows[3]), entry(rows[2])), ten)
				u.addTo(sums[i], u.abs(difference))
				most = u.max(most, u.mul(u.add(entry(near[0]), entry(near[1])), u.load(s.field("Factors").part(i))))
			}
			second := u.vector("VDUP V%v.D[1], V%v.D2", most)
			u.storeFirst(u.max(most, second), peak.whole())
		}, append(append(rows, near...), peak)...)
		for i, sum := range sums {
			u.store(sum, s.field("Roughness").part(i))
		}
	})
	u.end()
}
