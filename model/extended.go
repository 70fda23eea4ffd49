package model

import (
	"math"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/internal/numeric/student"
)

// Extended is a log variance with t errors, variance regressors or a realized
// variance; [Terms] has the equations. It implements [General], and the grid
// filter has a faster path for it. Its fields must not be changed.
type Extended struct {
	Plain LogVariance
	// DF is infinite for normal errors.
	DF float64
	// RVNoise is zero if no realized variance is observed.
	RVBias, RVNoise, RVReturn float64

	slopes         slopes
	realizedColumn int
	logPeak        float64
	// scales is the law of τ.
	scales func() []student.Node
	// scalesGivenReturn is the law of τ/(df − 2 + z²), given a standardised return z.
	scalesGivenReturn func() []student.Node
}

func newExtended(plain LogVariance, v Values) *Extended {
	t := v.model.terms
	d := &Extended{Plain: plain, DF: math.Inf(1), slopes: v.slopes("g_", t.VarianceRegressors)}
	if t.Realized != "" {
		d.RVBias = v.Of("rv_bias")
		d.RVNoise = v.Of("rv_noise")
		d.RVReturn = v.Of("rv_return")
		d.realizedColumn = v.model.column(t.Realized)
	}
	d.scales = func() []student.Node { return []student.Node{{Value: 1, Weight: 1}} }
	if t.StudentT {
		const scalesDepth, givenDepth = 36, 14
		d.DF = v.Of("df")
		d.logPeak = student.LogPeak(d.DF)
		d.scales = sync.OnceValue(func() []student.Node {
			return student.ForScale(d.DF, d.ScaleStep(2)).Nodes(scalesDepth)
		})
		d.scalesGivenReturn = sync.OnceValue(func() []student.Node {
			return student.NewRule((d.DF+1)/2, 0.5, d.ScaleStep(2)).Nodes(givenDepth)
		})
	}
	return d
}

// IsStudent reports whether the errors are Student's.
func (d *Extended) IsStudent() bool { return !math.IsInf(d.DF, 1) }

// ScaleStep is the step in log τ at which a sum stands for its integral, at an accuracy of the grid.
func (d *Extended) ScaleStep(accuracy float64) float64 {
	// The return's own shock is z/√τ, so under leverage each τ leads to another next
	// level. Those must lie closer together than the next day can tell apart.
	const largestShock = 3
	moved := math.Abs(d.Plain.Rho) * d.Plain.Sigma * largestShock / 2
	return 1 / math.Hypot(1/student.Width(d.DF), moved/d.ResolvedStep()) / math.Sqrt(accuracy)
}

// ResolvedStep is about the least difference between two next levels that later returns can tell apart.
func (d *Extended) ResolvedStep() float64 {
	const coarsest = 0.25
	scale := d.Scale()
	return math.Hypot(scale.Step, min(scale.Observed, coarsest))
}

// Scale is that of [Discrete].
func (d *Extended) Scale() Scale {
	scale := d.Plain.Scale()
	if d.RVNoise > 0 {
		scale.Observed = 1 / math.Hypot(1/scale.Observed, 1/d.RVNoise)
	}
	return scale
}

// HasShift reports whether there are variance regressors.
func (d *Extended) HasShift() bool { return len(d.slopes) > 0 }

// Shift is what the variance regressors add to the day's log variance.
func (d *Extended) Shift(day Day) float64 { return d.slopes.on(day) }

// LogRealized is the log of the day's realized variance in percent squared, or NaN if there is none.
func (d *Extended) LogRealized(day Day) float64 {
	if d.RVNoise == 0 || !(day.Columns[d.realizedColumn] > 0) {
		return math.NaN()
	}
	return math.Log(percent * percent * day.Columns[d.realizedColumn])
}

// Start implements [Dynamics].
func (d *Extended) Start() Start { return d.Plain.Start() }

// Domain implements [Dynamics].
func (*Extended) Domain() Domain { return Real }

// MeanIntensity implements [Dynamics].
func (d *Extended) MeanIntensity() float64 { return d.Plain.MeanIntensity() }

