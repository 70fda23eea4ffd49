package vecmath

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/chebyshev"
)

// Constants that the twins and the generator share.
const (
	HalfLog2E     = math.Log2E / 2
	Log2SqrtTwoPi = 1.3257480647361595
	// TinySum stands in for a sum of shares that is zero.
	TinySum = 1e-290
)

var plain = Kernels{
	Name: "go",
	weigh: func(sources []Source, blocks []Block, outflows []Outflow, y float64) float64 {
		return weighGo(sources, blocks, outflows, y, nil)
	},
	weighJump: weighGo,
	plan: func(sources []Source, outflows []Outflow, limits *Limits) (low, high float64) {
		return planGo(sources, outflows, limits, nil)
	},
	planJump: planGo,
	spread: func(nodes []Node, scratch []Vec, cells []Block, outflow *Outflow) {
		spreadGo(nodes, scratch, cells, outflow, nil)
	},
	spreadJump: spreadGo,
	collect:    collectGo,
	spreadPairs: func(outflows []Outflow, pairs []Pair, rows []PairVec, cells []PairCell, shape *Shape[PairVec]) {
		spreadPairsGo(outflows, pairs, rows, cells, shape, nil)
	},
	spreadPairsJump:     spreadPairsGo,
	collectPairs:        collectPairsGo,
	tilt:                tiltGo,
	load:                loadGo,
	settle:              settleGo,
	polynomials:         polynomialsGo,
	widePolynomials:     widePolynomialsGo,
	carry:               termAdder(addTermGo).carry,
	step:                moveSummer(sumMovesGo).step,
	multiply:            multiplyGo,
	diffuse:             diffuseGo,
	log2:                log2Go,
	scale:               scaleGo,
	gauge:               gaugeGo,
	interpolate:         interpolateGo,
	collectInterpolated: collectPairsGo,
	survey:              surveyGo,
	join:                joinGo,
	ramp:                rampGo,
	descend:             descendGo,
	exp2: func(values []Vec) {
		for i, x := range Flat(values) {
			values[i/Lanes][i%Lanes] = exp2(x)
		}
	},
}

// Repeat returns x in every lane.
func Repeat(x float64) Vec { return Vec{x, x, x, x, x, x, x, x} }

func exp2(x float64) float64 {
	if x < MinExponent {
		return 0
	}
	return math.Exp(x * math.Ln2)
}

// jumpPull is x in the jump's posterior given the return, which is
// proportional to uⁿ⁻¹ exp(x u − u²/2) with u = |Loading| t.
func (s *Source) jumpPull(lane int, z float64) float64 {
	return (z*s.Loading[lane] - 1) * s.InverseLoading[lane]
}

func weighGo(sources []Source, blocks []Block, outflows []Outflow, y float64, tail *Tail) (total float64) {
	for b := range sources {
		s, p := &sources[b], &outflows[b]
		for l := range Lanes {
			z := (y - s.ReturnMean[l]) * s.ReturnScale[l]
			var density float64
			if tail == nil {
				density = exp2(s.Log2Weight[l] - z*z*HalfLog2E)
			} else {
				density = tail.Density(s.Log2Weight[l], z, s.Loading[l])
			}
			p.Z[l], p.Mass[l], p.Pruned[l] = z, density*blocks[b].Mass[l], density*blocks[b].Pruned[l]
			total += p.Mass[l]
		}
	}
	return total
}

func planGo(sources []Source, outflows []Outflow, limits *Limits, tail *Tail) (lowest, highest float64) {
	lowest, highest = math.Inf(1), math.Inf(-1)
	for b := range sources {
		s, p := &sources[b], &outflows[b]
		p.Low, p.High = math.Inf(1), math.Inf(-1)
		for l := range Lanes {
			if !(p.Mass[l] > limits.Floor) {
				p.Mass[l], p.Pruned[l] = 0, 0
				continue
			}
			// Twice the nats by which the lane's kernel may fall before it meets the floor.
			room := 2 * math.Ln2 * float64(math.Ilogb(p.Mass[l])-math.Ilogb(limits.Floor)+1)
			p.Mass[l] *= limits.Scale
			p.Pruned[l] *= limits.Scale
			low, high := p.shape(s, l, room, limits, tail)
			p.Low, p.High = min(p.Low, low), max(p.High, high)
		}
		lowest, highest = min(lowest, p.Low), max(highest, p.High)
	}
	return lowest, highest
}

