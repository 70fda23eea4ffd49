// Command asmgen writes package vecmath's assembly. Each kernel is described
// once, in the arithmetic of [unit], and emitted for AVX2 and for AVX-512.
package main

import "github.com/mmcloughlin/avo/build"

func main() {
	build.ConstraintExpr("!purego")
	pool := newConstants()
	for _, u := range []*unit{{suffix: "AVX512", bytes: 64, constants: pool}, {suffix: "AVX2", bytes: 32, constants: pool}} {
		for _, jump := range []bool{false, true} {
			u.weigh(jump)
			u.plan(jump)
			u.spread(jump)
			u.spreadPairs(jump)
		}
		u.collect()
		u.collectPairs()
		u.load()
		u.expand()
		u.polynomials()
		u.multiply()
		u.diffuse()
		u.powers()
		u.ramp()
		u.descend()
	}
	pool.emit()
	build.Generate()
}
