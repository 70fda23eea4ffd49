package report

import (
	"math"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/sampler"
)

func TestALearnerIsJudgedAgainstTheBatchSampler(t *testing.T) {
	run := soundRun(t, -0.05, fewJumps)
	run.Days = []sampler.Day{{LogPredictive: 3, EvidenceVariance: 0.01}, {LogPredictive: 4}}
	for want, spoil := range map[string]func(*runstore.CrossCheck){
		"":                         func(*runstore.CrossCheck) {},
		"17% of omega lies above":  func(c *runstore.CrossCheck) { c.Parameters[0].BelowQ975 = 0.83 },
		"below the learner's 95%":  func(c *runstore.CrossCheck) { c.Parameters[0].BelowQ025 = math.NaN() },
		"below the learner's med":  func(c *runstore.CrossCheck) { c.Parameters[0].BelowMedian = 0.75 },
		"evidence is off by -1.0":  func(c *runstore.CrossCheck) { c.LogEvidence = 4 },
		"evidence is off by +NaN":  func(c *runstore.CrossCheck) { c.LogEvidence = jsonfloat.Missing() },
		"could not be made: stuck": func(c *runstore.CrossCheck) { c.Failure = "stuck" },
	} {
		c := runstore.CrossCheck{Days: 1, LogEvidence: 3.1, LogEvidenceError: 0.05}
		c.Parameters = []runstore.CrossChecked{{BelowQ025: 0.03, BelowMedian: 0.45, BelowQ975: 0.96}}
		spoil(&c)
		got := checkAgainstBatch(run, c)
		if said := strings.Join(got.warnings, ""); (got.Status == Passed) != (want == "") || !strings.Contains(said, want) {
			t.Errorf("got %+v, want %q", got, want)
		}
	}
}

func TestARunWithoutAnAuditSaysSo(t *testing.T) {
	run := soundRun(t, -0.05, fewJumps)
	run.Outcome.Audit = nil
	p := NewPosterior(run)
	if p.Checks.Passed() || strings.Contains(strings.Join(p.Notes(), ""), "Converged") || !strings.Contains(strings.Join(p.Warnings, ""), "--resume") {
		t.Errorf("got %q and %q", p.Notes(), p.Warnings)
	}
}
