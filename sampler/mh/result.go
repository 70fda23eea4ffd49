package mh

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/sampler"
)

// kept returns a chain's draws, without those by which its last sweep overshot.
func (r *run) kept(w walk) []draw { return w.Draws[:cmp.Or(r.Draws, r.Length)] }

func (r *run) result() sampler.Result {
	evidence, candidates := r.evidence()
	result := sampler.Result{
		Draws: r.draws(), Evidence: &evidence, Candidates: candidates,
		Evaluations: r.Evaluations + r.Audit.Evaluations, Audit: r.auditResult(1),
	}
	for _, w := range r.Walks {
		for _, d := range r.kept(w) {
			result.Proposals++
			if !d.Proposed.Unresolved {
				continue
			}
			result.Unresolved++
			if d.Tries > 0 {
				// The fit is no better than the proposal where that is thin, so no point counts for more than two draws.
				weight := math.Exp(r.Adaptation.fittedDensity(d.Proposed.Coordinates) - d.LogProposal)
				twoDraws := 2 / float64(len(r.Walks)*len(r.kept(w)))
				result.UnresolvedShare += min(weight/float64(candidates), twoDraws)
			}
		}
	}
	return result
}

func (r *run) draws() posterior.Draws {
	draws := posterior.Draws{Names: r.target.Prior.Names()}
	for _, w := range r.Walks {
		var chain posterior.Chain
		for _, d := range r.kept(w) {
			values, _ := r.target.Prior.Constrain(d.Coordinates)
			chain.Values = append(chain.Values, r.target.Prior.Free(values))
			chain.LogDensity = append(chain.LogDensity, d.LogDensity)
			chain.Acceptance = append(chain.Acceptance, d.Acceptance)
		}
		draws.Chains = append(draws.Chains, chain)
	}
	return draws
}

// evidence is the mean importance weight of the chains' candidates, which it counts.
//
// A candidate that the screen stopped has weight zero, so that is the mean weight of those that
// passed, times the share that passes. The candidates' mean chance estimates that share
// better than a count does.
func (r *run) evidence() (evidence posterior.Evidence, candidates int) {
	var logWeights, tries, chances []float64
	for _, w := range r.Walks {
		for _, d := range r.kept(w) {
			if d.Tries > 0 {
				logWeights = append(logWeights, d.LogWeight)
				tries = append(tries, float64(d.Tries))
				chances = append(chances, cmp.Or(d.Chances, 1)) // Their expected sum is one.
				candidates += d.Tries
			}
		}
	}
	logMeanWeight := posterior.ImportanceEvidence(logWeights).Log
	meanTries := stat.Mean(tries, nil)
	meanChances := stat.Mean(chances, nil)
	// By the delta method, the error of the log is the mean of these independent terms.
	terms := make([]float64, len(logWeights))
	for i, logWeight := range logWeights {
		terms[i] = math.Exp(logWeight-logMeanWeight) + chances[i]/meanChances - tries[i]/meanTries
	}
	evidence.Log = logMeanWeight + math.Log(meanChances/meanTries)
	evidence.Error = stat.StdErr(stat.StdDev(terms, nil), float64(len(terms)))
	return evidence, candidates
}
