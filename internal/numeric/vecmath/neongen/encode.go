package main

import (
	"fmt"
	"strings"
)

// An opcode is a vector instruction that Go's assembler lacks. It is emitted as a
// WORD, with a comment in the syntax of Arm's manual: the destination comes first.
type opcode struct {
	mnemonic string
	// bits is the encoding with every register zero, in single precision if there is a choice.
	bits uint32
	// arrangements are those of the operands. None means that they follow the precision.
	arrangements []string
}

var (
	fabs   = opcode{"fabs", 0x4ea0f800, nil}
	fadd   = opcode{"fadd", 0x4e20d400, nil}
	faddp  = opcode{"faddp", 0x6e20d400, nil}
	fcmeq  = opcode{"fcmeq", 0x4e20e400, nil}
	fcmgt  = opcode{"fcmgt", 0x6ea0e400, nil}
	fdiv   = opcode{"fdiv", 0x6e20fc00, nil}
	fmax   = opcode{"fmax", 0x4e20f400, nil}
	fmaxp  = opcode{"fmaxp", 0x6e20f400, nil}
	fmin   = opcode{"fmin", 0x4ea0f400, nil}
	fminp  = opcode{"fminp", 0x6ea0f400, nil}
	fmla   = opcode{"fmla", 0x4e20cc00, nil}
	fmul   = opcode{"fmul", 0x6e20dc00, nil}
	fneg   = opcode{"fneg", 0x6ea0f800, nil}
	frintm = opcode{"frintm", 0x4e219800, nil}
	fsqrt  = opcode{"fsqrt", 0x6ea1f800, nil}
	fsub   = opcode{"fsub", 0x4ea0d400, nil}
	scvtf  = opcode{"scvtf", 0x4e21d800, nil}

	bic    = opcode{"bic", 0x4e601c00, []string{"16b", "16b", "16b"}}
	fcvtl  = opcode{"fcvtl", 0x0e617800, []string{"2d", "2s"}}
	fcvtl2 = opcode{"fcvtl2", 0x4e617800, []string{"2d", "4s"}}
	fcvtn  = opcode{"fcvtn", 0x0e616800, []string{"2s", "2d"}}
	mvn    = opcode{"mvn", 0x6e205800, []string{"16b", "16b"}}
	umaxp  = opcode{"umaxp", 0x6ea0a400, []string{"4s", "4s", "4s"}}

	// fmlaByLane multiplies by one lane of its last operand.
	fmlaByLane = [partLanes]opcode{
		{"fmla", 0x4fc01000, []string{"2d", "2d", "d[0]"}},
		{"fmla", 0x4fc01800, []string{"2d", "2d", "d[1]"}},
	}
)

// encode gives the instruction's line, for a destination and one or two sources.
func (o opcode) encode(single bool, operands []*register) string {
	const doublePrecision = 1 << 22
	bits, arrangements := o.bits, o.arrangements
	switch {
	case arrangements != nil:
	case single:
		arrangements = []string{"4s", "4s", "4s"}
	default:
		arrangements = []string{"2d", "2d", "2d"}
		bits |= doublePrecision
	}
	shifts := []int{0, 5, 16}
	var names []string
	for i, r := range operands {
		bits |= uint32(r.number) << shifts[i]
		names = append(names, fmt.Sprintf("v%d.%s", r.number, arrangements[i]))
	}
	return fmt.Sprintf("WORD $0x%08x // %s %s", bits, o.mnemonic, strings.Join(names, ", "))
}
