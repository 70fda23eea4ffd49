//go:build !purego

package vecmath

// Go needs NEON of every ARM64 processor, so there is nothing to detect.
func accelerated() []*Kernels { return []*Kernels{&neon} }

var neon = withNEON(plain)

// withNEON replaces the kernels that have a NEON version. The others stay plain Go.
func withNEON(k Kernels) Kernels {
	k.Name = "neon"
	k.weigh, k.weighJump = weighNEON, weighJumpNEON
	k.plan, k.planJump = planNEON, planJumpNEON
	k.spread, k.spreadJump = spreadNEON, spreadJumpNEON
	k.spreadPairs, k.spreadPairsJump = spreadPairsNEON, spreadPairsJumpNEON
	k.collect, k.collectPairs = collectNEON, collectPairsNEON
	k.gauge, k.interpolate = gaugeNEON, interpolateNEON
	k.collectInterpolated, k.survey = collectPairsNEON, surveyNEON
	k.diffuse, k.multiply = diffuseNEON, multiplyNEON
	k.carry, k.step = termAdder(addTermNEON).carry, moveSummer(sumMovesNEON).step
	k.exp2, k.log2, k.scale = exp2NEON, log2NEON, scaleNEON
	k.saturate = saturateNEON
	return k
}

//go:noescape
func weighNEON(sources []Source, blocks []Block, outflows []Outflow, y float64) (total float64)

//go:noescape
func weighJumpNEON(sources []Source, blocks []Block, outflows []Outflow, y float64, tail *Tail) (total float64)

//go:noescape
func planNEON(sources []Source, outflows []Outflow, limits *Limits) (low, high float64)

//go:noescape
func planJumpNEON(sources []Source, outflows []Outflow, limits *Limits, tail *Tail) (low, high float64)

//go:noescape
func spreadNEON(nodes []Node, scratch []Vec, cells []Block, outflow *Outflow)

//go:noescape
func spreadJumpNEON(nodes []Node, scratch []Vec, cells []Block, outflow *Outflow, tail *Tail)

//go:noescape
func spreadPairsNEON(outflows []Outflow, pairs []Pair, rows []PairVec, cells []PairCell, shape *Shape[PairVec])

//go:noescape
func spreadPairsJumpNEON(outflows []Outflow, pairs []Pair, rows []PairVec, cells []PairCell, shape *Shape[PairVec], tail *Tail)

//go:noescape
func collectNEON(blocks, cells []Block, floor float64) (mass, pruned float64)

//go:noescape
func collectPairsNEON(blocks []Block, cells []PairCell, floor float64) (mass, pruned float64)

//go:noescape
func gaugeNEON(stretches []Stretch, blocks []Block) (density, difference, roughness float64)

//go:noescape
func interpolateNEON(stretches []Stretch, blocks []Block, table []PairVec, cells []PairCell, weights *Weights, firstPair int, scale float64)

//go:noescape
func surveyNEON(peaks [][2]float32, table []PairVec, s *Survey)

//go:noescape
func diffuseNEON(bands []Band, first, second []Outflow, targets []Block, offset int, limits *Limits) (pruned float64)

//go:noescape
func multiplyNEON(nodes []Node, p *Product)

//go:noescape
func addTermNEON(cells []Strip, polynomials []Polynomials, order int, term *Patch)

//go:noescape
func sumMovesNEON(sum *Strip, moments []Patch, moves []Move, row, plane int)

//go:noescape
func exp2NEON(values []Vec)

//go:noescape
func log2NEON(values []Vec)

//go:noescape
func scaleNEON(scaled, blocks []Block, factors []Vec) (total float64)

func saturateNEON(rounds int)
