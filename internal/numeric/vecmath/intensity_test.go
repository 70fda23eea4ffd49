package vecmath

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

func randomStrip(random *rand.Rand, low, high float64) (strip Strip) {
	for l := range strip {
		strip[l] = float32(low + (high-low)*random.Float64())
	}
	return strip
}

// An intensityDay takes random rows through every kernel of the intensity.
type intensityDay struct {
	*Kernels
	random   *rand.Rand
	tail     *Tail
	shifts   Strip
	sources  []Source
	tilts    []Tilt
	masses   []Patch
	outflows []Outflow
	totals   Totals
}

func weighedIntensityDay(k *Kernels, seed uint64, count, jumps int) *intensityDay {
	d := &intensityDay{Kernels: k, random: rng.New(seed), tilts: make([]Tilt, count), masses: make([]Patch, count), outflows: make([]Outflow, count)}
	sources, blocks := randomSources(d.random, count)
	joint, ones := make([]Patch, count), slices.Repeat([]Block{{Mass: Repeat(1)}}, count)
	for b := range joint {
		for row := range Lanes {
			joint[b][row] = randomStrip(d.random, -0.01, 0.1)
			// Every kernel lies amid the nodes.
			sources[b].StateMean[row], sources[b].Gain[row], sources[b].StateVariance[row] = 6*d.random.Float64(), 0.3, 1.5
			sources[b].Slope[row] = 0.5
		}
	}
	blocks[0].Mass[2] = 0
	var probes Probes
	if jumps > 0 {
		d.tail = TailFor(jumps)
		for i := range probes {
			probes[i] = make([]Outflow, count)
			plain.Weigh(sources, ones, probes[i], 0.3, TailFor(jumps+i))
		}
	}
	d.shifts, d.sources = randomStrip(d.random, -0.2, 0.5), slices.Clone(sources)
	weights := randomStrip(d.random, 0, 4)
	k.Tilt(d.tilts, sources, sources, &probes, &TiltDay{Return: 0.3, Jumps: float64(jumps), Least: -0.2, Most: 0.5, Log2Scale: -2, Correlation: -0.6})
	k.Load(d.tilts, joint, d.masses, &d.shifts, &weights, &RowSums{})
	k.Settle(d.tilts, sources, d.sources, blocks, d.outflows, &d.totals)
	return d
}

// next returns the rows that the day leads to, times their masses.
func (d *intensityDay) next(moments [Orders]int, inPairs bool) (numbers []float64) {
	const plane, cells = cellCount / Lanes, cellCount / 2
	d.Plan(d.sources, d.outflows, &Limits{Floor: 1e-12, Scale: 1 / slices.Max(d.totals.Absolute[:]), LeastVariance: LeastVariance{Constant: 0.1}}, d.tail)
	nodes, routes := testNodes(), make([]Route, len(d.tilts))
	pairs, polynomials := AppendPairs(nil, nodes, 0), make([]Polynomials, len(routes)*cells)
	rest, shares, unit := polynomials, make([]Vec, len(nodes)), 1.0
	for b := range routes {
		if p := &d.outflows[b]; p.Low <= p.High {
			routes[b], p.Pairs = Route{Cells: cells, Moments: moments}, len(pairs)
			if !inPairs {
				d.Spread(nodes, shares, make([]Block, cellCount), p, d.tail)
				d.WidePolynomials(nodes, shares, slices.Repeat([]float64{1}, cellCount), rest, p, &d.tilts[b], 0)
				rest = rest[cells:]
			}
		}
	}
	if inPairs {
		var scratch PairScratch
		d.SpreadPairs(d.outflows, pairs, len(pairs)*len(routes), make([]PairCell, cells), &scratch, d.tail)
		d.Polynomials(routes, d.tilts, d.outflows, pairs, &scratch, polynomials)
		unit = PairScale
	}
	planes, joint := make([]Patch, moments[0]*plane), make([]Patch, plane)
	d.Carry(routes, d.tilts, d.masses, polynomials, planes, plane, &d.shifts, &Terms{})
	moves := make([]Move, moments[0]*StripLanes)
	for i := range moves {
		moves[i] = Move{Weights: randomStrip(d.random, -1, 1), Plane: i / StripLanes, Lane: i % StripLanes}
	}
	d.Step(joint, planes, slices.Repeat([]Block{{Mass: Vec{1, 2, 3, 4, 5, 6, 7, 8}}}, plane), moves, plane, unit)
	for node := range cellCount {
		for _, mass := range joint[node/Lanes][node%Lanes] {
			numbers = append(numbers, float64(mass))
		}
	}
	return numbers
}

// The tolerances are those of single precision, beside the largest number of each kind.
func TestIntensityAssemblyAgreesWithItsTwins(t *testing.T) {
	testenv.Property(t, 100, func(t *rapid.T) {
		seed, count, jumps := rapid.Uint64().Draw(t, "seed"), rapid.IntRange(1, 4).Draw(t, "blocks"), rapid.IntRange(0, 3).Draw(t, "jumps")
		first := rapid.IntRange(1, MostMoments).Draw(t, "moments")
		moments := [Orders]int{first, rapid.IntRange(0, first).Draw(t, "of the first order"), rapid.IntRange(0, first).Draw(t, "of the second")}
		compare := func(k *Kernels, kind string, got, want []float64, tolerance float64) {
			size := max(slices.Max(want), -slices.Min(want))
			for i := range want {
				if !(math.Abs(got[i]-want[i]) <= tolerance*size) {
					t.Fatalf("%s, %s %d: got %g, want %g, beside %g", k.Name, kind, i, got[i], want[i], size)
				}
			}
		}
		twin := weighedIntensityDay(&plain, seed, count, jumps)
		want := twin.next(moments, false)
		for _, k := range Available() {
			for _, inPairs := range []bool{false, true} {
				d := weighedIntensityDay(k, seed, count, jumps)
				compare(k, "signed mass", d.totals.Signed[:], twin.totals.Signed[:], 1e-5)
				compare(k, "absolute mass", d.totals.Absolute[:], twin.totals.Absolute[:], 1e-5)
				// These two only steer, and come from rough roots and quotients.
				compare(k, "shift", d.totals.Shift[:], twin.totals.Shift[:], 1e-3)
				compare(k, "error", d.totals.Error[:], twin.totals.Error[:], 1e-3)
				compare(k, "row", d.next(moments, inPairs), want, 1e-4)
			}
		}
	})
}
