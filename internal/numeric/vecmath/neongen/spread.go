package main

import "github.com/jumpvol/jumpvol/internal/numeric/vecmath"

// The kernels follow their twins in vecmath's plain.go and pairs.go. A PairVec has two
// float32s wherever a Vec has one float64, so the two share their addressing and their masks.

// A spreading says where an outflow goes: to count targets, which are Nodes or Pairs.
type spreading struct {
	targets, shares, cells pointer
	count                  *register
	single                 bool
}

func (u *unit) spread(jump bool) {
	tail := u.beginKernel("spread", jump, "nodes []Node, scratch []Vec, cells []Block, outflow *Outflow", "")
	u.spreadOutflow(pointerArgument[vecmath.Outflow](u, "outflow"), tail, spreading{
		targets: elements[vecmath.Node](u, "nodes"),
		shares:  elements[vecmath.Vec](u, "scratch"),
		cells:   elements[vecmath.Block](u, "cells"),
		count:   u.length("nodes"),
	})
	u.end()
}

func (u *unit) spreadPairs(jump bool) {
	tail := u.beginKernel("spreadPairs", jump, "outflows []Outflow, pairs []Pair, rows []PairVec, cells []PairCell, shape *Shape", "")
	outflow := elements[vecmath.Outflow](u, "outflows")
	shares := elements[vecmath.PairVec](u, "rows")
	u.repeat(u.length("outflows"), func() {
		count := u.loadInteger(outflow.field("Pairs"))
		u.ifNonzero(count, func() {
			// Two rows before an outflow's shares hold its scaled mass and pruned mass.
			u.advance(shares, 2*vecBytes)
			u.spreadOutflow(outflow, tail, spreading{
				targets: u.index(elements[vecmath.Pair](u, "pairs"), u.loadInteger(outflow.field("FirstPair"))),
				shares:  shares,
				cells:   elements[vecmath.PairCell](u, "cells"),
				count:   count,
				single:  true,
			})
			u.emit("MOVD R%v, R%v", u.index(shares, count).register, shares.register)
		})
	}, outflow)
	u.end()
}

// spreadOutflow masks the lanes without mass, so that their shapes may hold anything.
func (u *unit) spreadOutflow(outflow pointer, tail *jumpTail, s spreading) {
	u.eachPart(func() {
		live := u.nonzero(u.get(outflow, "Mass"))
		u.ifAny(live, func() {
			sum := u.findShares(outflow, tail, s, live)
			total, tiny := 1.0, vecmath.TinySum
			if s.single {
				total, tiny = vecmath.PairScale, vecmath.TinyPairSum
			}
			scale := u.div(u.number(total), u.max(sum, u.number(tiny)))
			mass := u.mul(scale, u.get(outflow, "Mass"))
			pruned := u.keep(live, u.mul(scale, u.get(outflow, "Pruned")))
			if s.single {
				mass, pruned = u.narrow(mass), u.narrow(pruned)
				u.store(mass, s.shares.whole().plus(-2*vecBytes))
				u.store(pruned, s.shares.whole().plus(-vecBytes))
			}
			u.eachTarget(s, func(target pointer, share place) {
				u.deposit(u.index(s.cells, u.loadInteger(target.field("Cell"))), 0, u.load(share), mass, pruned)
			})
		})
	}, outflow, s.shares, s.cells)
}

func (u *unit) eachTarget(s spreading, body func(target pointer, share place)) {
	target, share := u.duplicate(s.targets), u.duplicate(s.shares)
	u.inPrecision(s.single, func() {
		u.repeat(s.count, func() { body(target, share.whole()) }, target, share)
	})
}

