package vecmath

import "math"

// The kernels in this file help to build the table of stencil.go.

// A Survey asks how a stencil's shares vary over a run of pairs.
type Survey struct {
	// Factors multiply each source's shares.
	Factors PairVec
	// Roughness gets the sums over the pairs of the sizes of the shares' fifth differences, without the factors.
	Roughness PairVec
	// Rows are the indices in the table of the first pair at each knot, and Near those at the two knots around the interval.
	Rows [StencilKnots]int
	Near [2]int
}

// Survey sets the roughness. A pair's peaks are the most that any source gives each of its targets, summed over the near knots.
func (k *Kernels) Survey(peaks [][2]float32, table []PairVec, s *Survey) { k.survey(peaks, table, s) }

// FifthDifference is that of the values at a stencil's knots.
func FifthDifference[T float32 | float64](a, b, c, d, e, f T) T { return f - a + 5*(b-e) + 10*(d-c) }

func surveyGo(peaks [][2]float32, table []PairVec, s *Survey) {
	s.Roughness = PairVec{}
	rows := &s.Rows
	for p := range peaks {
		a, b, c, d, e, f := &table[rows[0]+p], &table[rows[1]+p], &table[rows[2]+p], &table[rows[3]+p], &table[rows[4]+p], &table[rows[5]+p]
		below, above := &table[s.Near[0]+p], &table[s.Near[1]+p]
		peaks[p] = [2]float32{}
		for l := range Lanes {
			for t := range 2 {
				s.Roughness[l][t] += float32(math.Abs(float64(FifthDifference(a[l][t], b[l][t], c[l][t], d[l][t], e[l][t], f[l][t]))))
				peaks[p][t] = max(peaks[p][t], (below[l][t]+above[l][t])*s.Factors[l][t])
			}
		}
	}
}

// Normals are the kernels of one component, for each source of a block.
type Normals struct{ Mass, Mean, Variance Vec }

// JoinLimits say which kernels are alike enough to be joined.
type JoinLimits struct {
	// Trifle is by how much a source's third or fourth moment may move, times its mass.
	Trifle Vec
	// Floor is a positive mass whose tail may be cut off.
	Floor float64
}

// FarthestJoin is how unlike two kernels may be, in their own deviations, if both have mass above the floor.
const FarthestJoin = 1.5

// Join gives each source one normal with the mass, mean and variance of two. It reports whether all are within the limits.
func (k *Kernels) Join(joined, first, second *Normals, limits *JoinLimits) bool {
	return k.join(joined, first, second, limits) == 0
}

func joinGo(joined, first, second *Normals, limits *JoinLimits) (misfits float64) {
	*joined = *first
	for l := range Lanes {
		mass := first.Mass[l] + second.Mass[l]
		joined.Mass[l] = mass
		if !(mass > limits.Floor) {
			continue
		}
		share, gap, wider := second.Mass[l]/mass, second.Mean[l]-first.Mean[l], second.Variance[l]-first.Variance[l]
		within := first.Variance[l] + share*wider
		joined.Mean[l], joined.Variance[l] = first.Mean[l]+share*gap, within+share*(1-share)*gap*gap
		// These are the squares of the two differences, beside the kernels' own width.
		precision := 1 / within
		apart, unequal := gap*gap*precision, wider*wider*precision*precision
		// The moments move by about mixed × unlike^(3/2). Comparing squares saves a root.
		mixed, unlike := first.Mass[l]*share, apart+unequal
		isTrifle := mixed*mixed*unlike*unlike*unlike < limits.Trifle[l]*limits.Trifle[l]
		isNear := apart+4*unequal < FarthestJoin*FarthestJoin || !(min(first.Mass[l], second.Mass[l]) > limits.Floor)
		if !isTrifle || !isNear {
			misfits++
		}
	}
	return misfits
}
