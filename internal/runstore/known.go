package runstore

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
)

// KnownOn is [Run.Through] for comparing with other runs: the description of the data
// and the evidence are also those of the returns up to the day.
func (r *Run) KnownOn(day int) (*Run, error) {
	earlier, err := r.Through(day)
	if err != nil || earlier == r {
		return earlier, err
	}
	s := earlier.Series
	earlier.Data.N, earlier.Data.SHA256 = len(s.Returns), hashOf(s.Returns)
	earlier.Data.Columns = ColumnsOf(earlier.Prior.Model(), s)
	if s.Dates != nil {
		earlier.Data.Last = s.Label(day)
	}

	var logEvidence, variance float64
	for _, d := range earlier.Days {
		logEvidence += d.LogPredictive
		variance += d.EvidenceVariance
	}
	outcome := *r.Outcome
	if outcome.LogEvidence.Exists() {
		outcome.LogEvidence = jsonfloat.Value(logEvidence)
	}
	if outcome.LogEvidenceError.Exists() {
		outcome.LogEvidenceError = jsonfloat.Value(math.Sqrt(variance))
	}
	earlier.Outcome = &outcome
	return earlier, nil
}
