package runstore

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/sampler"
)

// An Outcome holds the results that the other files do not.
type Outcome struct {
	// Chains numbers the chain files.
	Chains           []int           `json:"chains"`
	LogEvidence      jsonfloat.Value `json:"log_evidence"`
	LogEvidenceError jsonfloat.Value `json:"log_evidence_error"`
	// Candidates counts the importance draws behind the evidence.
	Candidates      int     `json:"candidates"`
	Evaluations     int     `json:"evaluations"`
	Proposals       int     `json:"proposals"`
	Unresolved      int     `json:"unresolved"`
	UnresolvedShare float64 `json:"unresolved_share"`
	// GridError is nil for a method that uses no grid.
	GridError  *GridError `json:"grid_error"`
	CPUSeconds float64    `json:"cpu_seconds"`
	// Noise is nil but for pmmh.
	Noise *Noise `json:"noise,omitempty"`
	// Audit is that of mh or pmmh. Runs of the first release have none.
	Audit *Audit `json:"audit,omitempty"`
	// CrossCheck is a learner's. Runs of the first release have none.
	CrossCheck *CrossCheck `json:"cross_check,omitempty"`
	// DrawsSHA256 is the hash of the chains' parameters, draw by draw, as [Data.SHA256] is of the returns.
	DrawsSHA256 string `json:"draws_sha256,omitempty"`
	// DaysSHA256 is the hash of a learner's days.bin.
	DaysSHA256 string `json:"days_sha256,omitempty"`
}

// Noise is the standard deviation of a particle filter's log-likelihood at the mode.
type Noise struct {
	Particles int             `json:"particles"`
	SD        jsonfloat.Value `json:"sd"`
}

// A GridError is a [sampler.Discrepancy] as it is stored and printed.
type GridError struct {
	Mean       float64 `json:"mean"`
	SD         float64 `json:"sd"`
	Max        float64 `json:"max"`
	Draws      int     `json:"draws"`
	Unresolved int     `json:"unresolved"`
}

// Matters is [sampler.Discrepancy.Matters].
func (g GridError) Matters() bool { return sampler.Discrepancy(g).Matters() }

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

// SumEvidence is the sum of the days' log predictive densities, with its standard error.
func SumEvidence(days []sampler.Day) (logEvidence, logError jsonfloat.Value) {
	var sum, variance float64
	for _, day := range days {
		sum += day.LogPredictive
		variance += day.EvidenceVariance
	}
	return jsonfloat.Value(sum), jsonfloat.Value(math.Sqrt(variance))
}
