package cli_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
)

func TestReportShowsTheCommandsForecast(t *testing.T) {
	dir := t.TempDir()
	const sample = "sample builtin:djia --model logsv --from 1990 --to 1990-02 --fix phi=0.9,sigma=0.2 --chains 2 --draws 50 --warmup 50 --seed 7 --out run"
	succeed(t, bayes(t, dir, strings.Fields(sample)...))
	page := testenv.Must(os.ReadFile(filepath.Join(dir, "run", "report.html")))
	text := strings.Join(strings.Fields(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(string(page), " ")), " ")
	rows := regexp.MustCompile(`(?m)^ +\d+ .*$`).FindAllString(succeed(t, bayes(t, dir, "forecast", "run")), -1)
	if table := strings.Join(strings.Fields(strings.Join(rows, " ")), " "); len(rows) != 7 || !strings.Contains(text, table) {
		t.Errorf("the report lacks the command's table %q", table)
	}
}

func TestRunsOfFormat1ForecastFromAllTheirDraws(t *testing.T) {
	for name, draws := range map[string]int{"mh": 64, "gibbs": 32, "ibis": 120, "storvik": 30, "practical": 30} {
		dir := t.TempDir()
		testenv.Must(0, os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "format1", name))))
		var got [2]struct {
			Draws    int
			Horizons []struct{ Risks []struct{ Var, ES float64 } }
		}
		for i, seed := range []string{"1", "2"} {
			output := succeed(t, bayes(t, dir, "forecast", ".", "--days", "1", "--simulations", "2000", "--seed", seed, "--json"))
			testenv.Must(0, json.Unmarshal([]byte(output), &got[i]))
		}
		risk := got[0].Horizons[0].Risks[1]
		if got[0].Draws != draws || risk != got[1].Horizons[0].Risks[1] || !(0 < risk.Var && risk.Var < risk.ES && risk.ES < 1) {
			t.Errorf("%s: got %+v, want the same risks on both seeds, from %d draws", name, got, draws)
		}
	}
}
