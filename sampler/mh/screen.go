package mh

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/numeric/mixture"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/numeric/resample"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
)

const (
	// warmupPower is the power of the likelihood at which warm-up is screened,
	// so that the surrogate learns the posterior's surroundings too.
	warmupPower = 0.7
	// With a screen, the halo has this share of the proposal and this power of the likelihood.
	screenedHaloShare = 0.35
	screenedHaloPower = (1 + haloPower) / 2.5
	// A screen is Starved below this efficiency, reckoned as if the surrogate were exact.
	// A mixture that covers the posterior leaves over 0.9.
	starvedBelow = 0.3
	// About this share of what a screen passes is the mixture's own. A surrogate is too low
	// where it has seen few points, as in the neck of a funnel, and only these reach there.
	unscreenedShare = 0.1
)

// A strength says how hard a screen works.
type strength struct {
	// It passes about one candidate in ratio.
	ratio float64
	// pilotSize is the number of candidates by which it is set.
	pilotSize int
}

// strength is less with a polynomial, which comes with a good mixture and a cheap likelihood.
func (s *screen) strength() strength {
	if s.Surrogate.Networks == nil {
		return strength{ratio: 8, pilotSize: 3000}
	}
	return strength{ratio: 40, pilotSize: 16000}
}

// A screen thins the mixture's candidates by rejection sampling on a surrogate,
// so that few likelihoods are spent on points that cannot be accepted. What
// passes is still an independence proposal whose density is known up to a constant.
type screen struct {
	Surrogate *surrogate
	// Power is that of the likelihood in the density that the screen aims at.
	Power float64
	// LogCeiling is the guessed log weight from which on a candidate is sure to pass.
	LogCeiling float64
	// Rounds counts the rounds of warm-up that the screen has been used in.
	Rounds int
	// Starved says that the mixture seldom proposes where the surrogate puts the
	// posterior, so that even an exact surrogate would leave a low efficiency.
	Starved bool
}

// A candidate is a proposed point.
type candidate struct {
	coordinates []float64
	// logProposal is the mixture's log density plus the log chance of passing the screen.
	logProposal float64
	// tries counts the candidates drawn for it, itself included.
	tries int
}

// logProposals gives each point's logProposal, and its chance of passing.
func (a *adaptation) logProposals(prior *priors.Prior, coordinates [][]float64) (logProposals, logChances []float64) {
	logProposals = make([]float64, len(coordinates))
	logChances = make([]float64, len(coordinates))
	if a.Screen != nil {
		logChances = a.Screen.Surrogate.guess(prior, coordinates, a.Screen.Power)
	}
	for i, x := range coordinates {
		logProposals[i] = a.Proposal.LogDensity(x)
		if a.Screen != nil {
			logChances[i] = a.Screen.logChance(logChances[i] - logProposals[i])
		}
		logProposals[i] += logChances[i]
	}
	return logProposals, logChances
}

// logChance is that of passing, given the guessed log weight.
func (s *screen) logChance(logWeight float64) float64 {
	return min(max(logWeight-s.LogCeiling, math.Log(unscreenedShare/s.strength().ratio)), 0)
}

func drawFrom(random *rand.Rand, m mixture.Mixture, count int) [][]float64 {
	coordinates := make([][]float64, count)
	for i := range coordinates {
		coordinates[i] = m.Rand(random)
	}
	return coordinates
}

// propose draws independent candidates that have passed the screen, if there is one.
func (a *adaptation) propose(random *rand.Rand, prior *priors.Prior, count int) (passed []candidate) {
	const screenBatch = 64
	tries := 0
	for len(passed) < count {
		size := count
		if a.Screen != nil {
			size = screenBatch
		}
		coordinates := drawFrom(random, a.Proposal, size)
		logProposals, logChances := a.logProposals(prior, coordinates)
		for i, x := range coordinates {
			tries++
			if len(passed) < count && -random.ExpFloat64() <= logChances[i] {
				passed = append(passed, candidate{x, logProposals[i], tries})
				tries = 0
			}
		}
	}
	return passed
}

