package vecmath

import "math"

// The kernels in this file stand for Weigh when there is a second state, the
// jump intensity, which only shifts the return and weighs the jump count.
//
// Each variance node has a row: its mass on the intensity's nodes, divided by its
// mass in a [Block]. A row is thus of order one however far out its node lies, and
// single precision holds it.

// StripLanes is the number of intensity nodes in a [Strip].
const StripLanes = 2 * Lanes

// A Strip holds one number for each of sixteen intensity nodes.
type Strip = [StripLanes]float32

// A Patch is one strip of a block's eight rows.
type Patch = [Lanes]Strip

// A Tilt says how the density of the return varies along the rows of a block,
// for one jump count. With δ = Scale × an intensity node's shift, it is
//
//	Factor 2^Offset exp(−Pull δ − Stiffness δ²/2).
//
// Each PairVec has a row's number twice.
type Tilt struct {
	// Z is the standardised return at δ = 0, and Response the slope of the next state's mean in δ.
	Factor, Z, Response            Vec
	Scale, Offset, Pull, Stiffness PairVec
	// Exposure is the covariance of the standardised return with the intensity's shock.
	Exposure PairVec
	// Load adds up these sums of each row's masses w, which may be negative and
	// lack the Factor: Σ w, Σ |w|, Σ |w| δ and Σ |w| δ².
	Total, Size, First, Second PairVec
	// Settle sets the rest. Centre and Spread are the mean and variance of δ, and Norm is 1/Size.
	Centre, Spread, Norm PairVec
	// Mass turns a w into a mass. Error estimates the mass by which a row is wrong.
	Mass, Error Vec
}

// A TiltDay is what the tilts of one jump count share.
type TiltDay struct {
	// Return is the day's, at a shift of zero.
	Return, Jumps float64
	// Least and Most bound the nodes' shifts.
	Least, Most float64
	// Log2Scale is added to the log of every Factor.
	Log2Scale float64
	// Correlation is that of the intensity's shock with the return's.
	Correlation float64
}

// Probes hold the density of the return with the state jump's shape raised by 0,
// 1 and 2. Their ratios are the moments of the jump given the return.
type Probes [3][]Outflow

// Totals are sums over the rows, lane by lane.
type Totals struct {
	// Shift is the absolute mass times its shift, and Error the largest of the rows'.
	Signed, Absolute, Shift, Error Vec
}

// RowSums is scratch space for Load.
type RowSums struct{ Total, Size, First, Second Patch }

const (
	// MaxTiltExponent keeps a huge power times a zero density from being NaN.
	MaxTiltExponent = 900
	// LeastProbe is the least density whose probes tell the jump's moments.
	LeastProbe = 1e-250
	// LeastSingle is a little above the least normal float32.
	LeastSingle = 1e-37
)

// Tilt starts the tilts of one jump count. A normal return is described exactly.
// With a state jump, which a positive day.Jumps says, the log density and its first
// two derivatives are matched at δ = 0. Calm are the sources without jumps.
func (k *Kernels) Tilt(tilts []Tilt, sources, calm []Source, probes *Probes, day *TiltDay) {
	if day.Jumps > 0 {
		_, _, _ = probes[0][len(tilts)-1], probes[1][len(tilts)-1], probes[2][len(tilts)-1]
	}
	k.tilt(tilts, sources[:len(tilts)], calm[:len(tilts)], probes, day)
}

// Load multiplies one strip of the rows by the weights and the density of the return, and adds it to the tilts' sums.
func (k *Kernels) Load(tilts []Tilt, joint, masses []Patch, shifts, weights *Strip, scratch *RowSums) {
	k.load(tilts, joint[:len(tilts)], masses[:len(tilts)], shifts, weights, scratch)
}

// Settle completes loaded tilts, and weighs the outflows: each gets its rows' absolute
// mass, at their average shift. The variance of the shift goes into widened's StateVariance.
func (k *Kernels) Settle(tilts []Tilt, sources, widened []Source, blocks []Block, outflows []Outflow, totals *Totals) {
	n := len(tilts)
	*totals = Totals{}
	k.settle(tilts, sources[:n], widened[:n], blocks[:n], outflows[:n], totals)
}

// Single rounds to a float32, and takes what would be subnormal as zero.
func Single(x float64) float32 {
	if math.Abs(x) < LeastSingle {
		return 0
	}
	return float32(x)
}

// Twice is a lane of a PairVec with the same number for both targets.
func Twice(x float64) [2]float32 { return [2]float32{Single(x), Single(x)} }

