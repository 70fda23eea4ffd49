package sampler

import "github.com/jumpvol/jumpvol/posterior"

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
	// Audit is nil for a method whose chains share nothing, so that R-hat can judge them alone.
	Audit *Audit
}
