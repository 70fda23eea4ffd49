// Command asmgen writes package vecmath's assembly. Each kernel is described
// once, in the arithmetic of [unit], and emitted for AVX2 and for AVX-512.
package main

import (
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/pass"
)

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
		u.collectPairs("collectPairs", vecBytes)
		u.tilt()
		u.load()
		u.settle()
		u.polynomials()
		u.widePolynomials()
		u.carry()
		u.step()
		u.multiply()
		u.diffuse()
		u.gauge()
		u.interpolate()
		if !u.wide() {
			u.collectPairs("collectInterpolated", u.bytes)
		}
		u.survey()
		u.join()
		u.powers()
		u.logarithms()
		u.scale()
		u.ramp()
		u.descend()
		u.saturate()
	}
	pool.emit()
	pass.Compile = pass.Concat(pass.Compile, pass.FunctionPass(dropSelfMoves))
	build.Generate()
}

// dropSelfMoves removes the copies whose two registers were allocated as one.
// Other copies cost a processor nothing, but these take an arithmetic port.
func dropSelfMoves(f *ir.Function) error {
	f.Nodes = slices.DeleteFunc(f.Nodes, func(node ir.Node) bool {
		i, ok := node.(*ir.Instruction)
		return ok && i.Opcode == "VMOVUPD" && len(i.Operands) == 2 && i.Operands[0].Asm() == i.Operands[1].Asm()
	})
	return nil
}
