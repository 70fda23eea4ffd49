package vecmath

import "math"

// Constants that the twins and the generator share.
const (
	HalfLog2E     = math.Log2E / 2
	Log2SqrtTwoPi = 1.3257480647361595
	// TinySum stands in for a sum of shares that is zero.
	TinySum = 1e-290
)

var plain = Kernels{
	Name: "go",
	weigh: func(sources []Source, blocks []Block, parcels []Parcel, y float64) float64 {
		return weighGo(sources, blocks, parcels, y, nil)
	},
	weighJump: weighGo,
	plan:      func(sources []Source, parcels []Parcel, limits *Limits) { planGo(sources, parcels, limits, nil) },
	planJump:  planGo,
	spread: func(nodes []Node, scratch []Vec, cells []Block, parcel *Parcel) {
		spreadGo(nodes, scratch, cells, parcel, nil)
	},
	spreadJump:  spreadGo,
	collect:     collectGo,
	load:        loadGo,
	expand:      expandGo,
	polynomials: polynomialsGo,
	multiply:    multiplyGo,
	diffuse:     diffuseGo,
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

func weighGo(sources []Source, blocks []Block, parcels []Parcel, y float64, tail *Tail) (total float64) {
	for b := range sources {
		s, p := &sources[b], &parcels[b]
		for l := range Lanes {
			z := (y - s.ReturnMean[l]) * s.ReturnScale[l]
			exponent := s.Log2Weight[l] - z*z*HalfLog2E
			var density float64
			if tail == nil {
				density = exp2(exponent)
			} else {
				density = tail.Times(exponent, s.jumpPull(l, z), s.InverseLoading[l])
			}
			p.Z[l], p.Mass[l], p.Doubt[l] = z, density*blocks[b].Mass[l], density*blocks[b].Doubt[l]
			total += p.Mass[l]
		}
	}
	return total
}

func planGo(sources []Source, parcels []Parcel, limits *Limits, tail *Tail) {
	for b := range sources {
		s, p := &sources[b], &parcels[b]
		p.Low, p.High = math.Inf(1), math.Inf(-1)
		for l := range Lanes {
			if !(p.Mass[l] > limits.Floor) {
				p.Mass[l], p.Doubt[l] = 0, 0
				continue
			}
			// Twice the nats by which the lane's kernel may fall before it meets the floor.
			room := 2 * math.Ln2 * float64(math.Ilogb(p.Mass[l])-math.Ilogb(limits.Floor)+1)
			p.Mass[l] *= limits.Scale
			p.Doubt[l] *= limits.Scale
			low, high := p.shape(s, l, room, limits, tail)
			p.Low, p.High = min(p.Low, low), max(p.High, high)
		}
	}
}

// shape sets one lane's kernel and returns its reach.
func (p *Parcel) shape(s *Source, l int, room float64, limits *Limits, tail *Tail) (low, high float64) {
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
	}
	return centre - math.Sqrt(below*below+room*variance), centre + math.Sqrt(above*above+room*variance)
}

func spreadGo(nodes []Node, scratch []Vec, cells []Block, p *Parcel, tail *Tail) {
	for l := range Lanes {
		if p.Mass[l] == 0 {
			continue
		}
		sum := 0.0
		for j, node := range nodes {
			d := node.State - p.Mean[l]
			exponent := node.Log2Weight + p.Curvature[l]*d*d
			if tail == nil {
				scratch[j][l] = exp2(exponent)
			} else {
				scratch[j][l] = tail.times(tail.SharePolynomial[:], exponent+p.Offset[l], p.X[l]+p.XSlope[l]*d, p.Unit[l])
			}
			sum += scratch[j][l]
		}
		scale := 1 / max(sum, TinySum)
		for j, node := range nodes {
			cells[node.Cell].Mass[l] += p.Mass[l] * scale * scratch[j][l]
			cells[node.Cell].Doubt[l] += p.Doubt[l] * scale * scratch[j][l]
		}
	}
}

func collectGo(blocks, cells []Block, floor float64) (mass, doubt float64) {
	for j := range cells {
		var nodeMass, nodeDoubt float64
		for l := range Lanes {
			nodeMass += cells[j].Mass[l]
			nodeDoubt += cells[j].Doubt[l]
		}
		nodeDoubt += min(floor, nodeMass)
		cells[j] = Block{}
		blocks[j/Lanes].Mass[j%Lanes], blocks[j/Lanes].Doubt[j%Lanes] = nodeMass, nodeDoubt
		mass += nodeMass
		doubt += nodeDoubt
	}
	return mass, doubt
}
