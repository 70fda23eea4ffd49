package mh

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/mixture"
	"github.com/jumpvol/jumpvol/internal/resample"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
)

const (
	// A screen passes about one candidate in screenRatio, and of what it passes
	// about unscreened is the mixture's own, in case the surrogate is wrong.
	screenRatio = 40
	unscreened  = 0.02
	// explorePower is the power of the likelihood at which warm-up is screened,
	// so that the surrogate learns the posterior's surroundings too.
	explorePower = 0.7
	// surveySize is the number of candidates from which the mixture is refitted.
	surveySize = 16000
)

// A screen thins the mixture's candidates by rejection sampling on a surrogate,
// so that few likelihoods are spent on points that cannot be accepted. What
// passes is still an independence proposal whose density is known up to a constant.
type screen struct {
	Surrogate *surrogate
	Power     float64
	// LogCeiling is the guessed log weight from which on a candidate is sure to pass.
	LogCeiling float64
	Rounds     int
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
	logProposals, logChances = make([]float64, len(coordinates)), make([]float64, len(coordinates))
	if a.Screen != nil {
		logChances = a.Screen.Surrogate.guess(prior, coordinates, a.Screen.Power)
	}
	for i, x := range coordinates {
		logProposals[i] = a.Proposal.LogDensity(x)
		if a.Screen != nil {
			logChances[i] = logChance(logChances[i] - logProposals[i] - a.Screen.LogCeiling)
		}
		logProposals[i] += logChances[i]
	}
	return logProposals, logChances
}

func logChance(excess float64) float64 { return min(max(excess, math.Log(unscreened/screenRatio)), 0) }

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
	for tries := 0; len(passed) < count; {
		size := count
		if a.Screen != nil {
			size = screenBatch
		}
		coordinates := drawFrom(random, a.Proposal, size)
		logProposals, logChances := a.logProposals(prior, coordinates)
		for i, x := range coordinates {
			if tries++; len(passed) < count && -random.ExpFloat64() <= logChances[i] {
				passed, tries = append(passed, candidate{x, logProposals[i], tries}), 0
			}
		}
	}
	return passed
}

// retrain fits the surrogate to the pool, the mixture to the surrogate, and the
// screen to both.
func (a *adaptation) retrain(random *rand.Rand, prior *priors.Prior, power float64) {
	const firstSteps, laterSteps, haloShare = 15000, 10000, 0.35
	steps := laterSteps
	if a.Screen == nil {
		a.Screen, steps = &screen{Surrogate: newSurrogate(random, prior, a.Core.With(a.Halo, 0.2))}, firstSteps
	}
	points := make([]sampler.Point, len(a.Pool))
	for i, p := range a.Pool {
		points[i] = p.Point
	}
	s := a.Screen
	s.Surrogate.train(random, prior, points, steps)

	survey := func(powers ...float64) (coordinates [][]float64, logWeights [][]float64) {
		coordinates = drawFrom(random, a.Proposal, surveySize)
		for _, power := range powers {
			logWeights = append(logWeights, s.Surrogate.guess(prior, coordinates, power))
		}
		for i, x := range coordinates {
			logDensity := a.Proposal.LogDensity(x)
			for _, w := range logWeights {
				w[i] -= logDensity
			}
		}
		return coordinates, logWeights
	}
	coordinates, logWeights := survey(1, (1+haloPower)/2.5)
	a.Core, a.Halo = fitMixture(random, coordinates, logWeights[0]), fitMixture(random, coordinates, logWeights[1])
	a.Proposal = a.blend(haloShare)

	_, logWeights = survey(power)
	s.Power, s.LogCeiling = power, floats.LogSumExp(logWeights[0])-math.Log(surveySize/screenRatio)
	// Weights above the ceiling are cut, so it has to come down a little.
	for passing := 0.0; passing < 0.8*surveySize/screenRatio && s.LogCeiling > -1e6; s.LogCeiling -= 0.25 {
		passing = 0
		for _, w := range logWeights[0] {
			passing += math.Exp(logChance(w - s.LogCeiling))
		}
	}
}

// screenEfficiency estimates effective draws per proposal from the surrogate's
// errors r at points that it has not seen, as 1/(E r E 1/r) over the posterior.
func (a *adaptation) screenEfficiency(prior *priors.Prior, points []sampler.Point, logWeights []float64) float64 {
	const maxError = 4
	coordinates := make([][]float64, len(points))
	for i, p := range points {
		coordinates[i] = p.Coordinates
	}
	weights, _ := resample.Normalize(logWeights, 1)
	errs, mean := a.Screen.Surrogate.guess(prior, coordinates, 1), 0.0
	for i, p := range points {
		if errs[i] = p.LogDensity - errs[i]; weights[i] > 0 {
			mean += weights[i] * errs[i]
		}
	}
	var over, under float64
	for i, weight := range weights {
		if weight > 0 {
			ratio := math.Exp(min(max(errs[i]-mean, -maxError), maxError))
			over, under = over+weight*ratio, under+weight/ratio
		}
	}
	return min(max(1/(over*under), leastEfficiency), 1)
}
