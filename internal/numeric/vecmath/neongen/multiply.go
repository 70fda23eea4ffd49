package main

import "github.com/jumpvol/jumpvol/internal/numeric/vecmath"

// multiply follows its twin in vecmath's product.go.
func (u *unit) multiply() {
	u.begin("multiply", "func(nodes []Node, p *Product)")
	node, product := elements[vecmath.Node](u, "nodes"), pointerArgument[vecmath.Product](u, "p")
	strideBytes := func(name string) *register {
		return u.integer("MUL R%v, R%v, R%v", u.integer("MOVD $%d, R%v", vecBytes), u.loadInteger(product.field(name)))
	}
	left, leftStride, rightStride := loadPointer[vecmath.Vec](u, product.field("Left")), strideBytes("LeftStride"), strideBytes("RightStride")
	u.repeat(u.length("nodes"), func() {
		factors := u.loadParts(left.whole())
		first := u.integer("MUL R%v, R%v, R%v", u.loadInteger(node.field("Cell")), u.loadInteger(product.field("OutStride")))
		out, right := u.index(loadPointer[vecmath.Vec](u, product.field("Out")), first), loadPointer[vecmath.Vec](u, product.field("Right"))
		u.repeat(u.loadInteger(product.field("Width")), func() {
			sums, row := u.loadParts(out.whole()), u.duplicate(right)
			for lane := range vecmath.Lanes {
				for i, part := range u.loadParts(row.whole()) {
					u.into(fmlaByLane[lane%partLanes], sums[i], part, factors[lane/partLanes])
				}
				u.emit("ADD R%v, R%v", rightStride, row.register)
			}
			for i, sum := range sums {
				u.store(sum, out.whole().part(i))
			}
		}, out, right)
		u.emit("ADD R%v, R%v", leftStride, left.register)
	}, node)
	u.end()
}
