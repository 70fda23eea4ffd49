package main

import "fmt"

func (u *unit) newLabel(purpose string) string {
	u.labels++
	return fmt.Sprintf("%s%d", purpose, u.labels)
}

func (u *unit) label(name string) { u.lines = append(u.lines, line{label: name}) }

// branch emits CBZ or CBNZ, which jump if the register is zero, or is not.
func (u *unit) branch(mnemonic string, r *register, target string) {
	u.emit("%s R%v, %s", mnemonic, r, target)
	u.lines[len(u.lines)-1].target = target
}

// ifNonzero emits a body that is skipped when the register is zero.
func (u *unit) ifNonzero(r *register, body func()) {
	done := u.newLabel("done")
	u.branch("CBZ", r, done)
	body()
	u.label(done)
}

// ifAny emits a body that is skipped when the mask marks no lane.
func (u *unit) ifAny(mask value, body func()) {
	u.ifNonzero(u.integer("FMOVD F%v, R%v", u.apply(umaxp, mask, mask)), body)
}

// repeat runs body count times, which may be none, and moves the pointers on after each.
func (u *unit) repeat(count *register, body func(), pointers ...pointer) {
	u.ifNonzero(count, func() {
		u.countDown(u.integer("MOVD R%v, R%v", count), func() {
			body()
			for _, p := range pointers {
				u.advance(p, p.size())
			}
		})
	})
}

// eachPart runs body for each part of a Vec. Meanwhile the pointers are moved
// on by a part at a time, so that their fields address the current one.
func (u *unit) eachPart(body func(), pointers ...pointer) {
	u.countDown(u.integer("MOVD $%d, R%v", parts), func() {
		body()
		for _, p := range pointers {
			u.advance(p, partBytes)
		}
	})
	for _, p := range pointers {
		u.emit("SUB $%d, R%v", vecBytes, p.register)
	}
}

// countDown runs body until a positive count is used up.
func (u *unit) countDown(left *register, body func()) {
	top := u.newLabel("loop")
	u.label(top)
	body()
	u.emit("SUB $1, R%v", left)
	u.branch("CBNZ", left, top)
}
