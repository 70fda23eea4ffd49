package main

import "github.com/jumpvol/jumpvol/internal/numeric/vecmath"

// saturate gives each chain two registers, because four ports with a latency of four
// cycles need sixteen. Its slot is therefore four float64s wide, as that of AVX2 is.
func (u *unit) saturate() {
	u.begin("saturate", "func(rounds int)")
	zero := u.number(0)
	var chains [2 * vecmath.SaturatingChains]value
	for i := range chains {
		chains[i] = u.number(0)
	}
	u.repeat(u.integerArgument("rounds"), func() {
		for _, chain := range chains {
			u.into(fmla, chain, zero, zero)
		}
	})
	u.end()
}
