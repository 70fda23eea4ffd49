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
