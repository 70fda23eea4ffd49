package dnfcore

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

// A bandTable holds the transition of a log variance without leverage, which
// depends on neither the return nor the jumps, for the table's blocks from
// first to end.
type bandTable struct {
	bands      []vecmath.Band
	first, end int
	// cutoff is the share below which the bands were cut.
	cutoff float64
}

// hasBands reports whether the transition can be tabulated.
func hasBands(d model.Dynamics) bool {
	if mixture, ok := d.(*scaleMixture); ok {
		d = mixture.LogVariance
	}
	l, ok := d.(model.LogVariance)
	return ok && l.Rho == 0
}

// bandsOf returns the bands of a covered window. One that does not fit has no width.
func (t *table) bandsOf(w window, cutoff float64) []vecmath.Band {
	b := &t.bands
	if b.first == b.end || b.cutoff != cutoff {
		*b = bandTable{bands: resize(b.bands, t.covered.blocks()), first: w.First, end: w.First, cutoff: cutoff}
	}
	for ; b.first > w.First; b.first-- {
		t.fillBand(b.first-1, cutoff)
	}
	for ; b.end < w.End; b.end++ {
		t.fillBand(b.end, cutoff)
	}
	return b.bands[w.First-t.covered.First : w.End-t.covered.First]
}

func (t *table) fillBand(block int, cutoff float64) {
	sources, _ := t.sources(window{t.covered.Grade, block, block + 1}, 0)
	means, variance := &sources[0].StateMean, max(sources[0].StateVariance[0], t.fineVariance.Constant)
	reach := math.Sqrt(-2 * math.Log(cutoff) * variance)
	low, high := min(means[0], means[lanes-1])-reach, max(means[0], means[lanes-1])+reach
	first, last := t.lattice.Span(low, high)
	band := &t.bands.bands[block-t.covered.First]
	// The nodes just outside the reach are not needed.
	band.First, band.Width = (first+1)>>3, (last-1)>>3-(first+1)>>3+1
	if band.Width < 1 || band.Width > vecmath.BandWidth || max(-low, high) >= t.lattice.Limit() {
		band.Width = 0
		return
	}
	origin, spacing := t.lattice.Node(band.First * lanes)
	decay := math.Exp(-spacing * spacing / variance)
	for lane, mean := range means {
		var shares [vecmath.BandWidth * lanes]float64
		j := max(int(math.Ceil((mean-1.5*reach-origin)/spacing)), 0)
		gap, sum := origin+float64(j)*spacing-mean, 0.0
		// On even nodes, the ratios of a normal density's values fall geometrically.
		share, ratio := 1.0, math.Exp(-spacing*(gap+spacing/2)/variance)
		for ; j < band.Width*lanes && gap < 1.5*reach; j++ {
			shares[j], sum = share, sum+share
			gap, share, ratio = gap+spacing, share*ratio, ratio*decay
		}
		scale := 1 / sum
		for j := range band.Width * lanes {
			band.Columns[j/lanes][lane][j%lanes] = shares[j] * scale
		}
	}
}

// diffuse moves the weighed outflows on by the bands, if they serve today.
func (e *engine) diffuse(b *prediction, cutoff float64) (done bool) {
	if !e.banded || b.Window.Grade.Level > 0 || b.Window.nodes() > e.resolution.MaxNodes/2 {
		return false
	}
	bands := e.table.bandsOf(b.Window, cutoff)
	next := window{First: math.MaxInt, End: math.MinInt}
	for i := range bands {
		if bands[i].Width == 0 {
			return false
		}
		next.First, next.End = min(next.First, bands[i].First), max(next.End, bands[i].First+bands[i].Width)
	}
	// With one count, its outflows are added to themselves at half the scale.
	limits := &e.bandLimits
	limits.Floor, limits.Scale = e.limits.Floor, e.limits.Scale
	if e.counts == 1 {
		limits.Floor, limits.Scale = 2*limits.Floor, limits.Scale/2
	}
	e.targets = resize(e.targets, next.blocks())
	b.Pruned = kernels.Diffuse(bands, e.allButLast(), e.outflows[e.counts-1], e.targets, -next.First, limits)

	kept, floor := e.targets, limits.Floor*limits.Scale
	for len(kept) > 1 && isBelow(&kept[0].Mass, floor) {
		kept, next.First = kept[1:], next.First+1
	}
	for len(kept) > 1 && isBelow(&kept[len(kept)-1].Mass, floor) {
		kept, next.End = kept[:len(kept)-1], next.End-1
	}
	b.Window, b.Blocks = next, append(b.Blocks[:0], kept...)
	return true
}

// allButLast sums the outflows of the components before the last, or gives the only one.
func (e *engine) allButLast() []vecmath.Outflow {
	if e.counts <= 2 {
		return e.outflows[0]
	}
	e.summed = resize(e.summed, len(e.outflows[0]))
	for i := range e.summed {
		var sum vecmath.Block
		for _, outflows := range e.outflows[:e.counts-1] {
			for l := range lanes {
				sum.Mass[l] += outflows[i].Mass[l]
				sum.Pruned[l] += outflows[i].Pruned[l]
			}
		}
		e.summed[i].Block = sum
	}
	return e.summed
}

func isBelow(mass *vecmath.Vec, floor float64) bool { return sumOf(mass) < floor }

func sumOf(v *vecmath.Vec) float64 {
	return (v[0] + v[1]) + (v[2] + v[3]) + ((v[4] + v[5]) + (v[6] + v[7]))
}
