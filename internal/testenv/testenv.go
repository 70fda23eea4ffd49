// Package testenv finds what some tests need from outside the repository:
// reference files, programs and R packages.
//
// A test whose need is not met is skipped. With JUMPVOL_NO_SKIP=1 it fails
// instead, so that a green run in CI means that every test ran.
package testenv

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Missing ends a test that cannot run here: it skips it, or fails it when
// JUMPVOL_NO_SKIP is 1.
func Missing(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("JUMPVOL_NO_SKIP") == "1" {
		t.Fatalf("%s, and JUMPVOL_NO_SKIP=1 forbids skipping", reason)
	}
	t.Skip(reason)
}

// Shared returns the path of a file in the folder named "shared" beside the
// repository root, which holds reference data that the project does not ship.
func Shared(t testing.TB, elem ...string) string {
	t.Helper()
	path := filepath.Join(filepath.Dir(moduleRoot(t)), "shared", filepath.Join(elem...))
	if _, err := os.Stat(path); err != nil {
		Missing(t, fmt.Sprintf("reference data not found: %v", err))
	}
	return path
}

// moduleRoot climbs from the package under test to the folder of go.mod.
func moduleRoot(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			Missing(t, "the test is not running inside the repository")
		}
		dir = parent
	}
}

// Command returns the path of a program on PATH.
func Command(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name+" is not installed")
	}
	return path
}

// RPackage returns the path of an Rscript that can load the package.
func RPackage(t testing.TB, pkg string) string {
	t.Helper()
	rscript := Command(t, "Rscript")
	load := exec.CommandContext(t.Context(), rscript, "-e", "invisible(loadNamespace(commandArgs(TRUE)))", pkg)
	if out, err := load.CombinedOutput(); err != nil {
		Missing(t, fmt.Sprintf("R cannot load the package %s: %v\n%s", pkg, err, out))
	}
	return rscript
}
