package grid

import (
	"math"

	"gonum.org/v1/gonum/floats"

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
	// Moments is the number of those polynomials.
	Moments int

	// sensitivity is about how much the later returns' likelihood changes over a
	// deviation of the shock. A moment whose effect is below tolerance is left out.
	sensitivity, tolerance float64

	// moves[s][k] holds the steps of the moments up to the k-th that reach the s-th strip of nodes.
	moves [][][]vecmath.Move

	// Node l is (from + l step)⁴ − offset.
	offset, from, step float64
}

// A grid needs no confirming by a finer one while it stays within both of these limits.
const (
	// Cancellation is the ratio of a day's absolute to its signed mass. The second day's does not count: the mass
	// that starts at an intensity of zero then lies on one point between nodes, whose negative weights do no harm.
	Cancellation = 1.1
	// Sharpness is the mean square of the gap between the mean returns of neighbouring nodes, in the return's
	// deviations. Beyond it the returns tell the intensity more finely than the nodes hold it, which negative weights need not show.
	Sharpness = 0.12
)

// Sharpness is measured halfway through every SharpnessDays, and no node counts for more than MostSharpness.
const (
	SharpnessDays = 8
	MostSharpness = 4
)

// WorstCancellation is the ratio at which a filter refines the grid without finishing the series.
const WorstCancellation = 6

// Against particle filters on 60 days, over the default prior, the difference was at most 0.05 nats
// up to SafeCoupling (6 sets above 0.25), and at most 0.25 from there to MostCoupling (11 sets).
const (
	SafeCoupling = 0.4
	MostCoupling = 0.7
)

// Coupling says how hard it is for Hermite moments to carry the intensity's
// shock: the day's return tells much of it, and so do the later returns, whose
// mean it moves by the compensator.
func Coupling(dynamics model.Dynamics) float64 {
	d, ok := dynamics.(model.SquareRoot)
	if !ok || d.RhoLambda == 0 || d.Xi == 0 {
		return 0
	}
	return math.Abs(d.RhoLambda) * math.Sqrt(meanMoved(d))
}

// meanMoved is by how many of its deviations a day's step from a high intensity moves the return's mean.
func meanMoved(d model.SquareRoot) float64 {
	high := d.Omega + 3*d.Xi*math.Sqrt(d.Omega/(2*d.Chi))
	return math.Abs(d.Compensator()) * d.Period * d.Xi * math.Sqrt(high/d.Start().Mean())
}

// LeastMoments is the fewest moments that a grid has. A graphics card carries just those.
const LeastMoments = 4

// setMoments has constants that were fitted to 50 parameter sets from a posterior and its
// tails. On five years they leave an error of 0.003 nats in the median, and under 0.1 in all.
func (g *Intensity) setMoments(d model.SquareRoot, accuracy float64, level int) {
	// The moments serve returns of up to this many deviations.
	const largeReturn = 5
	// A finer level has more moments too, so that two grids which agree confirm both.
	g.sensitivity = (0.25 + 15*meanMoved(d)) * (1 + float64(level)/3)
	g.tolerance, g.Moments = 1e-3/accuracy, vecmath.MostMoments
	g.Moments = max(g.MomentsFor(1, largeReturn*math.Abs(d.RhoLambda)), LeastMoments)
}

// Loosen lets the moments that are left out have an effect that is larger by a factor.
func (g *Intensity) Loosen(factor float64) { g.tolerance *= factor }

// MomentsFor is the number of moments that a share of a day's mass needs, if the
// return moves its shock by some deviations. It is zero if the share is as good as nothing.
//
// The k-th moment is of size movedᵏ/k!. The root of the share is taken, because a later day may make much more of a tail.
func (g *Intensity) MomentsFor(share, moved float64) (count int) {
	for effect := math.Sqrt(share); count < g.Moments && effect > g.tolerance; {
		count++
		effect *= g.sensitivity * moved / float64(count)
	}
	return count
}

// Blocks is the number of nodes in units of a vector.
func (g *Intensity) Blocks() int { return len(g.Nodes) / lanes }

// Strips is the number of nodes in units of a strip. The last may be half empty.
func (g *Intensity) Strips() int { return (len(g.Nodes) + vecmath.StripLanes - 1) / vecmath.StripLanes }

// Moves lists the steps that reach a strip of nodes, for the first so many moments.
func (g *Intensity) Moves(strip, moments int) []vecmath.Move { return g.moves[strip][moments-1] }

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
	g.setMoments(d, accuracy, level)
	g.setSteps(d)
	g.setMoves()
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

