package main

import (
	"fmt"
	"slices"
	"strconv"
)

// A bank is the general registers or the vector ones.
type bank int

const (
	general bank = iota
	vector
)

// usable counts each bank's registers from zero. Go's assembly may overwrite every
// vector register. From R16 on, the general ones include the linker's (R16, R17), the
// platform's (R18), the assembler's (R27), the goroutine (R28) and the frame's (R29, R30).
var usable = [...]int{general: 16, vector: 32}

// A register stands for a number that allocate chooses.
type register struct {
	bank   bank
	number int
	// It is in use from line first to line last.
	first, last int
}

func (r *register) String() string { return strconv.Itoa(r.number) }

// A line is a label or an instruction, whose text is known once its registers are allocated.
type line struct {
	registers []*register
	text      func() string
	// label is the one that the line defines, and target the one to which it may jump.
	label, target string
}

// lifetimes sets where each register is in use, and lists them by their first line.
func lifetimes(lines []line) (registers []*register) {
	labels := map[string]int{}
	for i, l := range lines {
		for _, r := range l.registers {
			if !slices.Contains(registers, r) {
				r.first = i
				registers = append(registers, r)
			}
			r.last = i
		}
		if l.label != "" {
			labels[l.label] = i
		}
		// What a loop takes from before it must last for the next round.
		if top, backward := labels[l.target]; backward {
			for _, r := range registers {
				if r.first < top && r.last > top {
					r.last = i
				}
			}
		}
	}
	return registers
}

// allocate numbers the registers by a linear scan. Nothing is spilled to memory.
// The number freed last is taken first, so a copy of a dying value copies to itself.
func allocate(lines []line) error {
	var free [len(usable)][]int
	for b, count := range usable {
		for number := count - 1; number >= 0; number-- {
			free[b] = append(free[b], number)
		}
	}
	var active []*register
	for _, r := range lifetimes(lines) {
		slices.SortStableFunc(active, func(a, b *register) int { return a.last - b.last })
		for len(active) > 0 && active[0].last <= r.first {
			free[active[0].bank] = append(free[active[0].bank], active[0].number)
			active = active[1:]
		}
		top := len(free[r.bank]) - 1
		if top < 0 {
			return fmt.Errorf("line %d needs more than %d registers", r.first, usable[r.bank])
		}
		r.number, free[r.bank] = free[r.bank][top], free[r.bank][:top]
		active = append(active, r)
	}
	return nil
}
