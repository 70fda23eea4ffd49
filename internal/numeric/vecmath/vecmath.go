// Package vecmath holds the inner loops of the grid filter. Each kernel has a
// plain Go twin, which defines it, AVX2 and AVX-512 versions that asmgen
// generates, and mostly a NEON version from neongen. [Best] picks among them at run time.
//
// A day of the filter is four kernels. Weigh gives every source node its exact
// mass for one jump count; Plan finds where that mass goes; Spread shares it
// among target nodes; Collect sums the shares. The lanes of a [Vec] are eight
// neighbouring source nodes. Logarithms are to base 2, as the hardware's are.
package vecmath

import (
	"math"
	"unsafe"
)

//go:generate go run -tags purego ./asmgen -out kernels_amd64.s

// Lanes is the number of nodes in a block.
const Lanes = 8

// A Vec holds one number for each node of a block.
type Vec = [Lanes]float64

// MinExponent is the base-2 exponent below which the kernels take a power to
// be zero. It keeps their products clear of the slow subnormal numbers.
const MinExponent = -870

// A Block is probability mass on eight nodes.
type Block struct {
	Mass Vec
	// Pruned estimates the mass that pruning has cost each node. It passes
	// through the same linear maps as Mass.
	Pruned Vec
}

// A Source tabulates one jump count's law on a block of source nodes.
type Source struct {
	// The standardised return is z = (y − ReturnMean) ReturnScale.
	ReturnMean, ReturnScale Vec
	// Log2Weight is the log of the count's probability times the normal
	// density's constant.
	Log2Weight Vec
	// Given z, the next state has mean StateMean + Gain z and variance StateVariance.
	StateMean, Gain, StateVariance Vec
	// A state jump of t times its scale moves z by −Loading t and the next
	// state's mean by Slope t. Loading is never zero; InverseLoading is 1/|Loading|.
	Loading, InverseLoading, Slope Vec
}

// A Shape describes the kernels of a block of sources, up to a factor.
type Shape[V Vec | PairVec] struct {
	// A target at distance d from Mean has a share 2^(Curvature d²), which
	// with a state jump is multiplied by 2^Offset Tail(X + XSlope d, Unit).
	Mean, Curvature         V
	Offset, X, XSlope, Unit V
	// For a positive x that product holds 2^(Curvature d² + Offset) exp(x²/2),
	// whose terms cancel. Its exponent is WholeOffset + WholeSlope e +
	// WholeCurvature e², with e the distance from Centre, where they do not.
	Centre, WholeOffset, WholeSlope, WholeCurvature V
}

// An Outflow is the mass that leaves one block of sources with one jump count.
type Outflow struct {
	// Block and Z are set by Weigh, the rest by Plan.
	Block
	Z Vec
	Shape[Vec]
	// Low and High bound the targets that matter, to 1e-3 of their distance. Low > High when none does.
	Low, High float64
	// For SpreadPairs, the caller sets the range of the pairs that cover them.
	FirstPair, Pairs int
	_                [Lanes - 4]float64 // Keeps the next outflow on a cache line.
}

// A Node is a target of Spread.
type Node struct {
	State float64
	// Log2Weight is the log of its quadrature weight.
	Log2Weight float64
	// Cell indexes the accumulator that takes its share. A node and its mirror
	// image below zero have the same one.
	Cell int
}

// Limits tells Plan what to neglect and what the grid can resolve.
type Limits struct {
	// Floor is the mass below which a term is dropped.
	Floor float64
	// Scale multiplies the mass that is kept.
	Scale float64
	LeastVariance
}

// LeastVariance is the variance to which a kernel is widened, so that it cannot
// fall between nodes.
type LeastVariance struct{ Constant, Linear, Quadratic float64 }

// At gives the least variance of a kernel with the given centre.
func (l LeastVariance) At(centre float64) float64 {
	size := math.Abs(centre)
	return l.Constant + size*min(l.Linear, l.Quadratic*size)
}

