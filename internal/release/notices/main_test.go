package main

import (
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
)

func TestNoticesCoverModulesAndFonts(t *testing.T) {
	text := string(testenv.Must(notices(t.Context())))
	// Mousetrap is linked on Windows alone.
	for _, want := range []string{"Go: LICENSE", "gonum.org/v1/gonum v", "excelize", "mousetrap", "The FreeType Project LICENSE", "SIL OPEN FONT LICENSE", "Apache License"} {
		if !strings.Contains(text, want) {
			t.Errorf("the notices lack %q", want)
		}
	}
	if strings.Contains(text, "pgregory.net/rapid") {
		t.Error("the notices name a module that only the tests use")
	}
}
