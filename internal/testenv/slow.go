package testenv

import (
	"os"
	"testing"
)

// Slow reports whether JUMPVOL_SLOW=1 asks for the cases that take minutes.
func Slow() bool { return os.Getenv("JUMPVOL_SLOW") == "1" }

// SkipUnlessSlow leaves a long study to the runs that ask for it.
func SkipUnlessSlow(t testing.TB) {
	t.Helper()
	if !Slow() {
		t.Skip("a long study: set JUMPVOL_SLOW=1")
	}
}

// SkipUnlessThorough keeps a test of ten seconds or more out of a plain go test. Every .ci/run has it.
func SkipUnlessThorough(t testing.TB) {
	t.Helper()
	if !Slow() && os.Getenv("JUMPVOL_NO_SKIP") != "1" {
		t.Skip("a long test, which .ci/run runs: set JUMPVOL_NO_SKIP=1")
	}
}
