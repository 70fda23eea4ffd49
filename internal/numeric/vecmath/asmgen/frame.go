package main

import (
	"fmt"
	"reflect"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A pointer is a register that points at a Go value of a known type.
type pointer struct {
	register reg.Register
	target   reflect.Type
}

// elements points at the first element of a slice argument.
func elements[T any](name string) pointer {
	return pointer{build.Load(build.Param(name).Base(), build.GP64()), reflect.TypeFor[T]()}
}

// single loads an argument that the Go declaration has as *T.
func single[T any](name string) pointer {
	return pointer{build.Load(build.Param(name), build.GP64()), reflect.TypeFor[T]()}
}

func pointerTo[T any](place operand.Mem) pointer {
	p := pointer{build.GP64(), reflect.TypeFor[T]()}
	build.LEAQ(place, p.register)
	return p
}

func length(name string) reg.Register { return build.Load(build.Param(name).Len(), build.GP64()) }

// field addresses a field of the value, or of a struct embedded in it.
func (p pointer) field(name string) operand.Mem {
	f, ok := p.target.FieldByName(name)
	if !ok {
		panic(fmt.Sprintf("%v has no field %s", p.target, name))
	}
	offset := 0
	for depth := range f.Index {
		offset += int(p.target.FieldByIndex(f.Index[:depth+1]).Offset)
	}
	return operand.Mem{Base: p.register, Disp: offset}
}

// column addresses a field in this value and in those after it.
func (p pointer) column(name string, count int) (fields []operand.Mem) {
	for i := range count {
		fields = append(fields, p.field(name).Offset(i*int(p.target.Size())))
	}
	return fields
}

func (p pointer) whole() operand.Mem { return operand.Mem{Base: p.register} }

func (p pointer) advance(elements int) {
	build.ADDQ(operand.I32(elements*int(p.target.Size())), p.register)
}

// begin opens a function. Only the layout of the signature matters here; go
// vet checks it against the Go declaration.
func (u *unit) begin(name, signature string) {
	u.held = map[uint64]value{}
	build.TEXT(name+u.suffix, attr.NOSPLIT, signature)
}

func (u *unit) end() {
	build.VZEROUPPER()
	build.RET()
}

func (u *unit) label(purpose string) string {
	u.labels++
	return fmt.Sprintf("%s%d", purpose, u.labels)
}

// repeat runs body count times, at least once, and moves the pointers on after each.
func (u *unit) repeat(count reg.Register, body func(), pointers ...pointer) {
	top := u.label("loop")
	build.Label(top)
	body()
	for _, p := range pointers {
		p.advance(1)
	}
	build.DECQ(count)
	build.JNZ(operand.LabelRef(top))
}

func counter(count int) reg.Register {
	r := build.GP64()
	build.MOVQ(operand.U32(count), r)
	return r
}

// vecsToBytes scales a count in place.
func vecsToBytes(count reg.Register) reg.Register {
	build.IMUL3Q(operand.U8(vecBytes), count, count)
	return count
}
