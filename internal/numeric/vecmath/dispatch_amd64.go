//go:build !purego

package vecmath

import "golang.org/x/sys/cpu"

func accelerated() []*Kernels {
	var kernels []*Kernels
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL {
		kernels = append(kernels, &avx512)
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		kernels = append(kernels, &avx2)
	}
	return kernels
}

var avx512 = Kernels{
	Name:                "avx512",
	weigh:               weighAVX512,
	weighJump:           weighJumpAVX512,
	plan:                planAVX512,
	planJump:            planJumpAVX512,
	spread:              spreadAVX512,
	spreadJump:          spreadJumpAVX512,
	collect:             collectAVX512,
	spreadPairs:         spreadPairsAVX512,
	spreadPairsJump:     spreadPairsJumpAVX512,
	collectPairs:        collectPairsAVX512,
	tilt:                tiltAVX512,
	load:                loadAVX512,
	settle:              settleAVX512,
	polynomials:         polynomialsAVX512,
	widePolynomials:     widePolynomialsAVX512,
	carry:               carryAVX512,
	step:                stepAVX512,
	multiply:            multiplyAVX512,
	diffuse:             diffuseAVX512,
	exp2:                exp2AVX512,
	log2:                log2AVX512,
	scale:               scaleAVX512,
	gauge:               gaugeAVX512,
	interpolate:         interpolateAVX512,
	collectInterpolated: collectPairsAVX512,
	survey:              surveyAVX512,
	join:                joinAVX512,
	ramp:                rampAVX512,
	descend:             descendAVX512,
	saturate:            saturateAVX512,
}

var avx2 = Kernels{
	Name:                "avx2",
	weigh:               weighAVX2,
	weighJump:           weighJumpAVX2,
	plan:                planAVX2,
	planJump:            planJumpAVX2,
	spread:              spreadAVX2,
	spreadJump:          spreadJumpAVX2,
	collect:             collectAVX2,
	spreadPairs:         spreadPairsAVX2,
	spreadPairsJump:     spreadPairsJumpAVX2,
	collectPairs:        collectPairsAVX2,
	tilt:                tiltAVX2,
	load:                loadAVX2,
	settle:              settleAVX2,
	polynomials:         polynomialsAVX2,
	widePolynomials:     widePolynomialsAVX2,
	carry:               carryAVX2,
	step:                stepAVX2,
	multiply:            multiplyAVX2,
	diffuse:             diffuseAVX2,
	exp2:                exp2AVX2,
	log2:                log2AVX2,
	scale:               scaleAVX2,
	gauge:               gaugeAVX2,
	interpolate:         interpolateAVX2,
	collectInterpolated: collectInterpolatedAVX2,
	survey:              surveyAVX2,
	join:                joinAVX2,
	ramp:                rampAVX2,
	descend:             descendAVX2,
	saturate:            saturateAVX2,
}

//go:noescape
func weighAVX512(sources []Source, blocks []Block, outflows []Outflow, y float64) float64

//go:noescape
func weighJumpAVX512(sources []Source, blocks []Block, outflows []Outflow, y float64, tail *Tail) float64

//go:noescape
func planAVX512(sources []Source, outflows []Outflow, limits *Limits) (low, high float64)

//go:noescape
func planJumpAVX512(sources []Source, outflows []Outflow, limits *Limits, tail *Tail) (low, high float64)

//go:noescape
func spreadAVX512(nodes []Node, scratch []Vec, cells []Block, outflow *Outflow)

//go:noescape
func spreadJumpAVX512(nodes []Node, scratch []Vec, cells []Block, outflow *Outflow, tail *Tail)

//go:noescape
func collectAVX512(blocks, cells []Block, floor float64) (mass, pruned float64)

//go:noescape
func weighAVX2(sources []Source, blocks []Block, outflows []Outflow, y float64) float64

//go:noescape
func weighJumpAVX2(sources []Source, blocks []Block, outflows []Outflow, y float64, tail *Tail) float64

//go:noescape
func planAVX2(sources []Source, outflows []Outflow, limits *Limits) (low, high float64)

//go:noescape
func planJumpAVX2(sources []Source, outflows []Outflow, limits *Limits, tail *Tail) (low, high float64)

//go:noescape
func spreadAVX2(nodes []Node, scratch []Vec, cells []Block, outflow *Outflow)

//go:noescape
func spreadJumpAVX2(nodes []Node, scratch []Vec, cells []Block, outflow *Outflow, tail *Tail)

//go:noescape
func collectAVX2(blocks, cells []Block, floor float64) (mass, pruned float64)

//go:noescape
func tiltAVX512(tilts []Tilt, sources, calm []Source, probes *Probes, day *TiltDay)

//go:noescape
func loadAVX512(tilts []Tilt, joint, masses []Patch, shifts, weights *Strip, scratch *RowSums)

//go:noescape
func settleAVX512(tilts []Tilt, sources, widened []Source, blocks []Block, outflows []Outflow, totals *Totals)