// findShares stores a part's shares, and returns each lane's sum as a float64.
func (u *unit) findShares(outflow pointer, tail *jumpTail, s spreading, live value) value {
	names := []string{"Mean", "Curvature"}
	if tail != nil {
		names = append(names, "Offset", "X", "XSlope", "Unit", "Centre", "WholeOffset", "WholeSlope", "WholeCurvature")
	}
	shape := map[string]value{}
	for _, name := range names {
		shape[name] = u.get(outflow, name)
		if s.single {
			shape[name] = u.narrow(shape[name])
		}
	}
	sum := u.number(0)
	u.eachTarget(s, func(target pointer, slot place) {
		share := u.keep(live, u.share(shape, tail, u.broadcast(target.field("State")), u.broadcast(target.field("Log2Weight"))))
		u.store(share, slot)
		u.addTo(sum, share)
	})
	if s.single {
		u.inPrecision(true, func() { sum = u.apply(fcvtl, u.fold(faddp, sum)) })
	}
	return sum
}

func (u *unit) share(shape map[string]value, tail *jumpTail, state, log2Weight value) value {
	p := forShares
	if u.single {
		p = forPairs
	}
	d := u.sub(state, shape["Mean"])
	exponent := u.fma(u.mul(d, shape["Curvature"]), d, log2Weight)
	if tail == nil {
		return u.exp2(exponent, p)
	}
	e := u.sub(state, shape["Centre"])
	whole := u.fma(u.fma(e, shape["WholeCurvature"], shape["WholeSlope"]), e, u.add(log2Weight, shape["WholeOffset"]))
	return u.tailTimes(tail, u.add(exponent, shape["Offset"]), whole, u.fma(d, shape["XSlope"], shape["X"]), shape["Unit"], p)
}

// deposit adds a share of the mass and the pruned mass to a part of a cell.
func (u *unit) deposit(cell pointer, part int, share, mass, pruned value) {
	massAt, prunedAt := cell.field("Mass").part(part), cell.field("Pruned").part(part)
	u.store(u.fma(share, mass, u.load(massAt)), massAt)
	u.store(u.fma(share, pruned, u.load(prunedAt)), prunedAt)
}

// cellBytes is the size of a Block, and of a PairCell.
const cellBytes = 2 * vecBytes

func (u *unit) collect() {
	u.collectBy("collect", partLanes, func(field place) value {
		return u.apply(faddp, u.takeParts(field), u.takeParts(field.plus(cellBytes)))
	})
}

func (u *unit) collectPairs() {
	u.collectBy("collectPairs", 1, func(field place) value {
		var four value
		u.inPrecision(true, func() { four = u.takeParts(field) })
		return u.mul(u.add(u.apply(fcvtl, four), u.apply(fcvtl2, four)), u.number(1.0/vecmath.PairScale))
	})
}

// collectBy emits a kernel in which sum gives one field of two nodes, from their cells.
func (u *unit) collectBy(name string, cellsPerPart int, sum func(field place) value) {
	u.begin(name, "func(blocks, cells []Block, floor float64) (mass, pruned float64)")
	block, cell := elements[vecmath.Block](u, "blocks"), elements[vecmath.Block](u, "cells")
	floor, totalMass, totalPruned := u.broadcastArgument("floor"), u.number(0), u.number(0)
	u.repeat(u.length("blocks"), func() {
		u.eachPart(func() {
			mass := sum(cell.field("Mass"))
			pruned := u.add(sum(cell.field("Pruned")), u.min(floor, u.abs(mass)))
			u.set(block, "Mass", mass)
			u.set(block, "Pruned", pruned)
			u.addTo(totalMass, mass)
			u.addTo(totalPruned, pruned)
			u.advance(cell, cellsPerPart*cellBytes)
		}, block)
	}, block)
	u.result("mass", u.fold(faddp, totalMass))
	u.result("pruned", u.fold(faddp, totalPruned))
	u.end()
}

// takeParts returns the sum of a Vec's parts, and clears them.
func (u *unit) takeParts(vec place) value {
	taken, zero := u.loadParts(vec), u.number(0)
	for i := range parts {
		u.store(zero, vec.part(i))
	}
	return u.add(u.add(taken[0], taken[1]), u.add(taken[2], taken[3]))
}
