package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/jumpvol/jumpvol/internal/runstore"
)

const (
	auditCheck = "the chains' reach"
	crossCheck = "the learner against a batch sampler"
)

// checkAudit judges the search for what the chains' proposal misses.
func checkAudit(audit runstore.Audit, settings runstore.Settings) Check {
	cure := "Fix or narrow the priors of parameters that the data identify weakly, or raise --max-draws"
	if settings.Draws > 0 || settings.Warmup > 0 {
		cure = "Leave out --draws and --warmup, so that the sampler can mend that, or raise them"
	}
	switch {
	case audit.Passes():
		return passed(auditCheck)
	case !audit.MissedShare.Exists():
		return notMade(auditCheck, "no point around the draws has a likelihood. "+cure)
	}
	return failed(auditCheck, fmt.Sprintf("not converged: a search beyond the draws finds about %.0f%% of the posterior in places "+
		"that the chains seldom or never reach, which R-hat cannot show. %s", 100*audit.MissedShare, cure))
}

// checkAge speaks of the checks that a run stored by the first release never had.
func checkAge(run *runstore.Run) Checks {
	const reason = "the release that made this run did not look for parts of the posterior that it missed. The same command with --resume does"
	switch {
	case run.LacksAudit():
		return Checks{notMade(auditCheck, reason)}
	case run.Command == runstore.Learn && run.Prior.Dim() > 0 && run.Outcome.CrossCheck == nil:
		return Checks{notMade(crossCheck, reason)}
	}
	return nil
}

// checkAgainstBatch judges how a learner differs from a batch sampler. Each limit
// is about four Monte Carlo errors of the two together, at their usual sizes.
func checkAgainstBatch(run *runstore.Run, c runstore.CrossCheck) Check {
	const mostInTail, mostOffCentre = 0.085, 0.18
	if c.Failure != "" || len(c.Parameters) != run.Prior.Dim() || c.Days < 1 || c.Days > len(run.Days) {
		return notMade(crossCheck, c.Failure+". Compare it with a run of bayes sample")
	}
	var findings []string
	for k, p := range c.Parameters {
		switch name := run.Prior.Names()[k]; {
		case !(p.BelowQ025 <= mostInTail):
			findings = append(findings, fmt.Sprintf("%.0f%% of %s lies below the learner's 95%% band", 100*p.BelowQ025, name))
		case !(1-p.BelowQ975 <= mostInTail):
			findings = append(findings, fmt.Sprintf("%.0f%% of %s lies above the learner's 95%% band", 100*(1-p.BelowQ975), name))
		case !(math.Abs(p.BelowMedian-0.5) <= mostOffCentre):
			findings = append(findings, fmt.Sprintf("%.0f%% of %s lies below the learner's median", 100*p.BelowMedian, name))
		}
	}
	if excess, limit := evidenceExcess(run, c); run.Outcome.LogEvidence.Exists() && !(math.Abs(excess) <= limit) {
		findings = append(findings, fmt.Sprintf("the learner's log evidence is off by %+.1f", excess))
	}
	if findings == nil {
		return passed(crossCheck)
	}
	cure := "raise --particles"
	if run.Settings.Method != "ibis" {
		cure = "use --method ibis"
	}
	return failed(crossCheck, fmt.Sprintf("the learner is off the posterior on %s. By mh on the same returns, %s. "+
		"Other days may be off too: %s, narrow the priors of these parameters, or take one day's posterior from bayes sample",
		run.Series.Label(c.Days-1), strings.Join(findings, "; "), cure))
}

// evidenceExcess is the learner's log evidence less the sampler's, and how large that may be.
func evidenceExcess(run *runstore.Run, c runstore.CrossCheck) (excess, limit float64) {
	// A learner that states no error gets this many nats, at which models would be ranked wrongly.
	const withoutError = 1
	var learnt, variance float64
	for _, day := range run.Days[:c.Days] {
		learnt += day.LogPredictive
		variance += day.EvidenceVariance
	}
	limit = max(4*math.Hypot(math.Sqrt(variance), float64(c.LogEvidenceError)), 0.3)
	if !run.Outcome.LogEvidenceError.Exists() {
		limit = withoutError
	}
	return learnt - float64(c.LogEvidence), limit
}
