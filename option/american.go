package option

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/jumpvol/jumpvol/internal/numeric/normal"
)

// A Vanilla is one put or call, under the constant volatility of Black and Scholes.
type Vanilla struct {
	Market
	Call          bool
	Strike, Years float64
}

// Forward is the price of the underlying for delivery at maturity.
func (v Vanilla) Forward() float64 { return v.Spot * math.Exp((v.Rate-v.Dividend)*v.Years) }

// LogStrike is the strike as a [Pricer] takes it.
func (v Vanilla) LogStrike() float64 { return math.Log(v.Strike / v.Forward()) }

// payoff is that at a price of the underlying.
func (v Vanilla) payoff(price float64) float64 {
	if v.Call {
		return max(price-v.Strike, 0)
	}
	return max(v.Strike-price, 0)
}

// PriceOf turns a [Pricer]'s value at the option's log strike into its European price.
func (v Vanilla) PriceOf(value float64) float64 {
	return math.Exp(-v.Rate*v.Years) * (v.Forward()*value + v.payoff(v.Forward()))
}

// European is the price without early exercise.
func (v Vanilla) European(volatility float64) float64 {
	return v.PriceOf(BlackScholes(v.LogStrike(), volatility*math.Sqrt(v.Years)))
}

// Implied inverts [Vanilla.European]. It is NaN where [Implied] is.
func (v Vanilla) Implied(price float64) float64 {
	value := (price*math.Exp(v.Rate*v.Years) - v.payoff(v.Forward())) / v.Forward()
	return Implied(v.LogStrike(), Value{Price: value}) / math.Sqrt(v.Years)
}

// Premium is what the right to exercise early adds to the European price. With it, the price is never below the value of exercising now.
//
// It is Kim's (1990) integral over the boundary of exercise, which is found by the fixed point of Andersen, Lake and
// Offengenden (2016). That is smooth in every input, as a tree is not. Where both rates are negative, only exercising now counts.
func (v Vanilla) Premium(volatility float64) float64 {
	atOnce := max(v.payoff(v.Spot)-v.European(volatility), 0)
	if v.Call { // A call is a put with the spot and the strike, and the two rates, changed round (McDonald and Schroder 1998).
		v = Vanilla{Market: Market{Spot: v.Strike, Rate: v.Dividend, Dividend: v.Rate}, Strike: v.Spot, Years: v.Years}
	}
	if !(v.Rate > 0 && v.Years > 0) {
		return atOnce
	}
	const leastVolatility = 0.005
	b := boundaryOf(v, max(volatility, leastVolatility))
	logSpot := math.Log(v.Spot / v.Strike)
	if logSpot <= b.logs[boundaryNodes] {
		return atOnce
	}
	premium := 0.0
	for _, p := range premiumRule {
		time := v.Years * p.share
		up, down := b.scores(logSpot-b.at(&p.weights), time)
		premium += v.Years * p.weight * (v.Rate*v.Strike*math.Exp(-v.Rate*time)*normal.CDF(-down) - v.Dividend*v.Spot*math.Exp(-v.Dividend*time)*normal.CDF(-up))
	}
	return max(premium, atOnce)
}

// A boundary is the spot below which a put is exercised, as the log of its share of the strike.
type boundary struct {
	carry, volatility float64
	// logs are at Chebyshev's nodes in the root of the time to maturity, and begin at none.
	logs [boundaryNodes + 1]float64
	// squares are of their distance from the first, which is the smoother curve.
	squares [boundaryNodes + 1]float64
}

const boundaryNodes = 7

// nodeRoot is the root of a node's time to maturity, as a share of the whole.
func nodeRoot(i int) float64 { return (1 - math.Cos(math.Pi*float64(i)/boundaryNodes)) / 2 }

// A timePoint is one of a rule of quadrature over the time that passes. Its share and weight are of the option's
// whole time. weights interpolate the boundary at the time that is then left.
type timePoint struct {
	share, weight float64
	weights       [boundaryNodes + 1]float64
}

// timeRule integrates over the time that a node has to go. Its points crowd at both ends, where the integrands go as roots.
func timeRule(node, count int) []timePoint {
	whole := nodeRoot(node) * nodeRoot(node)
	angles, weights := make([]float64, count), make([]float64, count)
	quad.Legendre{}.FixedLocations(angles, weights, 0, math.Pi/2)
	rule := make([]timePoint, count)
	for k, angle := range angles {
		sin, cos := math.Sincos(angle)
		rule[k] = timePoint{share: whole * sin * sin, weight: weights[k] * whole * 2 * sin * cos}
		for i := range rule[k].weights {
			rule[k].weights[i] = 1
			for j := range rule[k].weights {
				if j != i {
					rule[k].weights[i] *= (nodeRoot(node)*cos - nodeRoot(j)) / (nodeRoot(i) - nodeRoot(j))
				}
			}
		}
	}
	return rule
}

var (
	premiumRule   = timeRule(boundaryNodes, 48)
	boundaryRules = func() (rules [boundaryNodes + 1][]timePoint) {
		for i := 1; i <= boundaryNodes; i++ {
			rules[i] = timeRule(i, 12)
		}
		return rules
	}()
)

func (b *boundary) at(weights *[boundaryNodes + 1]float64) float64 {
	square := 0.0
	for i, weight := range weights {
		square += weight * b.squares[i]
	}
	return b.logs[0] - math.Sqrt(max(square, 0))
}

// scores are Black and Scholes's d₁ and d₂.
func (b *boundary) scores(logRatio, time float64) (up, down float64) {
	deviation := b.volatility * math.Sqrt(time)
	up = (logRatio+b.carry*time)/deviation + deviation/2
	return up, up - deviation
}

// boundaryOf takes a fixed number of steps, so that the result is smooth.
func boundaryOf(put Vanilla, volatility float64) boundary {
	const steps = 12
	r, q := put.Rate, put.Dividend
	b := boundary{carry: r - q, volatility: volatility}
	for i := range b.logs {
		b.logs[i] = math.Log(r / max(r, q))
	}
	for range steps {
		next := b
		for i := 1; i <= boundaryNodes; i++ {
			left := put.Years * nodeRoot(i) * nodeRoot(i)
			up, down := b.scores(b.logs[i], left)
			above, below := math.Exp(-r*left)*normal.CDF(down), math.Exp(-q*left)*normal.CDF(up)
			for k := range boundaryRules[i] {
				p := &boundaryRules[i][k]
				time := put.Years * p.share
				up, down := b.scores(b.logs[i]-b.at(&p.weights), time)
				above += put.Years * p.weight * r * math.Exp(-r*time) * normal.CDF(down)
				below += put.Years * p.weight * q * math.Exp(-q*time) * normal.CDF(up)
			}
			if log := math.Log(above / below); isFinite(log) {
				next.logs[i] = min(log, b.logs[0])
			}
			next.squares[i] = (next.logs[i] - b.logs[0]) * (next.logs[i] - b.logs[0])
		}
		b = next
	}
	return b
}
