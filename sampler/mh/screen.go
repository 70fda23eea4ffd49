package mh

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/numeric/mixture"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler/internal/surrogate"
)

const (
	// warmupPower is the power of the posterior at which warm-up is screened,
	// so that the surrogate learns the posterior's surroundings too.
	warmupPower = 0.7
	// With a screen, the halo has this share of the proposal and this power of the posterior.
	screenedHaloShare = 0.35
	screenedHaloPower = 0.55
	// A screen is Starved below this efficiency, reckoned as if the surrogate were exact.
	// A mixture that covers the posterior leaves over 0.9.
	starvedBelow = 0.3
	// About this share of what a screen passes is the mixture's own. A surrogate is too low
	// where it has seen few points, as in the neck of a funnel, and only these reach there.
	unscreenedShare = 0.1
	// A screen draws as few candidates, within these ratios, as leave it an efficiency of enoughCover.
	leastRatio, mostRatio, enoughCover = 5, 40, 0.985
	// pilotPerParameter is the size of the samples from which the mixture and the screen are set.
	pilotPerParameter = 800
)

// A screen thins the mixture's candidates by rejection sampling on a surrogate,
// so that few likelihoods are spent on points that cannot be accepted. What
// passes is still an independence proposal whose density is known up to a constant.
type screen struct {
	Surrogate *surrogate.Surrogate
	// Power is that of the posterior in the density that the screen aims at.
	Power float64
	// LogCeiling is the guessed log weight from which on a candidate is sure to pass.
	LogCeiling float64
	// LogUsual is the log of the candidates' mean weight.
	LogUsual float64
	// Ratio is about how many candidates are drawn for each that passes.
	Ratio float64
	// Rounds counts the rounds of warm-up that the screen has been used in.
	Rounds int
	// PoorRounds counts those of them in which it was inefficient.
	PoorRounds int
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
	// chances sums their chances of passing.
	chances float64
}

// logProposals gives each point's logProposal, and its chance of passing.
func (a *adaptation) logProposals(prior *priors.Prior, coordinates [][]float64) (logProposals, logChances []float64) {
	logProposals = a.Proposal.LogDensities(coordinates)
	logChances = make([]float64, len(coordinates))
	if s := a.Screen; s != nil {
		for i, guess := range s.Surrogate.Guess(prior, coordinates) {
			logChances[i] = s.logChance(logWeightOf(guess, s.Power, logProposals[i], s.LogUsual))
			logProposals[i] += logChances[i]
		}
	}
	return logProposals, logChances
}

// logWeightOf is a candidate's guessed importance weight, at a power of the posterior.
func logWeightOf(guess surrogate.Guess, power, logMixture, logUsual float64) float64 {
	// Between the points a fit may invent a peak. It is cut off just above the top.
	deficit := max(guess.Deficit, -1)
	return min(power*(guess.LogPrior-deficit)-logMixture, logUsual+guess.Trust())
}

// logChance is that of passing, given the guessed log weight.
func (s *screen) logChance(logWeight float64) float64 {
	return min(max(logWeight-s.LogCeiling, math.Log(unscreenedShare/s.Ratio)), 0)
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
	tries, chances := 0, 0.0
	for len(passed) < count {
		size := count
		if a.Screen != nil {
			size = screenBatch
		}
		coordinates := drawFrom(random, a.Proposal, size)
		logProposals, logChances := a.logProposals(prior, coordinates)
		for i, x := range coordinates {
			tries++
			chances += math.Exp(logChances[i])
			if len(passed) < count && -random.ExpFloat64() <= logChances[i] {
				passed = append(passed, candidate{x, logProposals[i], tries, chances})
				tries, chances = 0, 0
			}
		}
	}
	return passed
}

// tuneScreen fits the mixture to the surrogate, and the screen to both.
func (r *run) tuneScreen(random *rand.Rand) {
	a := &r.Adaptation
	prior := r.target.Prior
	power := warmupPower
	if a.Done {
		power = 1
	}
	sample := a.newPilot(r.Threads, random, prior)
	seed := random.Uint64()
	fits := []*mixture.Mixture{&a.Core, &a.Halo}
	powers := []float64{1, screenedHaloPower}
	parallel.Briefly(r.Threads, len(fits), func(k int) {
		logWeights, _ := sample.logWeights(powers[k])
		*fits[k] = fitMixture(rng.New(seed, uint64(k)), sample.coordinates, logWeights)
	})
	a.Proposal = a.blend(screenedHaloShare)

	s := a.Screen
	var logWeights []float64
	s.Power = power
	logWeights, s.LogUsual = a.newPilot(r.Threads, random, prior).logWeights(power)
	s.Ratio = leastRatio
	efficiency := s.setCeiling(logWeights)
	for efficiency < enoughCover && s.Ratio < mostRatio {
		s.Ratio *= 2
		efficiency = s.setCeiling(logWeights)
	}
	s.Starved = efficiency < starvedBelow
}

// A pilot is a sample from the mixture, with the surrogate's guesses.
type pilot struct {
	coordinates [][]float64
	logMixture  []float64
	guesses     []surrogate.Guess
}

func (a *adaptation) newPilot(threads int, random *rand.Rand, prior *priors.Prior) pilot {
	const part = 200
	size := pilotPerParameter * prior.Dim()
	p := pilot{drawFrom(random, a.Proposal, size), make([]float64, size), make([]surrogate.Guess, size)}
	parallel.Briefly(threads, size/part, func(k int) {
		some := p.coordinates[k*part : (k+1)*part]
		copy(p.logMixture[k*part:], a.Proposal.LogDensities(some))
		copy(p.guesses[k*part:], a.Screen.Surrogate.Guess(prior, some))
	})
	return p
}

// logWeights guesses the weights at a power of the posterior. It also returns the log of the usual weight.
func (p pilot) logWeights(power float64) (logWeights []float64, logUsual float64) {
	var trusted []float64
	for i, guess := range p.guesses {
		if math.IsInf(guess.Trust(), 1) {
			trusted = append(trusted, logWeightOf(guess, power, p.logMixture[i], 0))
		}
	}
	logUsual = math.Inf(1)
	if trusted != nil {
		logUsual = floats.LogSumExp(trusted) - math.Log(float64(len(p.guesses)))
	}
	for i, guess := range p.guesses {
		logWeights = append(logWeights, logWeightOf(guess, power, p.logMixture[i], logUsual))
	}
	return logWeights, logUsual
}

// setCeiling makes the screen pass its share of a pilot's candidates. It returns the
// efficiency that is left if the surrogate is right.
func (s *screen) setCeiling(logWeights []float64) (efficiency float64) {
	wanted := float64(len(logWeights)) / s.Ratio
	logTotal := floats.LogSumExp(logWeights)
	// Weights above the ceiling are cut, so it has to come down a little.
	for s.LogCeiling = logTotal - math.Log(wanted); ; s.LogCeiling -= 0.25 {
		var passing, squares float64
		for _, w := range logWeights {
			logChance := s.logChance(w)
			passing += math.Exp(logChance)
			squares += math.Exp(2*(w-logTotal) - logChance)
		}
		if passing >= wanted || !(s.LogCeiling > -1e6) {
			return 1 / (passing * squares)
		}
	}
}
