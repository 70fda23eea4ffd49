package cli_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/internal/cli"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

// wantWarnings runs a command, and wants each phrase in one warning, both in its JSON and on standard error.
func wantWarnings(t *testing.T, dir, line string, phrases ...string) {
	t.Helper()
	var stderr strings.Builder
	command := bayes(t, dir, strings.Fields(line+" --json")...)
	command.Stderr = &stderr
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", line, err, &stderr)
	}
	var result struct{ Warnings []string }
	testenv.Must(0, json.Unmarshal(output, &result))
	for _, phrase := range phrases {
		if strings.Count(strings.Join(result.Warnings, "\n"), phrase) != 1 || strings.Count(stderr.String(), phrase) != 1 {
			t.Errorf("%s: want %q once in each of\n%q\n%s", line, phrase, result.Warnings, &stderr)
		}
	}
}

func TestEveryCommandCarriesTheWarnings(t *testing.T) {
	const typo, short = "line 22: the price", "not converged: after"
	dir, text, price, random := t.TempDir(), "close\n", 100.0, rng.New(1)
	for day := range 40 {
		price *= math.Exp(0.01 * random.NormFloat64())
		if day == 20 {
			price *= 1.75 // No split has this ratio, so it only warns.
		}
		text += fmt.Sprintf("%.2f\n", price)
	}
	testenv.Must(0, os.WriteFile(filepath.Join(dir, "typo.csv"), []byte(text), 0o600))
	const fixed = " typo.csv --model logsv --fix phi=0.5,sigma=2"
	const given = " typo.csv --model logsv --params mu=0,phi=0.5,sigma=2"
	const sampled = fixed + " --draws 32 --no-report"
	// The first lines make the runs that the others read.
	fromDraws := []string{
		"sample" + sampled + " --out run", "sample" + sampled + " --out run --resume", "batch" + sampled,
		"summary run", "forecast run --days 1 --draws 4 --simulations 4000", "smile run --draws 2 --strikes 100", "filter run --draws 2", "report run",
	}
	fromData := []string{
		"learn" + fixed + " --particles 40 --out learnt --no-report", "summary learnt", "backtest learnt", "compare run learnt",
		"sample" + sampled + " --seed 2 --out again", "summary run again",
		"sample" + sampled + " --prior mu=normal(0,3) --out other", "compare run other",
		"data typo.csv", "fit" + fixed, "loglik" + given, "filter" + given, "forecast --days 1 --simulations 4000" + given,
	}
	for _, line := range fromDraws {
		wantWarnings(t, dir, line, typo, short)
	}
	for _, line := range fromData {
		wantWarnings(t, dir, line, typo)
	}
	page := string(testenv.Must(os.ReadFile(filepath.Join(dir, "run", "report.html"))))
	if strings.Count(page, typo) != 1 || strings.Count(page, short) != 1 || strings.Contains(page, "No check found a fault") {
		t.Error("the page does not have each warning once")
	}

	readsNothing := []string{"simulate", "models", "devices", "version"}
	for _, command := range cli.Commands().Commands() {
		isWalked := slices.ContainsFunc(slices.Concat(fromDraws, fromData), func(line string) bool { return strings.Fields(line)[0] == command.Name() })
		if !isWalked && !slices.Contains(readsNothing, command.Name()) {
			t.Errorf("add %s to this test", command.Name())
		}
	}
}

// A command that went round these doors would lose the warnings.
func TestRunsAndJSONPassThroughOnePlace(t *testing.T) {
	doors := map[string][]string{
		"runstore.Open(": nil, "series.Open(": nil, "jumpvol.Open(": {"run.go"}, ".WriteText(": {"output.go"}, "jsonfloat.Write(": {"output.go"},
	}
	for _, file := range testenv.Must(filepath.Glob("*.go")) {
		text := string(testenv.Must(os.ReadFile(file)))
		for call, files := range doors {
			if strings.Contains(text, call) && !slices.Contains(files, file) && !strings.HasSuffix(file, "_test.go") {
				t.Errorf("%s calls %s): use openRuns, read or show", file, call)
			}
		}
	}
}

// The run in testdata/missing-pit is of format 1, and has no transform for its first day.
func TestAStoredRunWithAMissingTransformIsNotFaultless(t *testing.T) {
	const missing = "the pit is missing on 1 of"
	dir := t.TempDir()
	testenv.Must(0, os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "missing-pit"))))
	for _, line := range []string{"summary .", "forecast . --days 1 --draws 4 --simulations 4000", "report ."} {
		wantWarnings(t, dir, line, missing)
	}
	page := string(testenv.Must(os.ReadFile(filepath.Join(dir, "report.html"))))
	if !strings.Contains(page, missing) || strings.Contains(page, "No check found a fault") || strings.Contains(page, "NaN") {
		t.Error("the page hides the missing transform, or shows NaN")
	}
}
