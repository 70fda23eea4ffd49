package runstore

import (
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/sampler"
)

// An Audit is a [sampler.Audit] as it is stored and printed.
type Audit struct {
	MissedShare jsonfloat.Value `json:"missed_share"`
	Limit       float64         `json:"limit"`
}

// Passes is [sampler.Audit.Passes].
func (a Audit) Passes() bool {
	return sampler.Audit{MissedShare: float64(a.MissedShare), Limit: a.Limit}.Passes()
}

// A CrossCheck sets a learner's posterior on one day against a batch sampler's.
type CrossCheck struct {
	// Days counts the returns that both have seen.
	Days int `json:"days"`
	// Failure says why the sampler gave nothing to compare with, or is empty.
	Failure string `json:"failure,omitempty"`
	// Parameters are the free ones, in order.
	Parameters       []CrossChecked  `json:"parameters"`
	LogEvidence      jsonfloat.Value `json:"log_evidence"`
	LogEvidenceError jsonfloat.Value `json:"log_evidence_error"`
	// GridError is measured at the sampler's draws.
	GridError *GridError `json:"grid_error"`
}

// CrossChecked holds the sampler's shares of draws below three quantiles of the learner's.
type CrossChecked struct {
	BelowQ025   float64 `json:"below_q025"`
	BelowMedian float64 `json:"below_median"`
	BelowQ975   float64 `json:"below_q975"`
}

// LacksAudit reports whether a finished run's chains share a proposal that no audit has searched beyond.
func (r *Run) LacksAudit() bool {
	return r.Command == Sample && r.Outcome.Proposals > 0 && r.Outcome.Audit == nil
}