// retrain fits the networks to the pool, the mixture to them, and the
// screen to both.
func (r *run) retrain(ctx context.Context, random *rand.Rand, power float64) error {
	a := &r.Adaptation
	prior := r.target.Prior
	if a.Screen == nil || a.Screen.Surrogate.Networks == nil {
		a.Screen = &screen{Surrogate: newSurrogate(random, prior, a.Core.With(a.Halo, 0.2))}
	}
	// Steps of training for each point. The last is the longest, for its errors stay.
	const whileExploring, atTheEnd, mostPoints = 4, 12, 6000
	steps := whileExploring
	if a.Done {
		steps = atTheEnd
	}
	seen := a.seen()
	if err := a.Screen.Surrogate.train(ctx, r.Threads, random, prior, seen, steps*min(len(seen), mostPoints)); err != nil {
		return err
	}
	coordinates, logWeights := a.pilotSample(r.Threads, random, prior, 1, screenedHaloPower)
	seed := random.Uint64()
	fits := []*mixture.Mixture{&a.Core, &a.Halo}
	parallel.Briefly(r.Threads, len(fits), func(k int) { *fits[k] = fitMixture(rng.New(seed, uint64(k)), coordinates, logWeights[k]) })
	a.Proposal = a.blend(screenedHaloShare)
	efficiency := a.setCeiling(r.Threads, random, prior, power)
	a.Screen.Starved = efficiency < starvedBelow
	return nil
}

// pilotSample draws from the mixture, and guesses the log weights for each power of the likelihood.
func (a *adaptation) pilotSample(threads int, random *rand.Rand, prior *priors.Prior, powers ...float64) (coordinates, logWeights [][]float64) {
	coordinates = drawFrom(random, a.Proposal, a.Screen.strength().pilotSize)
	for range powers {
		logWeights = append(logWeights, make([]float64, len(coordinates)))
	}
	const part = 500
	parallel.Briefly(threads, (len(coordinates)+part-1)/part, func(p int) {
		some := coordinates[p*part : min((p+1)*part, len(coordinates))]
		logPriors, deficits := a.Screen.Surrogate.parts(prior, some)
		for i, x := range some {
			logDensity := a.Proposal.LogDensity(x)
			for k, power := range powers {
				logWeights[k][p*part+i] = logPriors[i] - power*deficits[i] - logDensity
			}
		}
	})
	return coordinates, logWeights
}

// setCeiling makes the screen pass its share of the candidates. It returns the
// efficiency that is left if the surrogate is right.
func (a *adaptation) setCeiling(threads int, random *rand.Rand, prior *priors.Prior, power float64) (efficiency float64) {
	_, logWeights := a.pilotSample(threads, random, prior, power)
	s := a.Screen
	wanted := float64(len(logWeights[0])) / s.strength().ratio
	logTotal := floats.LogSumExp(logWeights[0])
	// Weights above the ceiling are cut, so it has to come down a little.
	s.Power = power
	for s.LogCeiling = logTotal - math.Log(wanted); ; s.LogCeiling -= 0.25 {
		var passing, squares float64
		for _, w := range logWeights[0] {
			logChance := s.logChance(w)
			passing += math.Exp(logChance)
			squares += math.Exp(2*(w-logTotal) - logChance)
		}
		if passing >= wanted || !(s.LogCeiling > -1e6) {
			return 1 / (passing * squares)
		}
	}
}

// screenEfficiency estimates effective draws per proposal from points that the surrogate has not seen.
func (a *adaptation) screenEfficiency(prior *priors.Prior, points []density.Point, logWeights []float64) float64 {
	coordinates := make([][]float64, len(points))
	for i, p := range points {
		coordinates[i] = p.Coordinates
	}
	errs := a.Screen.Surrogate.guess(prior, coordinates, 1)
	for i, p := range points {
		errs[i] = p.LogDensity - errs[i]
	}
	return efficiencyWith(errs, logWeights)
}

// efficiencyWith turns a surrogate's errors, log r, at weighted points into 1/(E r E 1/r) over the posterior.
func efficiencyWith(errs, logWeights []float64) float64 {
	const maxError = 4
	weights, _ := resample.Normalize(logWeights, 1)
	var mean, over, under float64
	for i, weight := range weights {
		if weight > 0 {
			mean += weight * errs[i]
		}
	}
	for i, weight := range weights {
		if weight > 0 {
			ratio := math.Exp(min(max(errs[i]-mean, -maxError), maxError))
			over += weight * ratio
			under += weight / ratio
		}
	}
	return min(max(1/(over*under), leastEfficiency), 1)
}
