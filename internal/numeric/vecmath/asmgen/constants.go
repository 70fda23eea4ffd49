package main

import (
	"slices"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// constants is one read-only table of numbers, each repeated across an AVX2
// register. The linker aligns it no further than that, so AVX-512 broadcasts them.
type constants struct {
	table operand.Mem
	bits  []uint64
}

const constantsSymbol = "constants"

func newConstants() *constants {
	return &constants{table: operand.NewDataAddr(operand.NewStaticSymbol(constantsSymbol), 0)}
}

const constantBytes = 32

func (c *constants) address(bits uint64) operand.Mem {
	i := slices.Index(c.bits, bits)
	if i < 0 {
		i, c.bits = len(c.bits), append(c.bits, bits)
	}
	return c.table.Offset(i * constantBytes)
}

func (c *constants) emit() {
	build.GLOBL(constantsSymbol, attr.RODATA|attr.NOPTR)
	for i, bits := range c.bits {
		for lane := range constantBytes / 8 {
			build.DATA(i*constantBytes+8*lane, operand.U64(bits))
		}
	}
}
