package ibis

import (
	"math"
	"math/rand/v2"

	"github.com/jumpvol/jumpvol/internal/numeric/mixture"
	"github.com/jumpvol/jumpvol/internal/numeric/resample"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
	"github.com/jumpvol/jumpvol/sampler/internal/surrogate"
)

const (
	// surrogateSteps is the length of the chain on the surrogate that makes one proposal.
	surrogateSteps = 12
	// surrogatePoints bounds the likelihoods to which a surrogate is fitted.
	surrogatePoints = 900
	// floorShare is about the share of the surrogate that is the mixture itself, so
	// that a region which it misjudges is still proposed, and can be left.
	floorShare = 0.04
	// defensiveWidth is that of the mixture's last component, beside the others together.
	defensiveWidth = 1.5
)

// A proposer proposes for one half of the particles, from what is known of the other.
//
// A proposal is the end of a short independence chain whose target is a surrogate
// for the posterior. That chain is reversible, so accepting its end by the ratio of the
// posterior to the surrogate leaves the posterior exact (Liu 2001, section 9.4.3).
type proposer struct {
	prior *priors.Prior
	// mixture is what the chain draws from. Its last component is a wide, defensive one.
	mixture mixture.Mixture
	// fitted is the mixture before it was widened.
	fitted mixture.Mixture
	// known holds the points whose densities have been found.
	known []density.Point
	// surrogate interpolates them. If it is nil, the mixture stands in for it.
	surrogate *surrogate.Surrogate
	// The log of the surrogate over the mixture is kept between floor and ceiling.
	floor, ceiling float64
}

// newProposer fits a mixture to the particles in a range.
func (m *move) newProposer(from, to int) *proposer {
	const freedom = 15
	// A split day takes the posterior into its own tails, stage by stage, so those must be filled.
	width, headroom := 1.08, 1.0
	if m.goesFar {
		width, headroom = 1.4, 3
	}
	points := make([][]float64, to-from)
	dim := float64(m.prior.Dim())
	for i := range points {
		points[i] = m.particles[from+i].coordinates
	}
	weights, effective := resample.Temper(m.logWeights[from:to], min(3*dim, float64(len(points))/2))
	if effective < 2 { // One particle has all the weight, so only the spread of the others gives a scale.
		weights, _ = resample.Normalize(make([]float64, len(points)), 1)
	}
	components := min(max(int(2*effective/((dim+4)*(dim+4))), 1), 3)
	fitted := mixture.Fit(m.random, points, weights, components, freedom)
	widened := fitted.Widened(width)
	defensive := mixture.Mixture{widened.Collapsed().Reshaped(defensiveWidth, 4)}
	q := &proposer{prior: m.prior, mixture: widened.With(defensive, 0.1), fitted: fitted, ceiling: math.Inf(-1)}

	seen, total := map[float64]bool{}, 0.0
	for i, point := range points {
		p := &m.particles[from+i]
		if p.filter == nil {
			continue
		}
		logRatio := m.logDensity(p) - q.mixture.LogDensity(point)
		q.floor += weights[i] * logRatio
		q.ceiling = max(q.ceiling, logRatio+headroom)
		total += weights[i]
		if !seen[point[0]] {
			seen[point[0]] = true
			q.note(p, m.logDensity(p))
		}
	}
	q.floor = q.floor/total + math.Log(floorShare)
	return q
}

func (q *proposer) defensive() *mixture.Component { return &q.mixture[len(q.mixture)-1] }

// importance is about the number of particles that a proposal stands for, if the posterior
// is the fitted mixture with its tails cut to normal ones. That is a guess, so it is at most two.
func (q *proposer) importance(point []float64) float64 {
	normal := make(mixture.Mixture, len(q.fitted))
	for i, c := range q.fitted {
		normal[i] = c.Reshaped(1, 1000)
	}
	return min(math.Exp(normal.LogDensity(point)-q.mixture.LogDensity(point)), 2)
}

// note keeps a log density for the next fit of the surrogate.
func (q *proposer) note(p *particle, logDensity float64) {
	if !math.IsInf(logDensity, -1) {
		q.known = append(q.known, density.Point{Coordinates: p.coordinates, LogDensity: logDensity, LogPrior: p.logPrior})
	}
}

func (q *proposer) fitSurrogate() {
	if !math.IsNaN(q.floor - q.floor) {
		q.surrogate = surrogate.Fit(q.prior, q.defensive().Reshaped(1/defensiveWidth, 4), q.known, surrogatePoints)
	}
}

// independent proposes a point, with the log of the ratio of the surrogate there to that at the start.
// It returns nil if the chain has stayed where it was.
func (q *proposer) independent(random *rand.Rand, start []float64) (end []float64, logRatio float64) {
	if q.surrogate == nil {
		end = q.mixture.Rand(random)
		return end, q.mixture.LogDensity(end) - q.mixture.LogDensity(start)
	}
	points := [][]float64{start}
	for range surrogateSteps {
		points = append(points, q.mixture.Rand(random))
	}
	logDensities, logWeights := q.guess(points)
	current := 0
	for i := 1; i < len(points); i++ {
		if logWeights[i] > logWeights[current]-random.ExpFloat64() {
			current = i
			end = points[i]
		}
	}
	return end, logDensities[current] - logDensities[0]
}

// guess gives the surrogate's log density at each point, and the log of its ratio to the mixture.
func (q *proposer) guess(points [][]float64) (logDensities, logWeights []float64) {
	guesses := q.surrogate.Guess(q.prior, points)
	for i, logMixture := range q.mixture.LogDensities(points) {
		logWeight := guesses[i].LogPrior + q.surrogate.Top - guesses[i].Deficit - logMixture
		if !(logWeight > q.floor) {
			logWeight = q.floor
		}
		// Remote points keep some trust, because the posterior may be moving there.
		const leastTrust = 1.5
		usual := q.floor - math.Log(floorShare)
		logWeight = min(logWeight, q.ceiling, usual+max(guesses[i].Trust(), leastTrust))
		logDensities = append(logDensities, logMixture+logWeight)
		logWeights = append(logWeights, logWeight)
	}
	return logDensities, logWeights
}

// nearby proposes a step of a random walk.
func (q *proposer) nearby(random *rand.Rand, start []float64) []float64 {
	return q.defensive().Step(random, start, 0.8/math.Sqrt(float64(len(start))))
}
