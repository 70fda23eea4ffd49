package dnfcore

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/student"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

// percent turns decimal returns into those of a log variance.
const percent = 100

// A scaleMixture is the fast path for [model.Extended]. Given τ, a day of t errors
// is a day of normal ones, so each τ and jump count is a component with a [model.Law].
// The other terms only rescale the return, or multiply the nodes' masses.
type scaleMixture struct {
	model.LogVariance
	terms *model.Extended
	// rule is for τ. It is not used if the errors are normal, or if isDirect.
	rule student.Rule
	// isDirect says that τ is integrated out in closed form; see [engine.weighDirect].
	isDirect bool
	// pullOverResolved is leverage's factor on the shock, over the least step of the level that later days can tell.
	pullOverResolved, chiTolerance float64
	// logPeak is that of the t density.
	logPeak float64
}

// newScaleMixture returns nil for dynamics that it does not cover. With jumps and variance
// regressors the jumps' law changes every day beside the diffusion's, so nothing can be tabulated.
func newScaleMixture(core model.Dynamics, accuracy float64) *scaleMixture {
	d, ok := core.(*model.Extended)
	if !ok || d.HasShift() && d.Plain.Lambda > 0 {
		return nil
	}
	m := &scaleMixture{LogVariance: d.Plain, terms: d}
	if d.IsStudent() {
		const tolerance = 1e-4
		m.pullOverResolved, m.chiTolerance = math.Abs(d.Plain.Rho)*d.Plain.Sigma/d.ResolvedStep(), tolerance/(accuracy*accuracy*accuracy)
		m.isDirect = d.Plain.Lambda == 0 && m.chiPoints(1) <= mostChiPoints
		m.rule, m.logPeak = student.ForScale(d.DF, d.ScaleStep(accuracy)), student.LogPeak(d.DF)
	}
	return m
}

func (m *scaleMixture) Scale() model.Scale { return m.terms.Scale() }

func (m *scaleMixture) mixesScales() bool { return m.terms.IsStudent() && !m.isDirect }

// Law counts components in place of jumps: for each τ, the one without a jump and then any with.
func (m *scaleMixture) Law(state model.State, component int) model.Law {
	if !m.mixesScales() {
		return m.LogVariance.Law(state, component)
	}
	perScale := 1 + m.MaxJumps()
	tau, logWeight := m.rule.Node(component / perScale)
	law := m.LogVariance.Law(model.State{Level: state.Level + math.Log(tau)}, component%perScale)
	law.LogProbability += logWeight
	law.StateMean = m.Intercept + m.Phi*state.Level
	return law
}

// extendedDay is an engine's scratch space for a [scaleMixture].
type extendedDay struct {
	mixture *scaleMixture
	// factors holds each node's factor, and scaled the prediction times it.
	factors, logs []vecmath.Vec
	scaled        []vecmath.Block
	shocks        []vecmath.Vec
	// These are filled as days need them. A rule's index is its length.
	scales   []relativeScale
	chiRules [mostChiPoints + 1][]student.Node
}

// standardReturn is the day's return as the tabulated laws take it: less any mean, and over any scale.
func (e *engine) standardReturn(day model.Day) float64 {
	if m := e.extended.mixture; m != nil && m.terms.HasShift() {
		return day.Return * math.Exp(-m.terms.Shift(day)/2)
	}
	return day.Return
}

// withFactors returns the prediction's masses times what the day's other terms say of
// each node, and their total. It sets the engine's logFactor.
func (e *engine) withFactors(p *prediction) (blocks []vecmath.Block, total float64) {
	x, m := &e.extended, e.extended.mixture
	e.logFactor = 0
	if m == nil {
		return p.Blocks, 1
	}
	shift := m.terms.Shift(e.today)
	e.logFactor = -shift / 2
	logRealized := m.terms.LogRealized(e.today) - shift
	if !m.isDirect && math.IsNaN(logRealized) {
		return p.Blocks, 1
	}
	e.table.cover(p.Window)
	e.setFactors(p.Window, percent*e.standardReturn(e.today), logRealized)
	x.scaled = resize(x.scaled, len(p.Blocks))
	return x.scaled, kernels.Scale(x.scaled, p.Blocks, x.factors)
}

// weighExtended is [engine.weigh] for a scale mixture.
func (e *engine) weighExtended(before *prediction, cutoff float64) float64 {
	m, y := e.extended.mixture, e.standardReturn(e.today)
	blocks, density := e.withFactors(before)
	p := &prediction{Window: before.Window, Blocks: blocks}
	switch {
	case m.isDirect:
		e.weighDirect(p, y, density)
		return density
	case m.mixesScales():
		return e.weighScales(p, y, cutoff)
	}
	return e.weighJumpCounts(p, y, cutoff)
}

