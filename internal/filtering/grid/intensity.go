package grid

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

const lanes = vecmath.Lanes

// An Intensity holds the jump intensity on a few fixed nodes, evenly spaced in
// its fourth root.
//
// The likelihood of the future is smooth in the intensity, so it can be
// interpolated between nodes that are several days' steps apart. The forward
// filter is the adjoint of that: it shares mass by the interpolation weights,
// some of which are negative.
type Intensity struct {
	Nodes []float64
	// Start is the law of the first intensity.
	Start []vecmath.Vec
	// Steps[(k len(Nodes) + l) Blocks() + b] holds the weights with which node l
	// reaches block b, times the shock's k-th Hermite polynomial, in expectation.
	Steps []vecmath.Vec

	// Node l is (from + l step)⁴ − offset.
	offset, from, step float64
}

// Cancellation is the ratio of a day's absolute to its signed mass up to which
// the grid's error has stayed under 0.03 nats, over the default prior.
const Cancellation = 1.1

// WorstCancellation is the ratio at which a filter refines the grid without finishing the series.
const WorstCancellation = 6

// Against particle filters on 60 days, over the default prior, the error was at most 0.03 nats
// up to SafeCoupling (19 sets) and about 0.35 up to MostCoupling (26 sets; one more differed
// by 1.05 ± 0.41, which may be the particles' noise). It was 4 nats at 0.68. No finer grid removes it.
const (
	SafeCoupling = 0.25
	MostCoupling = 0.4
)

// Coupling says how hard it is for three Hermite moments to carry the intensity's
// shock: the day's return tells much of it, and so do the later returns, whose
// mean it moves by the compensator.
func Coupling(dynamics model.Dynamics) float64 {
	d, ok := dynamics.(model.SquareRoot)
	if !ok || d.RhoLambda == 0 || d.Xi == 0 {
		return 0
	}
	high := d.Omega + 3*d.Xi*math.Sqrt(d.Omega/(2*d.Chi))
	// A day's step from there moves the return's mean by this many of its deviations.
	moved := math.Abs(d.Compensator()) * d.Period * d.Xi * math.Sqrt(high/d.Start().Mean())
	return math.Abs(d.RhoLambda) * math.Sqrt(moved)
}

// Blocks is the number of nodes in units of a vector.
func (g *Intensity) Blocks() int { return len(g.Nodes) / lanes }

// NewIntensity returns the grid of a level of refinement, each of which has
// more nodes and a wider range. It is nil if the intensity is as good as constant.
func NewIntensity(dynamics model.Dynamics, accuracy float64, level int) *Intensity {
	d, ok := dynamics.(model.SquareRoot)
	if !ok || d.Omega == 0 || d.Xi*d.Xi <= 1e-12*d.Chi*d.Omega {
		return nil
	}
	growth := math.Pow(1.6, float64(level))
	depth := (12 + 3*math.Log2(accuracy)) * math.Sqrt(growth)
	// Reflection at zero happens on the scale of a day's step from there.
	scale, bounce := d.Xi*d.Xi/(2*d.Chi), d.Xi*d.Xi*d.Period
	low, high := gammaRange(d.Omega/scale, depth)
	low, high = low*scale, high*scale+depth*bounce/2

	g := &Intensity{offset: 0.2 * d.Chi * d.Omega * d.Period}
	g.from = fourthRoot(low + g.offset)
	length := fourthRoot(high+g.offset) - g.from
	needed := min(max(3.2*length/fourthRoot(max(bounce, low)), 15), 40) * growth * math.Sqrt(max(accuracy, 1))
	g.Nodes = make([]float64, lanes*int(math.Ceil(needed/lanes)))
	g.step = length / float64(len(g.Nodes)-1)
	for l := range g.Nodes {
		g.Nodes[l] = max(math.Pow(g.from+float64(l)*g.step, 4)-g.offset, 0)
	}
	g.setStart(d.Omega/scale, d.Omega, depth)
	g.setSteps(d)
	return g
}

func fourthRoot(x float64) float64 { return math.Sqrt(math.Sqrt(x)) }

// gammaRange returns where a gamma of unit scale has fallen by about depth nats.
func gammaRange(shape, depth float64) (low, high float64) {
	// Chernoff's bound: shape (r − 1 − ln r) = depth, at r times the mean.
	bisect := func(inside, outside float64) float64 {
		for range 60 {
			if logRatio := (inside + outside) / 2; shape*(math.Expm1(logRatio)-logRatio) > depth {
				outside = logRatio
			} else {
				inside = logRatio
			}
		}
		return shape * math.Exp(inside)
	}
	return bisect(0, -60), bisect(0, 60)
}

// share gives the Lagrange weights of an intensity on the seven nearest nodes,
// or on fewer towards the ends, where a lopsided stencil is unstable.
func (g *Intensity) share(intensity float64, add func(node int, weight float64)) {
	last := float64(len(g.Nodes) - 1)
	x := min(max((fourthRoot(intensity+g.offset)-g.from)/g.step, 0), last)
	count := min(max(2*int(min(x, last-x)+0.5)+1, 4), 7)
	first := min(max(int(math.Floor(x+1-float64(count)/2)), 0), len(g.Nodes)-count)
	for i := first; i < first+count; i++ {
		above, below := 1.0, 1.0
		for j := first; j < first+count; j++ {
			if j != i {
				above, below = above*(x-float64(j)), below*float64(i-j)
			}
		}
		add(i, above/below)
	}
}

// setStart integrates the gamma by the trapezoid rule in the log of the intensity.
func (g *Intensity) setStart(shape, mean, depth float64) {
	g.Start = make([]vecmath.Vec, g.Blocks())
	low, high := gammaRange(shape, 2*depth)
	from := math.Log(max(low/shape, min(1e-3*g.offset/mean, 1e-4)))
	step, total := min(0.05, 0.1/math.Sqrt(shape)), 0.0
	for t := from; t == from || t < math.Log(high/shape); t += step {
		mass := math.Exp(shape * (t - math.Expm1(t)))
		if t == from { // Below, the density falls geometrically.
			mass /= -math.Expm1(shape * math.Expm1(t) * step)
		}
		g.share(mean*math.Exp(t), func(node int, weight float64) { g.Start[node/lanes][node%lanes] += mass * weight })
		total += mass
	}
	for l := range g.Nodes {
		g.Start[l/lanes][l%lanes] /= total
	}
}

// setSteps uses a fine trapezoid rule, because reflection leaves a kink.
func (g *Intensity) setSteps(d model.SquareRoot) {
	const step, points = 0.0625, 104
	g.Steps = make([]vecmath.Vec, vecmath.Orders*len(g.Nodes)*g.Blocks())
	for i := -points; i <= points; i++ {
		shock := float64(i) * step
		probability := step * NormalPeak * math.Exp(-shock*shock/2)
		for l, intensity := range g.Nodes {
			next := intensity + d.Chi*(d.Omega-intensity)*d.Period + d.Xi*math.Sqrt(intensity*d.Period)*shock
			g.share(math.Abs(next), func(node int, weight float64) {
				for k, hermite := range [vecmath.Orders]float64{1, shock, shock*shock - 1} {
					g.Steps[(k*len(g.Nodes)+l)*g.Blocks()+node/lanes][node%lanes] += probability * weight * hermite
				}
			})
		}
	}
}
