package gpu

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/filtering/grid"
	"github.com/jumpvol/jumpvol/internal/numeric/chebyshev"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

// The places in a set's progress, as in filter.cl.
const (
	atFailed = iota
	atPruned
	atCancellation
	_ // The anchor starts at zero.
	_ // So does the window.
	atEnd
	atLogDensities
	progressSize = atLogDensities + maxDays
)

const (
	// The lattice on the device starts at zero and has at most maxNodes nodes,
	// and the intensity at most maxRates. The CPU takes the sets that need more.
	maxNodes = 1024
	maxRates = 40
	// maxJumps leaves two tails for the moments of a jump.
	maxJumps = 30
	// maxDays is the most days in a launch.
	maxDays = 128
	// coalesced is the multiple of numbers at which rows start.
	coalesced = 32
)

// A layout is one parameter set as the device takes it.
type layout struct {
	dynamics  model.SquareRoot
	lattice   grid.Lattice
	intensity *grid.Intensity
	nodes     int
	depth     float64
}

const (
	// The device carries the intensity's shock by the fewest moments that a grid has.
	terms = 2*grid.LeastMoments + 1
	// Beyond mostCoupling those do not serve, and the CPU takes the set.
	mostCoupling = 0.25
)

// newLayout reports false for a set that does not fit the device. The lattice
// reaches past the starting law, and past a variance that would make the
// largest return an ordinary one.
func newLayout(d model.SquareRoot, firstReturn, largestReturn, accuracy, depth float64) (layout, bool) {
	lattice, err := grid.NewLattice(d, accuracy)
	if err != nil || grid.Coupling(d) > mostCoupling {
		return layout{}, false
	}
	_, high := grid.StartRange(lattice, d.Start(), depth)
	_, last := lattice.Span(0, high+largestReturn*largestReturn/d.Period/4+depth*d.Nu)
	l := layout{dynamics: d, lattice: lattice, intensity: grid.NewIntensity(d, accuracy, 0), nodes: last + 4, depth: depth}
	// Only the CPU can refine the intensity's grid.
	if l.intensity != nil && l.intensity.FirstRipple(d, firstReturn) > 0 {
		return layout{}, false
	}
	return l, l.nodes <= maxNodes && l.rates() <= maxRates
}

func (l layout) rates() int {
	if l.intensity == nil {
		return 1
	}
	return len(l.intensity.Nodes)
}

// workSize is the numbers of scratch space that a set needs.
func workSize(rates, stride, groupSize int) int {
	if rates == 1 {
		return 2*stride + groupSize
	}
	return (grid.LeastMoments*rates+1)*stride + terms*rates*groupSize
}

// constants returns the scalars, the intensity's nodes and steps, and the
// variance's nodes and log weights.
func (l layout) constants(stride int) []float64 {
	d := l.dynamics
	least := l.lattice.LeastVariance(grid.FineWidth)
	compensator := 0.0
	if d.Omega > 0 {
		compensator = d.Compensator()
	}
	values := []float64{
		d.Mu, d.Kappa, d.Theta, d.Sigma, d.Rho, d.Alpha, d.Delta, d.Nu, d.RhoZ, d.RhoLambda, d.Period, compensator,
		least.Constant, least.Linear, least.Quadratic, math.Exp(-l.depth), float64(min(d.MaxJumps(), 1)), float64(l.nodes),
		float64(grid.SingularDays(l.lattice, d.Start())),
	}
	if l.intensity == nil {
		values = append(values, d.Omega, 1)
	} else {
		values = append(values, l.intensity.Nodes...)
		for _, block := range l.intensity.Steps[:grid.LeastMoments*len(l.intensity.Nodes)*l.intensity.Blocks()] {
			values = append(values, block[:]...)
		}
	}
	nodes := make([]float64, 2*stride)
	for i := range l.nodes {
		state, weight := l.lattice.Node(i)
		nodes[i], nodes[stride+i] = state, math.Log(weight)
	}
	return append(values, nodes...)
}

// start returns the first joint masses, and a row of no pruned mass.
func (l layout) start(stride int) []float64 {
	masses := make([]float64, l.nodes)
	joint := make([]float64, (l.rates()+1)*stride)
	grid.StartMasses(masses, l.lattice, l.dynamics.Start(), 0)
	for rate := range l.rates() {
		share := 1.0
		if l.intensity != nil {
			share = l.intensity.Start[rate/vecmath.Lanes][rate%vecmath.Lanes]
		}
		for i, mass := range masses {
			joint[rate*stride+i] = share * mass
		}
	}
	return joint
}

// tailTable has, for each jump count, the knee and the polynomial of
// [vecmath.Tail], in natural logs. The polynomial is in 2t − 1, which single
// precision evaluates accurately.
func tailTable() []float64 {
	var table []float64
	for jumps := 1; jumps <= maxJumps+2; jumps++ {
		tail := vecmath.TailFor(jumps)
		coefficients := make([]float64, len(tail.MassPolynomial))
		for i, c := range tail.MassPolynomial {
			coefficients[i] = c[0] * math.Ln2
		}
		table = append(append(table, tail.Knee[0]), chebyshev.Centred(coefficients)...)
	}
	return table
}