// setFactors finds each node's density of the log realized variance, if there is one,
// and its t density if that is direct. The largest factor goes into the engine's logFactor.
func (e *engine) setFactors(w window, u, logRealized float64) {
	x, d := &e.extended, e.extended.mixture.terms
	x.factors, x.logs = resize(x.factors, w.blocks()), resize(x.logs, w.blocks())
	nodes, precisions := e.table.nodesOf(w), e.table.precisionsOf(w)
	exponents, logs := vecmath.Flat(x.factors)[:len(nodes)], vecmath.Flat(x.logs)[:len(nodes)]
	// logOfLine sets logs to log2(a + b exp(−level)).
	logOfLine := func(a, b float64) {
		for i, precision := range precisions[:len(logs)] {
			logs[i] = a + b*precision
		}
		kernels.Log2(x.logs)
	}
	clear(exponents)
	if x.mixture.isDirect {
		logOfLine(1, u*u/(d.DF-2))
		for i := range nodes {
			exponents[i] = -vecmath.HalfLog2E*nodes[i].State - (d.DF+1)/2*logs[i]
		}
		e.logFactor += x.mixture.logPeak + math.Log(percent)
	}
	if !math.IsNaN(logRealized) {
		logOfLine(math.Exp(min(max(d.RVBias, -300), 300)), d.RVReturn*u*u)
		curvature := vecmath.HalfLog2E / (d.RVNoise * d.RVNoise)
		for i := range nodes {
			gap := logRealized - nodes[i].State - math.Ln2*logs[i]
			exponents[i] -= curvature * gap * gap
		}
		e.logFactor -= math.Log(d.RVNoise) + math.Ln2*vecmath.Log2SqrtTwoPi
	}
	top := math.Inf(-1)
	for _, exponent := range exponents {
		if exponent > top {
			top = exponent
		}
	}
	for i := range exponents {
		exponents[i] -= top
	}
	e.logFactor += math.Ln2 * top
	kernels.Exp2(x.factors)
}

// weighScales runs on through the values of τ until even a return at its mean would
// give the next too little mass. An outlier thus gets as many as it needs.
func (e *engine) weighScales(p *prediction, y, cutoff float64) (density float64) {
	// What is left out has a shock near zero, and so leads to no tail of the next level.
	const leniency, mostComponents = 100, 600
	m, total := e.extended.mixture, 0.0
	for i := range p.Blocks {
		total += sumOf(&p.Blocks[i].Mass)
	}
	perScale := 1 + m.MaxJumps()
	first, _ := e.table.sources(p.Window, 0)
	// The lowest level has the highest peak.
	peak := math.Exp2(first[0].Log2Weight[0]) / (1 - m.Lambda)
	for e.counts = 0; e.counts < mostComponents; {
		index := e.counts / perScale
		scale := e.extended.scaleAt(index)
		density += e.weighCalm(p, first, y, scale)
		if perScale > 1 {
			n := e.counts
			e.addOutflows(len(p.Blocks))
			e.sources[n], e.tails[n] = e.table.sources(p.Window, n)
			density += kernels.Weigh(e.sources[n], p.Blocks, e.outflows[n], y, nil)
		}
		if index >= m.rule.Mode() && peak*scale.weight < max(leniency*cutoff*density/total, leastMass) {
			return density
		}
	}
	return math.NaN()
}

// A relativeScale is one value of τ beside the first. Without a jump, its day is
// the first's with the return times shrink, and the masses times weight.
type relativeScale struct{ shrink, weight float64 }

func (x *extendedDay) scaleAt(index int) relativeScale {
	if index == len(x.scales) {
		firstTau, firstLogWeight := x.mixture.rule.Node(0)
		tau, logWeight := x.mixture.rule.Node(index)
		shrink := math.Sqrt(firstTau / tau)
		x.scales = append(x.scales, relativeScale{shrink, shrink * math.Exp(logWeight-firstLogWeight)})
	}
	return x.scales[index]
}

// weighCalm adds the component of one τ and no jump, by the sources of the first τ, so that no other needs a table.
func (e *engine) weighCalm(p *prediction, first []vecmath.Source, y float64, scale relativeScale) float64 {
	n := e.counts
	e.addOutflows(len(p.Blocks))
	e.sources[n], e.tails[n] = first, nil
	mass := kernels.Weigh(first, p.Blocks, e.outflows[n], scale.shrink*y, nil)
	for i := range e.outflows[n] {
		block := &e.outflows[n][i].Block
		for l := range lanes {
			block.Mass[l] *= scale.weight
			block.Pruned[l] *= scale.weight
		}
	}
	return scale.weight * mass
}

// constantRealizedFit is the log-likelihood of the log realized variances as independent normals, or 0 if there are none.
func constantRealizedFit(whole model.Dynamics, returns []float64) float64 {
	core, days := model.Split(whole)
	d, ok := core.(*model.Extended)
	var count, sum, squares float64
	for t := 0; ok && t < len(returns); t++ {
		if x := d.LogRealized(days.At(returns, t)); !math.IsNaN(x) {
			count, sum, squares = count+1, sum+x, squares+x*x
		}
	}
	variance := (squares - sum*sum/count) / count
	if !(variance > 1e-9) {
		return 0
	}
	return -count / 2 * (math.Log(2*math.Pi*variance) + 1)
}
