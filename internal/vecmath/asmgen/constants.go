package main

import (
	"math"
	"slices"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"

	"github.com/jumpvol/jumpvol/internal/vecmath"
)

// constants is one read-only table of numbers, each repeated across a Vec.
type constants struct {
	table operand.Mem
	bits  []uint64
}

const constantsSymbol = "constants"

func newConstants() *constants {
	return &constants{table: operand.NewDataAddr(operand.NewStaticSymbol(constantsSymbol), 0)}
}

func (c *constants) pattern(bits uint64) operand.Mem {
	i := slices.Index(c.bits, bits)
	if i < 0 {
		i, c.bits = len(c.bits), append(c.bits, bits)
	}
	return c.table.Offset(i * vecBytes)
}

func (c *constants) number(x float64) operand.Mem { return c.pattern(math.Float64bits(x)) }

func (c *constants) emit() {
	build.GLOBL(constantsSymbol, attr.RODATA|attr.NOPTR)
	for i, bits := range c.bits {
		for lane := range vecmath.Lanes {
			build.DATA(i*vecBytes+8*lane, operand.U64(bits))
		}
	}
}
