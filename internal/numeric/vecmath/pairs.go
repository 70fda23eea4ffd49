package vecmath

import (
	"math"
	"slices"
)

// The kernels in this file stand for Spread and Collect on an ordinary day. They
// work in single precision, on two target nodes at once. Only the shares are
// rounded so: they are normalised, and the mass that they divide comes from Weigh.

// A PairVec holds, for each source node of a block, a number for both targets of a pair.
type PairVec = [Lanes][2]float32

// BlockPairs is the number of pairs in a block.
const BlockPairs = Lanes / 2

// A Pair is two target nodes whose shares go to the same [PairCell].
type Pair struct {
	// Weights are relative to the narrowest kernel's width, so that no sum of shares is far below one.
	State, Log2Weight [2]float32
	Cell              int
}

// AppendPairs takes nodes two at a time, from an even cell or the mirror image of
// an odd one. Log2Least is the log of the narrowest kernel's width.
func AppendPairs(pairs []Pair, nodes []Node, log2Least float64) []Pair {
	for two := range slices.Chunk(nodes, 2) {
		pair := Pair{Cell: two[0].Cell / 2}
		for _, node := range two {
			pair.State[node.Cell%2], pair.Log2Weight[node.Cell%2] = float32(node.State), float32(node.Log2Weight-log2Least)
		}
		pairs = append(pairs, pair)
	}
	return pairs
}

// A PairCell accumulates the shares of two neighbouring nodes, times [PairScale].
type PairCell struct{ Mass, Pruned PairVec }

const (
	// MinPairExponent is to these kernels what [MinExponent] is to the others.
	MinPairExponent = -126
	// PairScale moves the masses, which are at most one, up into the range of a float32.
	PairScale = 1 << 60
	// TinyPairSum stands in for a sum of shares that is zero.
	TinyPairSum = 0x1p-64
	// MaxPairJumps is the largest count of state jumps whose [Tail] fits the range of a float32.
	MaxPairJumps = 8
)

// PairScratch is working space for SpreadPairs. The zero value is ready.
type PairScratch struct {
	shape Shape[PairVec]
	// rows has, for each outflow, its scaled mass and pruned mass and then its shares.
	rows []PairVec
}

// FavoursPairs reports whether SpreadPairs is the faster. Without vectors it is not.
func (k *Kernels) FavoursPairs() bool { return k != &plain }

// SpreadPairs is Spread for every planned outflow of one jump count. Each goes
// to the range of pairs that it names, and those add up to at most total.
func (k *Kernels) SpreadPairs(outflows []Outflow, pairs []Pair, total int, cells []PairCell, scratch *PairScratch, tail *Tail) {
	if size := 2*len(outflows) + total; size > len(scratch.rows) {
		scratch.rows = make([]PairVec, 2*size)
	}
	if tail == nil {
		k.spreadPairs(outflows, pairs, scratch.rows, cells, &scratch.shape)
		return
	}
	k.spreadPairsJump(outflows, pairs, scratch.rows, cells, &scratch.shape, tail)
}

// CollectPairs is Collect for the cells of SpreadPairs.
func (k *Kernels) CollectPairs(blocks []Block, cells []PairCell, floor float64) (mass, pruned float64) {
	return k.collectPairs(blocks, cells[:BlockPairs*len(blocks)], floor)
}

func spreadPairsGo(outflows []Outflow, pairs []Pair, rows []PairVec, cells []PairCell, _ *Shape[PairVec], tail *Tail) {
	for b := range outflows {
		p := &outflows[b]
		if p.Pairs == 0 {
			continue
		}
		targets, scaled, shares := pairs[p.FirstPair:][:p.Pairs], rows[:2], rows[2:]
		rows = shares[p.Pairs:]
		for l := range Lanes {
			if p.Mass[l] == 0 {
				continue
			}
			sum := 0.0
			for j, pair := range targets {
				for t := range 2 {
					share := p.share(l, float64(pair.State[t]), float64(pair.Log2Weight[t]), MinPairExponent, tail)
					shares[j][l][t], sum = float32(share), sum+share
				}
			}
			scale := PairScale / max(sum, TinyPairSum)
			mass, pruned := float32(scale*p.Mass[l]), float32(scale*p.Pruned[l])
			scaled[0][l], scaled[1][l] = [2]float32{mass, mass}, [2]float32{pruned, pruned}
			for j, pair := range targets {
				for t, share := range shares[j][l] {
					cells[pair.Cell].Mass[l][t] += mass * share
					cells[pair.Cell].Pruned[l][t] += pruned * share
				}
			}
		}
	}
}

func collectPairsGo(blocks []Block, cells []PairCell, floor float64) (mass, pruned float64) {
	for j := range 2 * len(cells) {
		var nodeMass, nodePruned float64
		for l := range Lanes {
			nodeMass += float64(cells[j/2].Mass[l][j%2]) / PairScale
			nodePruned += float64(cells[j/2].Pruned[l][j%2]) / PairScale
		}
		nodePruned += min(floor, math.Abs(nodeMass))
		blocks[j/Lanes].Mass[j%Lanes], blocks[j/Lanes].Pruned[j%Lanes] = nodeMass, nodePruned
		mass += nodeMass
		pruned += nodePruned
	}
	clear(cells)
	return mass, pruned
}