// Volatility implements [Dynamics]. It leaves out the variance regressors; see [VolatilityOn].
func (d *Extended) Volatility(level float64) float64 { return d.Plain.Volatility(level) }

// VolatilityOn implements [DailyVolatility].
func (d *Extended) VolatilityOn(level float64, day Day) float64 {
	return d.Plain.Volatility(level + d.Shift(day))
}

// meanLogRealized is the mean of LogRealized, given the variance and the return in percent.
func (d *Extended) meanLogRealized(variance, u float64) float64 {
	return math.Log(math.Exp(d.RVBias)*variance + d.RVReturn*u*u)
}

// Step implements [Dynamics].
func (d *Extended) Step(random *rand.Rand, state *State, day Day) Period {
	plain := d.Plain
	variance := math.Exp(state.Level + d.Shift(day))
	p := Period{Volatility: d.VolatilityOn(state.Level, day), Intensity: d.MeanIntensity()}
	if random.Float64() < plain.Lambda {
		p.Jumps = 1
		p.ReturnJump = (plain.MuZ + plain.SigmaZ*random.NormFloat64()) / percent
	}
	tau := 1.0
	shock := random.NormFloat64()
	if d.IsStudent() {
		tau = 1 / distuv.Gamma{Alpha: d.DF / 2, Beta: (d.DF - 2) / 2, Src: random}.Rand()
	}
	p.Return = math.Sqrt(variance*tau)*shock/percent + p.ReturnJump
	if d.RVNoise > 0 && d.realizedColumn < len(day.Columns) {
		logRealized := d.meanLogRealized(variance, percent*p.Return) + d.RVNoise*random.NormFloat64()
		day.Columns[d.realizedColumn] = math.Exp(logRealized) / (percent * percent)
	}
	stateShock := plain.Rho*shock + math.Sqrt(1-plain.Rho*plain.Rho)*random.NormFloat64()
	state.Level = plain.Intercept + plain.Phi*state.Level + plain.Sigma*stateShock
	return p
}

// logCalm is the log density of a return u in percent on a day without a jump, and logJump that with one.
// Each includes the day's probability of being so.
func (d *Extended) logCalm(logVariance, u float64) float64 {
	square := u * u * math.Exp(-logVariance)
	common := math.Log1p(-d.Plain.Lambda) - logVariance/2
	if d.IsStudent() {
		return common + d.logPeak - (d.DF+1)/2*math.Log1p(square/(d.DF-2))
	}
	return common - (square+math.Log(2*math.Pi))/2
}

func (d *Extended) logJump(logVariance, u float64) float64 {
	if d.Plain.Lambda == 0 {
		return math.Inf(-1)
	}
	sum := 0.0
	variance := math.Exp(logVariance)
	for _, scale := range d.scales() {
		sum += d.jumpDensity(variance, scale, u)
	}
	return math.Log(sum)
}

// jumpDensity is the joint density of a jump, a value of τ and the return.
func (d *Extended) jumpDensity(variance float64, scale student.Node, u float64) float64 {
	whole := variance*scale.Value + d.Plain.SigmaZ*d.Plain.SigmaZ
	gap := u - d.Plain.MuZ
	return d.Plain.Lambda * scale.Weight * math.Exp(-gap*gap/(2*whole)) / math.Sqrt(2*math.Pi*whole)
}

func logSum(a, b float64) float64 {
	if math.IsInf(b, -1) {
		return a
	}
	return max(a, b) + math.Log1p(math.Exp(-math.Abs(a-b)))
}

// bounded keeps a log variance where its exponential is a number.
func bounded(logVariance float64) float64 { return min(max(logVariance, -600), 600) }

// LogDensity implements [General]. Its column is the log of the realized variance.
func (d *Extended) LogDensity(level float64, day Day) float64 {
	logVariance := bounded(level + d.Shift(day))
	u := percent * day.Return
	logDensity := math.Log(percent) + logSum(d.logCalm(logVariance, u), d.logJump(logVariance, u))
	if logRealized := d.LogRealized(day); !math.IsNaN(logRealized) {
		logDensity += distuv.Normal{Mu: d.meanLogRealized(math.Exp(logVariance), u), Sigma: d.RVNoise}.LogProb(logRealized)
	}
	return logDensity
}

