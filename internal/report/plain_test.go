package report

import (
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

func TestTrustGivesNoComfortWithoutItsCheck(t *testing.T) {
	sound := soundRun(t, -0.05, fewJumps)
	if got := TrustOf(sound, ChecksOf(sound)); !got.IsSound || got.Findings != nil {
		t.Fatalf("a sound run has %+v", got)
	}
	for want, spoil := range map[string]func(*runstore.Run){
		"The data look doubtful":                 func(r *runstore.Run) { r.Data.Warnings = []string{"a price is off"} },
		"The computation failed":                 func(r *runstore.Run) { r.Outcome.Audit.MissedShare = 0.2 },
		"Nothing vouches for the grid's error":   func(r *runstore.Run) { r.Outcome.GridError = nil },
		"Nothing vouches for the filter's error": func(r *runstore.Run) { r.Settings.Filter = "paper" },
	} {
		run := soundRun(t, -0.05, fewJumps)
		spoil(run)
		if got := TrustOf(run, ChecksOf(run)); got.IsSound || !strings.Contains(strings.Join(got.Findings, " "), want) {
			t.Errorf("got %+v, want %q", got, want)
		}
	}
}

func TestOnlyLargeJumpsAreListed(t *testing.T) {
	states := make([]forecast.Day, 100)
	states[9].JumpProbability, states[20].JumpProbability = 0.9, 0.4
	large, small := soundRun(t, -0.05, fewJumps), soundRun(t, -0.002, fewJumps)
	large.Series.Returns[9] = -0.25 // The price falls by 1 - exp(-0.25).
	if figure, text := JumpsInWords(large, ChecksOf(large), states); figure != "1 day" || !strings.Contains(text, "−22.1% on return 10") {
		t.Errorf("large jumps: %s. %s", figure, text)
	}
	if figure, text := JumpsInWords(small, ChecksOf(small), states); figure != "only small" || strings.Contains(text, "return 10") {
		t.Errorf("small jumps: %s. %s", figure, text)
	}
	if figure, _ := JumpsInWords(large, ChecksOf(large), nil); figure != "unknown" {
		t.Errorf("without states the jumps are %s", figure)
	}
}

func TestSmallJumpsAreGivenTheirVolatility(t *testing.T) {
	// 225 jumps a year of 0.4% each have a variance of 225 × 0.004² = 0.06².
	if text := (jumps{size: 0.004, perYear: 225}).smallInWords(day); !strings.Contains(text, "about 6.0%") {
		t.Errorf("got %q", text)
	}
}
