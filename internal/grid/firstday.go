package grid

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/model"
)

// FirstFloor returns the least first variance that the grid can hold. Below it, the
// first return would tell the intensity more finely than the nodes are spaced, and
// fall between them. Only the starting law has mass there: the drift lifts the later ones.
//
// The stake is about the share of that return's density which those variances give.
func (g *Intensity) FirstFloor(d model.SquareRoot, first float64) (floor, stake float64) {
	// The return's deviation at the floor, in spacings. The nodes' ripple is then 1.4%.
	const width = 0.5
	// From this shape on, the first variance has next to no mass near zero.
	const ampleShape = 3
	variances, _ := d.Start().(distuv.Gamma)
	shape := 2 * d.Chi * d.Omega / (d.Xi * d.Xi)
	intensities := distuv.Gamma{Alpha: shape, Beta: shape / d.Omega}
	if !(variances.Alpha > 0 && variances.Alpha < ampleShape && shape > 0) {
		return 0, 0
	}
	// At this intensity the return is its own mean.
	intensity := (d.Mu - first/d.Period) / d.Compensator()
	root := fourthRoot(max(intensity, g.Nodes[0]) + g.offset)
	spacing := math.Pow(root+g.step, 4) - math.Pow(root, 4)
	if !(intensity > g.Nodes[0]-4*spacing && intensity < g.Nodes[len(g.Nodes)-1]) {
		return 0, 0
	}
	shift := math.Abs(d.Compensator()) * spacing * d.Period
	floor = min(width*width*shift*shift/d.Period, d.Kappa*d.Theta*d.Period)

	below := variances.CDF(floor) * (intensities.CDF(intensity+spacing) - intensities.CDF(intensity-spacing)) / (2 * shift)
	return floor, below / (below + NormalPeak/math.Sqrt(variances.Mean()*d.Period))
}
