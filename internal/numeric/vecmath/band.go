package vecmath

// BandWidth is the most blocks that a [Band] reaches.
const BandWidth = 4

// A Band is a block's rows of a transition matrix that is the same on every day
// and for every jump count, as it is without leverage.
type Band struct {
	// Columns[b][lane] holds the shares of the lane's mass in block First + b.
	Columns [BandWidth][Lanes]Vec
	// First plus the offset given to Diffuse indexes the targets.
	First, Width int
	_            [Lanes - 2]int // Keeps the next band on a cache line.
}

// Diffuse stands for Plan, Spread and Collect when the transition is a band
// matrix. It sums two counts' weighed outflows, scales them by the limits, and
// writes their image to targets, which must cover every band. Pruned grows as in
// Collect, and mass far below the floor becomes zero. It returns the total pruned mass,
// and may overwrite the shape of the first outflows.
func (k *Kernels) Diffuse(bands []Band, first, second []Outflow, targets []Block, offset int, limits *Limits) float64 {
	return k.diffuse(bands, first[:len(bands)], second[:len(bands)], targets, offset, limits)
}

// Negligible times the floor is the mass that Diffuse takes for zero.
const Negligible = 1e-8

func diffuseGo(bands []Band, first, second []Outflow, targets []Block, offset int, limits *Limits) (pruned float64) {
	clear(targets)
	for i := range bands {
		for lane := range Lanes {
			mass, pruned := (first[i].Mass[lane]+second[i].Mass[lane])*limits.Scale, (first[i].Pruned[lane]+second[i].Pruned[lane])*limits.Scale
			for b := range bands[i].Width {
				target := &targets[bands[i].First+offset+b]
				for l, share := range &bands[i].Columns[b][lane] {
					target.Mass[l] += mass * share
					target.Pruned[l] += pruned * share
				}
			}
		}
	}
	floor := limits.Floor * limits.Scale
	for i := range targets {
		for l, mass := range targets[i].Mass {
			targets[i].Pruned[l] += min(floor, mass)
			if !(mass > Negligible*floor) {
				targets[i].Mass[l], targets[i].Pruned[l] = 0, 0
			}
			pruned += targets[i].Pruned[l]
		}
	}
	return pruned
}