// widestStencil is the most nodes among which an intensity is shared.
const widestStencil = 7

// share gives the Lagrange weights of an intensity on the seven nearest nodes from
// first on, or on fewer towards the ends, where a lopsided stencil is unstable.
func (g *Intensity) share(intensity float64, room *[widestStencil]float64) (first int, weights []float64) {
	inverseFactorials := [widestStencil]float64{1, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720}
	last := float64(len(g.Nodes) - 1)
	x := min(max((fourthRoot(intensity+g.offset)-g.from)/g.step, 0), last)
	count := min(max(2*int(min(x, last-x)+0.5)+1, 4), widestStencil)
	first = min(max(int(math.Floor(x+1-float64(count)/2)), 0), len(g.Nodes)-count)
	weights = room[:count]
	// A weight is the product of the factors of the nodes below it and of those above.
	below, above := 1.0, 1.0
	for i := range weights {
		weights[i] = below * inverseFactorials[i]
		below *= x - float64(first+i)
	}
	for i := count - 1; i >= 0; i-- {
		weights[i] *= above * inverseFactorials[count-1-i]
		above *= float64(first+i) - x
	}
	return first, weights
}

// setStart integrates the gamma by the trapezoid rule in the log of the intensity.
func (g *Intensity) setStart(shape, mean, depth float64) {
	g.Start = make([]vecmath.Vec, g.Blocks())
	low, high := gammaRange(shape, 2*depth)
	from := math.Log(max(low/shape, min(1e-3*g.offset/mean, 1e-4)))
	step, total := min(0.05, 0.1/math.Sqrt(shape)), 0.0
	var room [widestStencil]float64
	for t := from; t == from || t < math.Log(high/shape); t += step {
		mass := math.Exp(shape * (t - math.Expm1(t)))
		if t == from { // Below, the density falls geometrically.
			mass /= -math.Expm1(shape * math.Expm1(t) * step)
		}
		first, weights := g.share(mean*math.Exp(t), &room)
		floats.AddScaled(vecmath.Flat(g.Start)[first:][:len(weights)], mass, weights)
		total += mass
	}
	for l := range g.Nodes {
		g.Start[l/lanes][l%lanes] /= total
	}
}

// setSteps uses a fine trapezoid rule, because reflection leaves a kink.
func (g *Intensity) setSteps(d model.SquareRoot) {
	const step = 0.1
	points := int((6 + float64(g.Moments)/6) / step)
	nodes := len(g.Nodes)
	g.Steps = make([]vecmath.Vec, g.Moments*nodes*g.Blocks())
	steps, hermite := vecmath.Flat(g.Steps), make([]float64, g.Moments)
	var room [widestStencil]float64
	for i := -points; i <= points; i++ {
		shock := float64(i) * step
		// Each polynomial is weighed by the shock's probability.
		current, previous := step*NormalPeak*math.Exp(-shock*shock/2), 0.0
		for k := range hermite {
			hermite[k], current, previous = current, shock*current-float64(k)*previous, current
		}
		for l, intensity := range g.Nodes {
			next := intensity + d.Chi*(d.Omega-intensity)*d.Period + d.Xi*math.Sqrt(intensity*d.Period)*shock
			first, weights := g.share(math.Abs(next), &room)
			for k, polynomial := range hermite {
				row := steps[(k*nodes+l)*nodes+first:][:len(weights)]
				for j, weight := range weights {
					row[j] += polynomial * weight
				}
			}
		}
	}
}

// setMoves leaves out what is zero, as the steps are far from their own node.
// The moments of a strip lie in planes next to each other.
func (g *Intensity) setMoves() {
	const width = vecmath.StripLanes
	nodes, steps := len(g.Nodes), vecmath.Flat(g.Steps)
	g.moves = make([][][]vecmath.Move, g.Strips())
	for s := range g.moves {
		moves := make([]vecmath.Move, 0, g.Moments*nodes)
		for row := range g.Moments * nodes {
			k, l := row/nodes, row%nodes
			move := vecmath.Move{Plane: l/width*g.Moments + k, Lane: l % width}
			for j, weight := range steps[row*nodes:][s*width : min((s+1)*width, nodes)] {
				move.Weights[j] = vecmath.Single(weight)
			}
			// A strip keeps its own nodes' moves, so that it has some.
			if move.Weights != (vecmath.Strip{}) || l/width == s {
				moves = append(moves, move)
			}
			if l == nodes-1 {
				g.moves[s] = append(g.moves[s], moves)
			}
		}
	}
}
