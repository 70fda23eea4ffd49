package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// saturate has enough independent chains to keep every arithmetic port busy.
func (u *unit) saturate() {
	u.begin("saturate", "func(rounds int)")
	zero, sums := u.copyOf(u.number(0)), make([]reg.VecVirtual, vecmath.SaturatingChains)
	for i := range sums {
		sums[i] = u.copyOf(zero)
	}
	u.repeat(build.Load(build.Param("rounds"), build.GP64()), func() {
		for _, sum := range sums {
			build.VFMADD231PD(zero, zero, sum)
		}
	})
	u.end()
}