func tiltGo(tilts []Tilt, sources, calm []Source, probes *Probes, day *TiltDay) {
	for b := range tilts {
		t, s := &tilts[b], &sources[b]
		t.Total, t.Size, t.First, t.Second = PairVec{}, PairVec{}, PairVec{}, PairVec{}
		for l, scale := range s.ReturnScale {
			z := (day.Return - s.ReturnMean[l]) * scale
			factor, exponent := 1.0, s.Log2Weight[l]-z*z*HalfLog2E
			pull, stiffness, response := z, 1.0, s.Gain[l]
			if day.Jumps > 0 {
				factor, exponent = probes[0][b].Mass[l], 0
			}
			if n := day.Jumps; n > 0 && factor > LeastProbe {
				mean := n * probes[1][b].Mass[l] / factor
				variance := max(n*(n+1)*probes[2][b].Mass[l]/factor-mean*mean, 0)
				pull -= s.Loading[l] * mean
				stiffness = max(1-s.Loading[l]*s.Loading[l]*variance, 0)
				response += s.Slope[l] * s.Loading[l] * variance
			}
			// The Offset takes the highest density along the row to one.
			peak := min(max(-pull/max(stiffness, LeastSingle), scale*day.Least), scale*day.Most)
			offset := peak * (pull + peak*stiffness/2) * math.Log2E
			t.Factor[l] = factor * exp2(min(exponent+day.Log2Scale-offset, MaxTiltExponent))
			t.Z[l], t.Response[l] = z, response
			t.Scale[l], t.Offset[l], t.Pull[l], t.Stiffness[l] = Twice(scale), Twice(offset), Twice(pull), Twice(stiffness)
			t.Exposure[l] = Twice(day.Correlation * scale / calm[b].ReturnScale[l])
		}
	}
}

func loadGo(tilts []Tilt, joint, masses []Patch, shifts, weights *Strip, _ *RowSums) {
	for b := range tilts {
		t := &tilts[b]
		for row := range Lanes {
			for l, weight := range weights {
				shift := t.Scale[row][0] * shifts[l]
				exponent := t.Offset[row][0] - shift*(t.Pull[row][0]+shift*t.Stiffness[row][0]/2)*math.Log2E
				masses[b][row][l] = 0
				if weight != 0 {
					// Rounding can lift a huge exponent above its peak.
					masses[b][row][l] = Single(float64(joint[b][row][l]*weight) * exp2(float64(min(exponent, 1))))
				}
			}
			t.AddStrip(row, &masses[b][row], shifts)
		}
	}
}

// AddStrip adds one strip of a row's masses to its sums.
func (t *Tilt) AddStrip(row int, masses, shifts *Strip) {
	total, size, first, second := float64(t.Total[row][0]), float64(t.Size[row][0]), float64(t.First[row][0]), float64(t.Second[row][0])
	for l, mass := range masses {
		absolute, shift := math.Abs(float64(mass)), float64(t.Scale[row][0]*shifts[l])
		total += float64(mass)
		size += absolute
		first += absolute * shift
		second += absolute * shift * shift
	}
	t.Total[row], t.Size[row], t.First[row], t.Second[row] = Twice(total), Twice(size), Twice(first), Twice(second)
}

func settleGo(tilts []Tilt, sources, widened []Source, blocks []Block, outflows []Outflow, totals *Totals) {
	for b := range tilts {
		t, p := &tilts[b], &outflows[b]
		for l := range Lanes {
			size := float64(t.Size[l][0])
			norm := 1 / max(size, LeastSingle)
			centre, square := float64(t.First[l][0])*norm, float64(t.Second[l][0])*norm
			spread := max(square-centre*centre, 0)
			t.Centre[l], t.Spread[l], t.Norm[l] = Twice(centre), Twice(spread), Twice(norm)
			t.Mass[l] = t.Factor[l] * blocks[b].Mass[l]
			p.Mass[l], p.Pruned[l], p.Z[l] = size*t.Mass[l], size*t.Factor[l]*blocks[b].Pruned[l], t.Z[l]+centre
			widened[b].StateVariance[l] = sources[b].StateVariance[l] + t.Response[l]*t.Response[l]*spread

			// A state jump gives the return an exponential tail with an edge, and an expansion from the tail
			// grows without bound past that edge. The log density's third derivative is up to twice the cube
			// of the jump's standard deviation. This is the square of that deviation times δ, in the root mean.
			squared := (1 - float64(t.Stiffness[l][0])) * square
			t.Error[l] = p.Mass[l] * min(squared*math.Sqrt(squared)/3, 1)

			totals.Signed[l] += float64(t.Total[l][0]) * t.Mass[l]
			totals.Absolute[l] += p.Mass[l]
			totals.Shift[l] += p.Mass[l] * centre / sources[b].ReturnScale[l]
			totals.Error[l] = max(totals.Error[l], t.Error[l])
		}
	}
}
