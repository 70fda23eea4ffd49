package baseline

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/numeric/normal"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/scoring"
)

// A Law is the distribution of a day's log return: Mean + SD × a shock of variance 1.
type Law struct {
	Mean, SD float64
	shock    *shock
	// fitted says how the variance goes on. It is nil for the moving average, which holds it still.
	fitted *garch
}

// At judges the law by the return that came. A baseline has no feedback.
func (l Law) At(y float64, side forecast.Side) scoring.Day {
	z := (y - l.Mean) / l.SD
	// The shock is symmetric, so a short position's tail mirrors a long one's.
	mirror := -side.Sign()
	loss := func(z float64) float64 { return side.Loss(l.Mean + mirror*l.SD*z) }
	day := scoring.Day{LogDensity: l.shock.LogProb(z) - math.Log(l.SD), Loss: side.Loss(y), Tail: l.shock.CDF(mirror * z)}
	for _, tail := range l.shock.tails {
		risk := forecast.Risk{Level: tail.level, ValueAtRisk: loss(tail.quantile)}
		for i, node := range tail.nodes {
			risk.Shortfall += tail.weights[i] * min(loss(node), side.LargestLoss(risk.ValueAtRisk))
		}
		risk.ModelValueAtRisk, risk.ModelShortfall = risk.ValueAtRisk, risk.Shortfall
		day.Risks = append(day.Risks, risk)
	}
	return day
}

// Over is [Law.At] for the sum of the returns of several days, from this one on. The moving
// average grows by the root of the time, as in RiskMetrics, and the others are simulated.
func (l Law) Over(days int, y float64, side forecast.Side) (scoring.Day, error) {
	const paths = 8192
	if days == 1 || l.fitted == nil {
		l.SD *= math.Sqrt(float64(days))
		return l.At(y, side), nil
	}
	// Given the earlier days and the scale of its t shock, the last day is normal.
	mixture, random := normal.NewMixture(normal.Coarse), rng.New(math.Float64bits(l.SD))
	for range paths {
		sum, variance := 0.0, l.SD*l.SD
		for range days - 1 {
			next := l.Mean + math.Sqrt(variance*l.fitted.drawScale(random))*random.NormFloat64()
			sum, variance = sum+next, min(l.fitted.nextVariance(variance, next), 1e6)
		}
		mixture.Add(1.0/paths, sum+l.Mean, variance*l.fitted.drawScale(random))
	}
	sum := mixture.Sum()
	law, err := forecast.Tabulate(sum.Below, float64(days)*l.Mean, math.Sqrt(float64(days))*l.SD)
	if err != nil {
		return scoring.Day{}, err
	}
	return scoring.DayOf(law, forecast.Adjustment{}, side, y, sum.LogDensity(y)), nil
}

// drawScale draws τ, where the shock is √τ times a normal.
func (g *garch) drawScale(random *rand.Rand) float64 {
	if math.IsInf(g.freedom, 1) {
		return 1
	}
	return 1 / distuv.Gamma{Alpha: g.freedom / 2, Beta: (g.freedom - 2) / 2, Src: random}.Rand()
}

type distribution interface {
	LogProb(x float64) float64
	CDF(x float64) float64
	Quantile(p float64) float64
}

// A shock has mean 0 and variance 1. Its quantiles are slow, so the days of one fit share them.
type shock struct {
	distribution
	tails []tail
}

// A tail is the part of a shock below a quantile, as a quadrature rule whose weights sum to 1.
type tail struct {
	level, quantile float64
	nodes, weights  []float64
}

// newShock is Student's t, or normal for infinite degrees of freedom.
func newShock(freedom float64) *shock {
	s := &shock{distribution: distuv.UnitNormal}
	if !math.IsInf(freedom, 1) {
		s.distribution = distuv.StudentsT{Sigma: math.Sqrt((freedom - 2) / freedom), Nu: freedom}
	}
	for _, level := range scoring.Levels() {
		s.tails = append(s.tails, newTail(s.distribution, level))
	}
	return s
}

// newTail integrates over the probability (1 − level) v⁴ for v from 0 to 1. The
// power smooths the quantile function where it runs off to −∞.
func newTail(d distribution, level float64) tail {
	const count = 32
	t := tail{level: level, quantile: d.Quantile(1 - level), nodes: make([]float64, count), weights: make([]float64, count)}
	quad.Legendre{}.FixedLocations(t.nodes, t.weights, 0, 1)
	for i, v := range t.nodes {
		t.nodes[i] = d.Quantile((1 - level) * v * v * v * v)
		t.weights[i] *= 4 * v * v * v
	}
	return t
}