// shape sets one lane's kernel and returns its reach.
func (p *Outflow) shape(s *Source, l int, room float64, limits *Limits, tail *Tail) (low, high float64) {
	p.Mean[l] = s.StateMean[l] + s.Gain[l]*p.Z[l]
	centre := p.Mean[l]
	var pull, likely, above, below float64
	if tail != nil {
		// The jump lies within (likely − less, likely + more), in units of u.
		pull = s.jumpPull(l, p.Z[l])
		likely = max(pull, 0)
		decay, wider := likely-pull, room+2*tail.ExtraDepth[0]
		more, less := wider/(math.Sqrt(decay*decay+wider)+decay), min(likely, math.Sqrt(room))
		perUnit := s.Slope[l] * s.InverseLoading[l]
		centre += perUnit * likely
		above, below = max(perUnit*more, -perUnit*less), min(perUnit*more, -perUnit*less)
	}
	variance := max(s.StateVariance[l], limits.At(centre))
	p.Curvature[l] = -HalfLog2E / variance
	if tail != nil {
		p.Offset[l] = -HalfLog2E * likely * likely
		p.Unit[l] = 1 / math.Sqrt(s.Loading[l]*s.Loading[l]+s.Slope[l]*s.Slope[l]/variance)
		p.X[l] = (p.Z[l]*s.Loading[l] - 1) * p.Unit[l]
		p.XSlope[l] = s.Slope[l] / variance * p.Unit[l]
		against, loaded := min(p.X[l], 0), s.Loading[l]*p.Unit[l]
		p.Centre[l], p.WholeOffset[l] = centre, HalfLog2E*against*against+Log2SqrtTwoPi
		p.WholeSlope[l], p.WholeCurvature[l] = math.Log2E*against*p.XSlope[l], p.Curvature[l]*loaded*loaded
	}
	return centre - math.Sqrt(below*below+room*variance), centre + math.Sqrt(above*above+room*variance)
}

// share is what one lane gives a target, before it is normalised.
func (p *Outflow) share(l int, state, log2Weight, least float64, tail *Tail) float64 {
	d := state - p.Mean[l]
	exponent := log2Weight + p.Curvature[l]*d*d
	if tail == nil {
		return shareExp2(exponent, least)
	}
	x, e := p.X[l]+p.XSlope[l]*d, state-p.Centre[l]
	log2Factor, power, moment := tail.parts(tail.SharePolynomial[:], x, p.Unit[l])
	mirrored := shareExp2(exponent+p.Offset[l]+log2Factor, least) * power
	if x <= 0 {
		return mirrored
	}
	return shareExp2(log2Weight+p.WholeOffset[l]+(p.WholeSlope[l]+p.WholeCurvature[l]*e)*e, least)*moment + tail.Sign[0]*mirrored
}

// ShareExp2Degree is that of the polynomial which gives a share's 2^x to 1e-7.
const ShareExp2Degree = 5

var shareExp2Polynomial = [ShareExp2Degree + 1]float64(chebyshev.Fit(ShareExp2Degree, math.Exp2))

// shareExp2 is 2^x, or zero below the least exponent, to the precision that a share needs.
func shareExp2(x, least float64) float64 {
	if x < least {
		return 0
	}
	whole, c := math.Floor(x), &shareExp2Polynomial
	f := x - whole
	return (c[0] + f*c[1] + f*f*(c[2]+f*c[3]+f*f*(c[4]+f*c[5]))) * math.Float64frombits(uint64(int64(whole)+1023)<<52)
}

func spreadGo(nodes []Node, scratch []Vec, cells []Block, p *Outflow, tail *Tail) {
	for l := range Lanes {
		if p.Mass[l] == 0 {
			continue
		}
		sum := 0.0
		for j, node := range nodes {
			scratch[j][l] = p.share(l, node.State, node.Log2Weight, MinExponent, tail)
			sum += scratch[j][l]
		}
		scale := 1 / max(sum, TinySum)
		for j, node := range nodes {
			cells[node.Cell].Mass[l] += p.Mass[l] * scale * scratch[j][l]
			cells[node.Cell].Pruned[l] += p.Pruned[l] * scale * scratch[j][l]
		}
	}
}

func collectGo(blocks, cells []Block, floor float64) (mass, pruned float64) {
	for j := range cells {
		var nodeMass, nodePruned float64
		for l := range Lanes {
			nodeMass += cells[j].Mass[l]
			nodePruned += cells[j].Pruned[l]
		}
		nodePruned += min(floor, math.Abs(nodeMass))
		cells[j] = Block{}
		blocks[j/Lanes].Mass[j%Lanes], blocks[j/Lanes].Pruned[j%Lanes] = nodeMass, nodePruned
		mass += nodeMass
		pruned += nodePruned
	}
	return mass, pruned
}
