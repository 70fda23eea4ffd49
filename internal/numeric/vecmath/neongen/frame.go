package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"log"
	"reflect"
	"strings"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// A part is as much of a Vec, or of a PairVec, as a register holds.
const (
	partBytes = 16
	partLanes = 2
	parts     = vecmath.Lanes / partLanes
	vecBytes  = parts * partBytes
)

// A unit gathers the assembly of the kernels, one function after another.
type unit struct {
	text      strings.Builder
	constants []uint64

	// The rest describes the open function.
	name    string
	lines   []line
	labels  int
	offsets map[string]int
	// table points at the constants.
	table *register
	// single says that arithmetic is on four float32s, and not on two float64s.
	single bool
}

// begin opens a function. Only the layout of the signature matters here, in which all
// but slices take eight bytes; go vet checks it against the Go declaration.
func (u *unit) begin(name, signature string) {
	parsed, err := parser.ParseExpr(signature)
	if err != nil {
		log.Fatalf("%s: %v", name, err)
	}
	function := parsed.(*ast.FuncType)
	fields := function.Params.List
	if function.Results != nil {
		fields = append(fields, function.Results.List...)
	}
	u.name, u.lines, u.labels, u.offsets = name, nil, 0, map[string]int{}
	size := 0
	for _, field := range fields {
		for _, argument := range field.Names {
			u.offsets[argument.Name] = size
			size += 8
			if _, isSlice := field.Type.(*ast.ArrayType); isSlice {
				size += 16
			}
		}
	}
	fmt.Fprintf(&u.text, "\nTEXT ·%sNEON(SB), NOSPLIT, $0-%d\n", name, size)
	u.table = u.integer("MOVD $constants<>(SB), R%v")
}

func (u *unit) end() {
	u.emit("RET")
	if err := allocate(u.lines); err != nil {
		log.Fatalf("%s: %v", u.name, err)
	}
	for _, l := range u.lines {
		if l.label != "" {
			fmt.Fprintf(&u.text, "\n%s:\n", l.label)
		} else if text := l.text(); text != "" {
			fmt.Fprintf(&u.text, "\t%s\n", text)
		}
	}
}

// emit adds an instruction in Go's syntax, in which the destination comes last.
func (u *unit) emit(format string, operands ...any) {
	l := line{text: func() string { return fmt.Sprintf(format, operands...) }}
	for _, operand := range operands {
		if r, ok := operand.(*register); ok {
			l.registers = append(l.registers, r)
		}
	}
	u.lines = append(u.lines, l)
}

// integer emits an instruction whose last operand is a new general register.
func (u *unit) integer(format string, operands ...any) *register {
	r := &register{bank: general}
	u.emit(format, append(operands, r)...)
	return r
}

// slot addresses an argument or a result.
func (u *unit) slot(name string) string {
	offset, ok := u.offsets[name]
	if !ok {
		log.Fatalf("%s has no argument %s", u.name, name)
	}
	return fmt.Sprintf("%s+%d(FP)", name, offset)
}

func (u *unit) integerArgument(name string) *register {
	return u.integer("MOVD %s, R%v", u.slot(name))
}

func (u *unit) length(slice string) *register {
	return u.integer("MOVD %s_len+%d(FP), R%v", slice, u.offsets[slice]+8)
}

// A place is an address in memory.
type place struct {
	base   *register
	offset int
}

func (p place) plus(bytes int) place { return place{p.base, p.offset + bytes} }
func (p place) part(i int) place     { return p.plus(i * partBytes) }

func (u *unit) loadInteger(p place) *register {
	return u.integer("MOVD %d(R%v), R%v", p.offset, p.base)
}

// A pointer is a register that points at a Go value of a known type.
type pointer struct {
	register *register
	target   reflect.Type
}

// elements points at the first element of a slice argument.
func elements[T any](u *unit, slice string) pointer {
	return pointer{u.integer("MOVD %s_base+%d(FP), R%v", slice, u.offsets[slice]), reflect.TypeFor[T]()}
}

// pointerArgument loads an argument that the Go declaration has as *T.
func pointerArgument[T any](u *unit, name string) pointer {
	return pointer{u.integerArgument(name), reflect.TypeFor[T]()}
}

func pointerTo[T any](u *unit, p place) pointer {
	return pointer{u.integer("ADD $%d, R%v, R%v", p.offset, p.base), reflect.TypeFor[T]()}
}

// loadPointer loads a field that is a *T, or the start of one that is a []T.
func loadPointer[T any](u *unit, p place) pointer {
	return pointer{u.loadInteger(p), reflect.TypeFor[T]()}
}

func (p pointer) size() int    { return int(p.target.Size()) }
func (p pointer) whole() place { return place{p.register, 0} }

// field addresses a field of the value, or of a struct embedded in it.
func (p pointer) field(name string) place {
	f, ok := p.target.FieldByName(name)
	if !ok {
		log.Fatalf("%v has no field %s", p.target, name)
	}
	offset := 0
	for depth := range f.Index {
		offset += int(p.target.FieldByIndex(f.Index[:depth+1]).Offset)
	}
	return place{p.register, offset}
}

func (u *unit) duplicate(p pointer) pointer {
	return pointer{u.integer("MOVD R%v, R%v", p.register), p.target}
}

// index points a number of elements further on.
func (u *unit) index(p pointer, count *register) pointer {
	size := u.integer("MOVD $%d, R%v", p.size())
	return pointer{u.integer("MADD R%v, R%v, R%v, R%v", size, p.register, count), p.target}
}

func (u *unit) advance(p pointer, bytes int) { u.emit("ADD $%d, R%v", bytes, p.register) }