// Next implements [General]. The return shows its own shock, up to τ and the jump.
func (d *Extended) Next(law []Component, level float64, day Day) []Component {
	const negligible = 1e-9
	plain := d.Plain
	first := len(law)
	logVariance := bounded(level + d.Shift(day))
	u := percent * day.Return
	variance := math.Exp(logVariance)
	mean := plain.Intercept + plain.Phi*level
	leverage := plain.Sigma * plain.Rho
	logCalm, logWhole := 0.0, 0.0
	if plain.Lambda > 0 {
		logCalm = d.logCalm(logVariance, u)
		logWhole = logSum(logCalm, d.logJump(logVariance, u))
	}
	calm := Component{Weight: math.Exp(logCalm - logWhole), Deviation: plain.Sigma * math.Sqrt(1-plain.Rho*plain.Rho)}
	z := u / math.Sqrt(variance)
	if !d.IsStudent() || leverage == 0 {
		calm.Mean = mean + leverage*z
		law = append(law, calm)
	} else {
		for _, scale := range d.scalesGivenReturn() {
			shock := z / math.Sqrt(scale.Value*(d.DF-2+z*z))
			law = append(law, Component{Weight: calm.Weight * scale.Weight, Mean: mean + leverage*shock, Deviation: calm.Deviation})
		}
	}
	if plain.Lambda > 0 && calm.Weight < 1 {
		for _, scale := range d.scales() {
			weight := math.Exp(math.Log(d.jumpDensity(variance, scale, u)) - logWhole)
			diffusive := variance * scale.Value
			diffusiveShare := diffusive / (diffusive + plain.SigmaZ*plain.SigmaZ)
			if weight > negligible {
				law = append(law, Component{
					Weight:     weight,
					Mean:       mean + leverage*diffusiveShare*(u-plain.MuZ)/math.Sqrt(diffusive),
					Deviation:  plain.Sigma * math.Sqrt(1-plain.Rho*plain.Rho*diffusiveShare),
					Jumps:      1,
					ReturnJump: (u - diffusiveShare*(u-plain.MuZ)) / percent,
				})
			}
		}
	}
	normalize(law[first:])
	return law
}

// normalize scales the weights so that they sum to one.
func normalize(law []Component) {
	total := 0.0
	for _, c := range law {
		total += c.Weight
	}
	for k := range law {
		law[k].Weight /= total
	}
}

// ReturnCDF implements [ReturnCDF].
func (d *Extended) ReturnCDF(level float64, day Day) float64 {
	if d.IsStudent() && d.Plain.Lambda == 0 {
		return student.CDF(d.DF, percent*day.Return*math.Exp(-bounded(level+d.Shift(day))/2))
	}
	var sum, total float64
	d.eachLaw(level, day, func(probability float64, law *Law) float64 {
		const negligibleShare = 1e-7
		sum += probability * law.CDF(day.Return)
		total += probability
		return negligibleShare * sum
	})
	return sum / total
}

// eachLaw visits the return's normal law at each τ, without a jump and with one. The weights of τ fall
// fast beyond their peak, and it stops at one below what the last visit has called negligible.
func (d *Extended) eachLaw(level float64, day Day, visit func(probability float64, law *Law) (negligible float64)) {
	plain := &d.Plain
	variance := math.Exp(bounded(level+d.Shift(day))) / (percent * percent)
	var law Law
	var negligible, lastWeight float64
	for _, scale := range d.scales() {
		if scale.Weight < min(negligible, lastWeight) {
			return
		}
		lastWeight = scale.Weight
		law.ReturnMean, law.ReturnVariance = 0, variance*scale.Value
		negligible = visit((1-plain.Lambda)*scale.Weight, &law)
		if plain.Lambda > 0 {
			law.ReturnMean = plain.MuZ / percent
			law.ReturnVariance += plain.SigmaZ * plain.SigmaZ / (percent * percent)
			negligible = visit(plain.Lambda*scale.Weight, &law)
		}
	}
}