// Kernels is one implementation of the inner loops. Slices that are indexed
// together must be at least as long as the first, which must not be empty.
// A nil tail means that the state does not jump.
type Kernels struct {
	Name string

	weigh      func(sources []Source, blocks []Block, outflows []Outflow, y float64) float64
	weighJump  func(sources []Source, blocks []Block, outflows []Outflow, y float64, tail *Tail) float64
	plan       func(sources []Source, outflows []Outflow, limits *Limits) (low, high float64)
	planJump   func(sources []Source, outflows []Outflow, limits *Limits, tail *Tail) (low, high float64)
	spread     func(nodes []Node, scratch []Vec, cells []Block, outflow *Outflow)
	spreadJump func(nodes []Node, scratch []Vec, cells []Block, outflow *Outflow, tail *Tail)
	collect    func(blocks []Block, cells []Block, floor float64) (mass, pruned float64)

	spreadPairs     func(outflows []Outflow, pairs []Pair, rows []PairVec, cells []PairCell, shape *Shape[PairVec])
	spreadPairsJump func(outflows []Outflow, pairs []Pair, rows []PairVec, cells []PairCell, shape *Shape[PairVec], tail *Tail)
	collectPairs    func(blocks []Block, cells []PairCell, floor float64) (mass, pruned float64)

	tilt            func(tilts []Tilt, sources, calm []Source, probes *Probes, day *TiltDay)
	load            func(tilts []Tilt, joint, masses []Patch, shifts, weights *Strip, scratch *RowSums)
	settle          func(tilts []Tilt, sources, widened []Source, blocks []Block, outflows []Outflow, totals *Totals)
	polynomials     func(routes []Route, tilts []Tilt, outflows []Outflow, pairs []Pair, shares []PairVec, polynomials []Polynomials)
	widePolynomials func(nodes []Node, shares []Vec, inverses []float64, polynomials []Polynomials, outflow *Outflow, tilt *Tilt, firstCell int)
	carry           func(routes []Route, tilts []Tilt, masses []Patch, polynomials []Polynomials, moments []Patch, plane int, shifts *Strip, terms *Terms)
	step            func(joint, moments []Patch, blocks []Block, moves []Move, plane int, unit float64)

	multiply func(nodes []Node, p *Product)

	diffuse func(bands []Band, first, second []Outflow, targets []Block, offset int, limits *Limits) float64

	gauge       func(stretches []Stretch, blocks []Block) (density, difference, roughness float64)
	interpolate func(stretches []Stretch, blocks []Block, table []PairVec, cells []PairCell, weights *Weights, firstPair int, scale float64)
	// collectInterpolated may count on interpolate's leaving some lanes at zero.
	collectInterpolated func(blocks []Block, cells []PairCell, floor float64) (mass, pruned float64)
	survey              func(peaks [][2]float32, table []PairVec, s *Survey)
	join                func(joined, first, second *Normals, limits *JoinLimits) (misfits float64)

	exp2, log2 func(values []Vec)
	scale      func(scaled, blocks []Block, factors []Vec) float64

	ramp    func(values, slopes []Vec)
	descend func(weights, gradient []Vec, moments []Moments, rate, decay float64)

	// saturate does nothing but fused multiply-adds, [SaturatingChains] to a round. It
	// shows a benchmark the processor's peak, and has no twin.
	saturate func(rounds int)
}

// SaturatingChains is more than the arithmetic ports times their latency.
const SaturatingChains = 12

// Weigh multiplies each block by the joint density of the return y and the
// jump count, and returns the total mass.
func (k *Kernels) Weigh(sources []Source, blocks []Block, outflows []Outflow, y float64, tail *Tail) float64 {
	if tail == nil {
		return k.weigh(sources, blocks[:len(sources)], outflows[:len(sources)], y)
	}
	return k.weighJump(sources, blocks[:len(sources)], outflows[:len(sources)], y, tail)
}

// Plan completes weighed outflows: it drops the lanes under the floor, scales
// the others, and sets the shape and reach of their kernels. It returns the reach of them all.
func (k *Kernels) Plan(sources []Source, outflows []Outflow, limits *Limits, tail *Tail) (low, high float64) {
	if tail == nil {
		return k.plan(sources, outflows[:len(sources)], limits)
	}
	return k.planJump(sources, outflows[:len(sources)], limits, tail)
}

// Spread adds a planned outflow to the cells of the nodes, lane by lane, in
// shares that sum to one. Every node's Cell must lie within cells.
func (k *Kernels) Spread(nodes []Node, scratch []Vec, cells []Block, outflow *Outflow, tail *Tail) {
	if tail == nil {
		k.spread(nodes, scratch[:len(nodes)], cells, outflow)
		return
	}
	k.spreadJump(nodes, scratch[:len(nodes)], cells, outflow, tail)
}

// Collect sums the lanes of eight cells into each block and clears the cells.
// Each node's pruned mass grows by the floor, or by the size of its mass if that is less; interpolation can leave a mass below zero. It
// returns the totals.
func (k *Kernels) Collect(blocks, cells []Block, floor float64) (mass, pruned float64) {
	return k.collect(blocks, cells[:Lanes*len(blocks)], floor)
}

// Exp2 replaces each number x by 2^x, or by zero below [MinExponent]. None may be above 1000.
func (k *Kernels) Exp2(values []Vec) { k.exp2(values) }

// Flat views blocks as the numbers that they are.
func Flat(blocks []Vec) []float64 { return unsafe.Slice(&blocks[0][0], Lanes*len(blocks)) }

// Blocks is the number of Vecs that hold count numbers.
func Blocks(count int) int { return (count + Lanes - 1) / Lanes }

// Best returns the fastest kernels that this processor runs.
func Best() *Kernels { return Available()[0] }

// Available lists the kernels that this processor runs, fastest first. The
// last is plain Go.
func Available() []*Kernels { return append(accelerated(), &plain) }
