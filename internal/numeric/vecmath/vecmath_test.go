package vecmath

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

func TestTailMatchesItsIntegral(t *testing.T) {
	for _, jumps := range []int{1, 2, 3, 7, 20, MaxJumps} {
		n := float64(jumps)
		logFactorial, _ := math.Lgamma(n)
		for _, x := range []float64{-1e9, -300, -25, -6, -2, -0.3, 0, 0.3, 2, 6, 25} {
			unit, offset := max(1, -x), max(x, 0)*max(x, 0)/2
			want := quad.Fixed(func(s float64) float64 {
				u := s / unit
				return math.Exp((n-1)*math.Log(s) + x*u - u*u/2 - offset - logFactorial)
			}, 0, 60+3*n, 1500, nil, 0)
			got := TailFor(jumps).times(-offset*math.Log2E, 0, x, unit)
			if !(math.Abs(got/want-1) < 2e-7*n) {
				t.Errorf("%d jumps at x = %g: got %g, want %g", jumps, x, got, want)
			}
		}
	}
}

// Beside a vast jump the normal part is nothing, and the density is the gamma's own.
func TestDensityKeepsItsDigitsFarOut(t *testing.T) {
	for _, k := range Available() {
		for _, loading := range []float64{1e6, -3e9, 7e12} {
			const size = 1.7
			s := Source{ReturnScale: Repeat(1), Loading: Repeat(loading), InverseLoading: Repeat(1 / math.Abs(loading))}
			got := k.Weigh([]Source{s}, []Block{{Mass: Vec{1}}}, make([]Outflow, 1), size*loading, TailFor(2))
			if want := math.Sqrt(2*math.Pi) * size * math.Exp(-size) / math.Abs(loading); !(math.Abs(got/want-1) < 1e-9) {
				t.Errorf("%s at a loading of %g: got %g, want %g", k.Name, loading, got, want)
			}
		}
	}
}

// day is the input and output of one pass through the kernels.
type day struct {
	total, mass, pruned, low, high float64
	outflows                       []Outflow
	next                           []Block
}

func randomSources(random *rand.Rand, count int) ([]Source, []Block) {
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	sources, blocks := make([]Source, count), make([]Block, count)
	for b := range sources {
		// Whole blocks, and single lanes, are dead now and then.
		s, weight := &sources[b], math.Pow(10, -float64(random.IntN(3))*6)
		for l := range Lanes {
			s.ReturnMean[l], s.ReturnScale[l], s.Log2Weight[l] = between(-1, 1), math.Exp(between(-1, 3.5)), between(-8, 8)
			s.StateMean[l], s.Gain[l], s.StateVariance[l] = between(0, 20), between(-1, 1), between(0.05, 4)
			s.Loading[l] = math.Copysign(math.Exp(between(-20, 1)), between(-1, 1))
			s.InverseLoading[l], s.Slope[l] = 1/math.Abs(s.Loading[l]), between(-1, 3)
			blocks[b].Mass[l], blocks[b].Pruned[l] = weight*float64(random.IntN(4))*random.Float64(), 1e-6*random.Float64()
		}
	}
	return sources, blocks
}

const cellCount = 5 * Lanes

// testNodes run from ten mirror images through every cell.
func testNodes() (nodes []Node) {
	for i := -10; i < cellCount; i++ {
		cell := max(i, -1-i)
		nodes = append(nodes, Node{State: float64(i) + 0.5, Log2Weight: float64(cell) / 20, Cell: cell})
	}
	return nodes
}

func plannedDay(k *Kernels, sources []Source, blocks []Block, y float64, tail *Tail) day {
	d := day{outflows: make([]Outflow, len(sources)), next: make([]Block, cellCount/Lanes)}
	d.total = k.Weigh(sources, blocks, d.outflows, y, tail)
	d.low, d.high = k.Plan(sources, d.outflows, &Limits{Floor: 1e-9, Scale: 0.5, LeastVariance: LeastVariance{0.1, 0.03, 0.004}}, tail)
	return d
}

func runDay(k *Kernels, sources []Source, blocks []Block, y float64, tail *Tail) day {
	d, nodes, cells := plannedDay(k, sources, blocks, y, tail), testNodes(), make([]Block, cellCount)
	for i := range d.outflows {
		if d.outflows[i].Low <= d.outflows[i].High {
			k.Spread(nodes, make([]Vec, len(nodes)), cells, &d.outflows[i], tail)
		}
	}
	d.mass, d.pruned = k.Collect(d.next, cells, 1e-7)
	for _, cell := range cells {
		if cell != (Block{}) {
			d.mass = math.NaN()
		}
	}
	return d
}

func TestAssemblyAgreesWithItsTwins(t *testing.T) {
	if len(Available()) == 1 {
		t.Log("this processor runs only the plain kernels")
	}
	testenv.Property(t, 300, func(t *rapid.T) {
		sources, blocks := randomSources(rng.New(rapid.Uint64().Draw(t, "seed")), rapid.IntRange(1, 5).Draw(t, "blocks"))
		y := rapid.Float64Range(-2, 2).Draw(t, "y")
		var tail *Tail
		if jumps := rapid.IntRange(0, 5).Draw(t, "jumps"); jumps > 0 {
			tail = TailFor(jumps)
		}
		want := runDay(&plain, sources, blocks, y, tail)
		kept := 0.0
		for _, p := range want.outflows {
			for _, m := range p.Mass {
				kept += m
			}
		}
		for _, k := range Available() {
			got := runDay(k, sources, blocks, y, tail)
			near := func(what string, got, want, tolerance float64) {
				if got != want && !(math.Abs(got-want) <= tolerance*math.Abs(want)+1e-200) {
					t.Fatalf("%s %s: got %g, want %g", k.Name, what, got, want)
				}
			}
			near("total", got.total, want.total, 1e-10)
			near("conserved mass", got.mass, kept, 1e-10)
			near("pruned", got.pruned, want.pruned, 1e-6)
			low, high := math.Inf(1), math.Inf(-1)
			for i, p := range got.outflows {
				w := want.outflows[i]
				if slack := 1e-3 * (w.High - w.Low); (p.Low != w.Low || p.High != w.High) && !(math.Abs(p.Low-w.Low) < slack && math.Abs(p.High-w.High) < slack) {
					t.Fatalf("%s reach: got %g to %g, want %g to %g", k.Name, p.Low, p.High, w.Low, w.High)
				}
				low, high = min(low, p.Low), max(high, p.High)
			}
			near("lowest", got.low, low, 0)
			near("highest", got.high, high, 0)
			for j := range Lanes * len(want.next) {
				near("node mass", got.next[j/Lanes].Mass[j%Lanes], want.next[j/Lanes].Mass[j%Lanes], 1e-6)
				near("node pruned", got.next[j/Lanes].Pruned[j%Lanes], want.next[j/Lanes].Pruned[j%Lanes], 1e-6)
			}
		}
	})
}

func TestExp2(t *testing.T) {
	in := Vec{math.Inf(-1), -2000, -869.5, -1e-9, 0, 0.999, 17.25, 999}
	for _, k := range Available() {
		out := []Vec{in}
		k.Exp2(out)
		for l, x := range in {
			if want := math.Exp2(x); !testenv.Near(out[0][l], want, 1e-11*want) {
				t.Errorf("%s at %g: got %g, want %g", k.Name, x, out[0][l], want)
			}
		}
	}
}
