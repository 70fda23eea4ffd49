package runstore

import (
	"fmt"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/posterior"
)

// Merge pools the chains of runs on one posterior. Longer chains are cut to the
// shortest, as the diagnostics need; dropped counts the draws that this costs.
func Merge(runs []*Run) (merged *Run, dropped int, err error) {
	if len(runs) == 1 && runs[0].Settings.Chain > 0 {
		return runs[0], 0, nil
	}
	type stream struct {
		method string
		seed   uint64
		chain  int
	}
	pooled := *runs[0]
	pooled.Draws.Chains, pooled.Outcome = nil, &Outcome{}
	pooled.Settings.Chain = 0
	owners := map[stream]string{}
	for _, r := range runs {
		if r.Command != Sample {
			return nil, 0, fmt.Errorf("%s is a learn run, which cannot be merged: summarise it alone, or use bayes compare", r.Dir)
		}
		if difference := pooled.Differs(r.Manifest); difference != "" {
			return nil, 0, fmt.Errorf("%s and %s differ in their %s, so their chains cannot be merged: summarise them one at a time",
				pooled.Dir, r.Dir, difference)
		}
		for _, number := range r.Outcome.Chains {
			key := stream{r.Settings.Method, r.Seed, number}
			if owner, taken := owners[key]; taken {
				return nil, 0, fmt.Errorf("%s and %s both hold chain %d of seed %d, which would count twice: give each run its own --seed",
					owner, r.Dir, number, r.Seed)
			}
			owners[key] = r.Dir
		}
		pooled.Draws.Chains = append(pooled.Draws.Chains, r.Draws.Chains...)
		pooled.Outcome.add(r.Outcome)
	}
	pooled.Outcome.LogEvidence, pooled.Outcome.LogEvidenceError = poolEvidence(runs)
	dropped = trim(pooled.Draws.Chains)
	pooled.SetDraws(pooled.Draws)
	return &pooled, dropped, nil
}

func (o *Outcome) add(other *Outcome) {
	o.Chains = append(o.Chains, other.Chains...)
	o.Evaluations += other.Evaluations
	o.Proposals += other.Proposals
	o.Candidates += other.Candidates
	o.Unresolved += other.Unresolved
	o.CPUSeconds += other.CPUSeconds
	o.UnresolvedShare = max(o.UnresolvedShare, other.UnresolvedShare)
	// The worst of the parts stands for all, so that merging hides no warning.
	if n := other.Noise; n != nil && (o.Noise == nil || n.SD > o.Noise.SD || !n.SD.Exists()) {
		o.Noise = n
	}
	if a := other.Audit; a != nil && (o.Audit == nil || a.MissedShare > o.Audit.MissedShare || !a.MissedShare.Exists()) {
		o.Audit = a
	}
	if g := other.GridError; g != nil && (o.GridError == nil || g.worseThan(*o.GridError)) {
		o.GridError = g
	}
}

func (g GridError) worseThan(other GridError) bool {
	if g.Matters() != other.Matters() {
		return g.Matters()
	}
	return g.Max > other.Max
}

// poolEvidence averages the runs' evidences in proportion to their candidates.
func poolEvidence(runs []*Run) (logEvidence, logError jsonfloat.Value) {
	runs = slices.DeleteFunc(slices.Clone(runs), func(r *Run) bool { return !r.Outcome.LogEvidence.Exists() })
	if len(runs) == 0 {
		return jsonfloat.Missing(), jsonfloat.Missing()
	}
	base := runs[0].Outcome
	if len(runs) == 1 {
		return base.LogEvidence, base.LogEvidenceError
	}
	var count, sum, variance float64
	for _, r := range runs {
		candidates := float64(max(r.Outcome.Candidates, 1))
		part := candidates * math.Exp(float64(r.Outcome.LogEvidence-base.LogEvidence))
		deviation := part * float64(r.Outcome.LogEvidenceError)
		count += candidates
		sum += part
		variance += deviation * deviation
	}
	return base.LogEvidence + jsonfloat.Value(math.Log(sum/count)), jsonfloat.Value(math.Sqrt(variance) / sum)
}

func trim(chains []posterior.Chain) (dropped int) {
	shortest := math.MaxInt
	for _, c := range chains {
		shortest = min(shortest, len(c.Values))
	}
	for i, c := range chains {
		dropped += len(c.Values) - shortest
		chains[i] = posterior.Chain{LogDensity: c.LogDensity[:shortest], Acceptance: c.Acceptance[:shortest], Values: c.Values[:shortest]}
	}
	return dropped
}
