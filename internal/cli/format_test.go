package cli_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
)

// The runs in testdata/format1 stand for those that users hold. Never make them anew.
func TestRunsOfFormat1OpenAndGoOn(t *testing.T) {
	const learn = "learn --model logsvj --fix alpha_v=0,beta_v=0.99,sigma_v=0.1,mu_z=-2 --particles 30 --to 1987-11-03 --method "
	for name, goOn := range map[string]string{
		"mh":      "sample --model svyj --fix mu=0,kappa=5,sigma=0.4,rho=-0.5,alpha=0,delta=0.1 --chains 2 --draws 64 --warmup 64 --to 1987-10",
		"gibbs":   "sample --model logsvj --sampler gibbs --chains 2 --draws 32 --warmup 10 --to 1987-10",
		"ibis":    learn + "ibis",
		"storvik": learn + "storvik", "practical": learn + "practical",
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			testenv.Must(0, os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "format1", name))))
			var got, want struct {
				N          int
				Parameters map[string]struct{ Mean float64 }
			}
			testenv.Must(0, json.Unmarshal([]byte(succeed(t, bayes(t, dir, "summary", ".", "--json"))), &got))
			testenv.Must(0, json.Unmarshal(testenv.Must(os.ReadFile(filepath.Join(dir, "summary.json"))), &want))
			if len(want.Parameters) == 0 || len(got.Parameters) != len(want.Parameters) {
				t.Errorf("got the parameters %v, want %v", got.Parameters, want.Parameters)
			}
			for parameter, w := range want.Parameters {
				if g := got.Parameters[parameter]; got.N != want.N || !testenv.Near(g.Mean, w.Mean, 1e-12) {
					t.Errorf("%s: got %v on %d days, want %v on %d", parameter, g, got.N, w, want.N)
				}
			}
			succeed(t, bayes(t, dir, "smile", ".", "--draws", "4"))
			succeed(t, bayes(t, dir, strings.Fields(goOn+" builtin:djia --from 1987-10 --no-report --resume --out .")...))
			if !strings.HasPrefix(goOn, "learn") {
				return
			}
			// It needs no flag, and goes back to its start for a correction.
			bare := t.TempDir()
			testenv.Must(0, os.CopyFS(bare, os.DirFS(filepath.Join("testdata", "format1", name))))
			succeed(t, bayes(t, bare, strings.Fields("learn builtin:djia --to 1987-11-03 --no-report --resume --out .")...))
			if track := func(dir string) string { return string(testenv.Must(os.ReadFile(filepath.Join(dir, "track.csv")))) }; track(bare) != track(dir) {
				t.Error("resuming without flags gave another track")
			}
			said, err := bayes(t, bare, strings.Fields("learn builtin:djia --to 1987-10-29 --no-report --rewind --out .")...).CombinedOutput()
			if err != nil || !strings.Contains(string(said), "Rewinding to the start") {
				t.Errorf("rewinding gave %v: %s", err, said)
			}
		})
	}
}

// The runs in testdata/format2 were made by the release that introduced it. Never make them anew.
func TestRunsOfFormat2OpenAndGoOn(t *testing.T) {
	dir := t.TempDir()
	testenv.Must(0, os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "format2"))))
	read := func(name string) string { return string(testenv.Must(os.ReadFile(filepath.Join(dir, name)))) }
	for _, name := range []string{"sampled", "learnt"} {
		var got, want struct {
			PeriodsPerYear float64 `json:"periods_per_year"`
			Parameters     map[string]struct{ Mean float64 }
		}
		testenv.Must(0, json.Unmarshal([]byte(succeed(t, bayes(t, dir, "summary", name, "--json"))), &got))
		testenv.Must(0, json.Unmarshal([]byte(read(name+"/summary.json")), &want))
		if len(want.Parameters) == 0 || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
		succeed(t, bayes(t, dir, "forecast", name, "--days", "1"))
	}
	// Their weekly data were taken at 252 a year, and have a halt and a split, all of which they keep.
	before := strings.Split(read("learnt/track.csv"), "\n")
	succeed(t, bayes(t, dir, strings.Fields("learn weekly.csv --out learnt --resume --no-report")...))
	after := strings.Split(read("learnt/track.csv"), "\n")
	if len(after) != len(before)+4 || !strings.Contains(read("learnt/run.json"), `"periods_per_year": 252`) {
		t.Fatalf("%d rows became %d, with\n%s", len(before), len(after), read("learnt/run.json"))
	}
	for day, row := range before {
		if !strings.HasPrefix(after[day], row) {
			t.Errorf("the row\n%s\nbecame\n%s", row, after[day])
		}
	}
}

func TestRReadsChainsAsTheDocsSay(t *testing.T) {
	testenv.RPackage(t, "rstan")
	rscript, dir := testenv.RPackage(t, "posterior"), t.TempDir()
	var want struct {
		Parameters map[string]struct{ Rhat float64 }
	}
	output := succeed(t, bayes(t, dir, strings.Fields("sample builtin:djia --model logsv --from 1990 --to 1990 --draws 100 --out run --no-report --json")...))
	testenv.Must(0, json.Unmarshal([]byte(output), &want))
	_, script, _ := strings.Cut(string(testenv.Must(os.ReadFile("../../docs/runs.md"))), "```r")
	script, _, _ = strings.Cut(script, "```")
	command := exec.CommandContext(t.Context(), rscript, "-")
	command.Dir, command.Stdin = dir, strings.NewReader(script+`cat(sprintf("%.6f\n", posterior::rhat(posterior::extract_variable_matrix(draws, "phi"))))`+"\n")
	if got := succeed(t, command); !strings.HasSuffix(got, fmt.Sprintf("\n%.6f\n", want.Parameters["phi"].Rhat)) {
		t.Errorf("R printed\n%s\nwant an R-hat of %v", got, want.Parameters["phi"])
	}
}