//go:noescape
func polynomialsAVX512(routes []Route, tilts []Tilt, outflows []Outflow, pairs []Pair, shares []PairVec, polynomials []Polynomials)

//go:noescape
func widePolynomialsAVX512(nodes []Node, shares []Vec, inverses []float64, polynomials []Polynomials, outflow *Outflow, tilt *Tilt, firstCell int)

//go:noescape
func carryAVX512(routes []Route, tilts []Tilt, masses []Patch, polynomials []Polynomials, moments []Patch, plane int, shifts *Strip, terms *Terms)

//go:noescape
func stepAVX512(joint, moments []Patch, blocks []Block, moves []Move, plane int, unit float64)

//go:noescape
func multiplyAVX512(nodes []Node, p *Product)

//go:noescape
func tiltAVX2(tilts []Tilt, sources, calm []Source, probes *Probes, day *TiltDay)

//go:noescape
func loadAVX2(tilts []Tilt, joint, masses []Patch, shifts, weights *Strip, scratch *RowSums)

//go:noescape
func settleAVX2(tilts []Tilt, sources, widened []Source, blocks []Block, outflows []Outflow, totals *Totals)

//go:noescape
func polynomialsAVX2(routes []Route, tilts []Tilt, outflows []Outflow, pairs []Pair, shares []PairVec, polynomials []Polynomials)

//go:noescape
func widePolynomialsAVX2(nodes []Node, shares []Vec, inverses []float64, polynomials []Polynomials, outflow *Outflow, tilt *Tilt, firstCell int)

//go:noescape
func carryAVX2(routes []Route, tilts []Tilt, masses []Patch, polynomials []Polynomials, moments []Patch, plane int, shifts *Strip, terms *Terms)

//go:noescape
func stepAVX2(joint, moments []Patch, blocks []Block, moves []Move, plane int, unit float64)

//go:noescape
func multiplyAVX2(nodes []Node, p *Product)

//go:noescape
func diffuseAVX512(bands []Band, first, second []Outflow, targets []Block, offset int, limits *Limits) float64

//go:noescape
func diffuseAVX2(bands []Band, first, second []Outflow, targets []Block, offset int, limits *Limits) float64

//go:noescape
func exp2AVX512(values []Vec)

//go:noescape
func exp2AVX2(values []Vec)

//go:noescape
func spreadPairsAVX512(outflows []Outflow, pairs []Pair, rows []PairVec, cells []PairCell, shape *Shape[PairVec])

//go:noescape
func spreadPairsJumpAVX512(outflows []Outflow, pairs []Pair, rows []PairVec, cells []PairCell, shape *Shape[PairVec], tail *Tail)

//go:noescape
func collectPairsAVX512(blocks []Block, cells []PairCell, floor float64) (mass, pruned float64)

//go:noescape
func spreadPairsAVX2(outflows []Outflow, pairs []Pair, rows []PairVec, cells []PairCell, shape *Shape[PairVec])

//go:noescape
func spreadPairsJumpAVX2(outflows []Outflow, pairs []Pair, rows []PairVec, cells []PairCell, shape *Shape[PairVec], tail *Tail)

//go:noescape
func collectPairsAVX2(blocks []Block, cells []PairCell, floor float64) (mass, pruned float64)

//go:noescape
func rampAVX512(values, slopes []Vec)

//go:noescape
func descendAVX512(weights, gradient []Vec, moments []Moments, rate, decay float64)

//go:noescape
func rampAVX2(values, slopes []Vec)

//go:noescape
func descendAVX2(weights, gradient []Vec, moments []Moments, rate, decay float64)

//go:noescape
func log2AVX512(values []Vec)

//go:noescape
func scaleAVX512(scaled, blocks []Block, factors []Vec) float64

//go:noescape
func log2AVX2(values []Vec)

//go:noescape
func scaleAVX2(scaled, blocks []Block, factors []Vec) float64

//go:noescape
func gaugeAVX512(stretches []Stretch, blocks []Block) (density, difference, roughness float64)

//go:noescape
func interpolateAVX512(stretches []Stretch, blocks []Block, table []PairVec, cells []PairCell, weights *Weights, firstPair int, scale float64)

//go:noescape
func gaugeAVX2(stretches []Stretch, blocks []Block) (density, difference, roughness float64)

//go:noescape
func interpolateAVX2(stretches []Stretch, blocks []Block, table []PairVec, cells []PairCell, weights *Weights, firstPair int, scale float64)

func saturateAVX512(rounds int)

func saturateAVX2(rounds int)

//go:noescape
func collectInterpolatedAVX2(blocks []Block, cells []PairCell, floor float64) (mass, pruned float64)

//go:noescape
func surveyAVX512(peaks [][2]float32, table []PairVec, s *Survey)

//go:noescape
func joinAVX512(joined, first, second *Normals, limits *JoinLimits) float64

//go:noescape
func surveyAVX2(peaks [][2]float32, table []PairVec, s *Survey)

//go:noescape
func joinAVX2(joined, first, second *Normals, limits *JoinLimits) float64
