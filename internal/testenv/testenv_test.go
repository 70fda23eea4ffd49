package testenv

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// recorder notes how a test would have ended.
type recorder struct {
	testing.TB
	outcome string
}

func (r *recorder) end(outcome string) {
	r.outcome = outcome
	runtime.Goexit()
}

func (r *recorder) Skip(...any)           { r.end("skipped") }
func (r *recorder) Fatalf(string, ...any) { r.end("failed") }

func outcome(t *testing.T, need func(testing.TB)) string {
	r := &recorder{TB: t, outcome: "ran"}
	done := make(chan struct{})
	go func() {
		defer close(done)
		need(r)
	}()
	<-done
	return r.outcome
}

func TestUnmetNeedsSkipOrFail(t *testing.T) {
	for setting, want := range map[string]string{"": "skipped", "1": "failed"} {
		t.Setenv("JUMPVOL_NO_SKIP", setting)
		for i, need := range []func(testing.TB){
			func(t testing.TB) { Shared(t, "no-such-file") },
			func(t testing.TB) { Command(t, "no-such-program") },
			func(t testing.TB) { RPackage(t, "noSuchPackage") },
		} {
			if got := outcome(t, need); got != want {
				t.Errorf("JUMPVOL_NO_SKIP=%q: need %d %s, want %s", setting, i, got, want)
			}
		}
	}
}

func TestSharedLiesBesideTheRoot(t *testing.T) {
	top := t.TempDir()
	for _, dir := range []string{"repo/a/b", "shared/data"} {
		if err := os.MkdirAll(filepath.Join(top, dir), 0o755); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.WriteFile(filepath.Join(top, "repo", "go.mod"), nil, 0o644); err != nil {
		t.Fatal(err)
	}
	t.Chdir(filepath.Join(top, "repo", "a", "b"))
	t.Setenv("JUMPVOL_NO_SKIP", "1")
	if got, want := Shared(t, "data"), filepath.Join(top, "shared", "data"); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
