// Package install_test installs the committed project as its users do, and runs it outside the checkout.
package install_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
)

const module = "github.com/jumpvol/jumpvol"

func run(t *testing.T, dir, program string, arguments ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), program, arguments...)
	command.Dir = dir
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", command.Args, err, output)
	}
	return string(output)
}

// clone copies the repository, and makes Go fetch the module from that copy.
func clone(t *testing.T) (dir, commit string) {
	if !testenv.Slow() {
		t.Skip("it builds the project anew; JUMPVOL_SLOW=1 runs it")
	}
	dir = t.TempDir()
	run(t, "../../..", testenv.Command(t, "git"), "clone", "--quiet", ".", dir)
	for name, value := range map[string]string{
		"GOPRIVATE": module, "GIT_CONFIG_COUNT": "1", "GIT_CONFIG_KEY_0": "url.file://" + dir + ".insteadOf", "GIT_CONFIG_VALUE_0": "https://" + module,
		"GIT_ALLOW_PROTOCOL": "file",
	} {
		t.Setenv(name, value)
	}
	return dir, strings.TrimSpace(run(t, dir, "git", "rev-parse", "HEAD"))
}

func runMainJob(t *testing.T, dir, version string) {
	t.Helper()
	bayes := filepath.Join(dir, "bayes")
	if got := run(t, dir, bayes, "version"); !strings.Contains(got, version) {
		t.Errorf("got %s, want version %s", got, version)
	}
	if got := run(t, dir, bayes, strings.Fields("sample builtin:djia --model svyj --from 1985 --to 1989")...); !strings.Contains(got, "Converged") {
		t.Errorf("the main job printed:\n%s", got)
	}
}

func TestGoInstall(t *testing.T) {
	_, commit := clone(t)
	dir := t.TempDir()
	t.Setenv("GOBIN", dir)
	run(t, dir, "go", "install", module+"/cmd/bayes@"+commit)
	runMainJob(t, dir, commit[:12])
}

func TestAnotherModuleUsesTheLibrary(t *testing.T) {
	source, commit := clone(t)
	dir := t.TempDir()
	testenv.Must(0, os.CopyFS(dir, os.DirFS(filepath.Join(source, "examples", "library"))))
	run(t, dir, "go", "mod", "init", "example.com/desk")
	run(t, dir, "go", "get", module+"@"+commit)
	if got := run(t, dir, "go", "run", "-mod=mod", "."); !strings.Contains(got, "A 91-day put at 90 costs") {
		t.Errorf("the example printed:\n%s", got)
	}
}

func TestReleaseArchive(t *testing.T) {
	source, _ := clone(t)
	run(t, source, "git", "tag", "v0.99.0")
	run(t, source, testenv.Command(t, "goreleaser"), "release", "--snapshot", "--clean")
	if archives := testenv.Must(filepath.Glob(filepath.Join(source, "dist", "jumpvol_0.99.0*"))); len(archives) != 6 {
		t.Errorf("got the archives %v, want two each for Linux, macOS and Windows", archives)
	}
	dir := t.TempDir()
	run(t, dir, "tar", "xzf", testenv.Must(filepath.Glob(filepath.Join(source, "dist", "*_"+runtime.GOOS+"_"+runtime.GOARCH+".tar.gz")))[0])
	if script := string(testenv.Must(os.ReadFile(filepath.Join(dir, "completions", "bayes.bash")))); !strings.Contains(script, "complete ") {
		t.Errorf("the completion script is:\n%s", script)
	}
	for _, file := range []string{"THIRD-PARTY-NOTICES.txt", "series/builtin/COPYING", "series/builtin/djia.csv", "series/builtin/djia.R"} {
		if info, err := os.Stat(filepath.Join(dir, file)); err != nil || info.Size() == 0 {
			t.Errorf("the archive lacks %s: %v", file, err)
		}
	}
	runMainJob(t, dir, "v0.99.0")
}
