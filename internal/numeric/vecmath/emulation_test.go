//go:build !arm64

package vecmath

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
)

func TestNEONUnderEmulation(t *testing.T) {
	t.Run("vecmath", func(t *testing.T) {
		emulate(t, ".", []string{"TestNEONIsChosen", "TestAssemblyAgreesWithItsTwins"})
	})
	t.Run("dnfcore", func(t *testing.T) {
		testenv.SkipUnlessSlow(t)
		quick := []string{
			"TestLikelihoodsOnTheDJIA", "TestSinglePrecisionIsHarmless", "TestVanishingSigmaGivesTheNormalLikelihood",
			"TestModelsNest", "TestReplayRecoversTheTailThatACrashNeeds",
		}
		// Emulation is slow, and the references from 1987 cover every model.
		emulate(t, "../../../dnfcore", quick, "-test.run=^("+strings.Join(quick, "|")+")$", "-test.skip=OnTheDJIA/_200", "-rapid.checks=5")
	})
}

// emulate builds a folder's tests for ARM64 and runs them. The required ones must be among those that pass.
func emulate(t *testing.T, folder string, required []string, flags ...string) {
	qemu, compiler := testenv.Command(t, "qemu-aarch64"), testenv.Command(t, "go")
	// Reading the folder makes go test forget a cached result when a file there changes.
	if _, err := os.ReadDir(folder); err != nil {
		t.Fatal(err)
	}
	binary := filepath.Join(t.TempDir(), "arm64.test")
	build := exec.CommandContext(t.Context(), compiler, "test", "-c", "-trimpath", "-vet=off", "-tags=", "-o", binary)
	build.Dir, build.Env = folder, append(os.Environ(), "GOOS=linux", "GOARCH=arm64", "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("building for ARM64: %v\n%s", err, out)
	}
	run := exec.CommandContext(t.Context(), qemu, append([]string{binary, "-test.v", "-rapid.nofailfile"}, flags...)...)
	run.Dir = folder
	out, err := run.CombinedOutput()
	if err != nil {
		t.Fatalf("under emulation: %v\n%s", err, out)
	}
	for _, name := range required {
		if !strings.Contains(string(out), "--- PASS: "+name+" ") {
			t.Errorf("%s did not run:\n%s", name, out)
		}
	}
}
