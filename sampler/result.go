package sampler

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/posterior"
)

// A Result is what a batch sampler returns.
type Result struct {
	// Draws hold the free parameters. There are no chains if all are fixed.
	Draws posterior.Draws
	// Evidence is nil where a method gives none.
	Evidence *posterior.Evidence
	// Candidates counts the importance draws behind the evidence, by which separate runs' are pooled.
	Candidates int
	// Evaluations counts likelihoods, warm-up included.
	Evaluations int
	// Proposals counts the proposals after warm-up, and Unresolved those among
	// them that were rejected only because the likelihood could not be computed.
	Proposals, Unresolved int
	// UnresolvedShare estimates the posterior mass that those rejections cut off.
	UnresolvedShare float64
}

// A Goal is when draws count as converged.
type Goal struct {
	// ESS is the least bulk ESS, and RHat the greatest R-hat, over the parameters.
	ESS, RHat float64
}

// OrDefault fills the zero fields: a bulk ESS of 1,000 and an R-hat of 1.01.
func (g Goal) OrDefault() Goal { return Goal{ESS: cmp.Or(g.ESS, 1000), RHat: cmp.Or(g.RHat, 1.01)} }

// Shortfall names the parameters that miss the goal, or is empty.
func (g Goal) Shortfall(summaries []posterior.Summary) string {
	var misses []string
	for _, s := range summaries {
		if !(s.ESSBulk >= g.ESS && s.RHat <= g.RHat) {
			misses = append(misses, fmt.Sprintf("%s (bulk ESS %.0f, R-hat %.3f)", s.Name, math.Floor(s.ESSBulk), s.RHat))
		}
	}
	return strings.Join(misses, ", ")
}

// A Discrepancy says how a likelihood differs from a finer one over a
// posterior, in nats. Mean shifts the evidence; only SD distorts the draws.
type Discrepancy struct {
	Mean, SD, Max float64
	// Draws is how many were compared. Unresolved counts the others, at which
	// either likelihood failed.
	Draws, Unresolved int
}

// Matters reports whether the discrepancy can show in a posterior table. An SD
// of 0.1 nats moves no mean by more than a tenth of a standard deviation.
func (d Discrepancy) Matters() bool { return d.SD > 0.1 || math.Abs(d.Mean) > 0.25 || d.Unresolved > 0 }

// Compare evaluates the target's Likelihood and Finer at count draws,
// evenly spaced through the chains, or at the fixed values if nothing is free.
func (t Target) Compare(ctx context.Context, draws posterior.Draws, count int) (Discrepancy, error) {
	if t.Finer == nil {
		return Discrepancy{}, errors.New("there is nothing to compare with: set the target's Finer")
	}
	sets := t.Prior.Sets(draws.Spaced(count))
	used, err := t.Likelihood.Evaluate(ctx, sets)
	if err != nil {
		return Discrepancy{}, err
	}
	better, err := t.Finer.Evaluate(ctx, sets)
	if err != nil {
		return Discrepancy{}, err
	}
	var d Discrepancy
	var differences []float64
	for i := range sets {
		if used[i].Err != nil || better[i].Err != nil {
			d.Unresolved++
			continue
		}
		difference := used[i].LogLikelihood - better[i].LogLikelihood
		differences, d.Max = append(differences, difference), max(d.Max, math.Abs(difference))
	}
	if d.Draws = len(differences); d.Draws > 0 {
		d.Mean, d.SD = stat.PopMeanStdDev(differences, nil)
	}
	return d, nil
}
