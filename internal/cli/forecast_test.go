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
	if len(rows) != 7 {
		t.Fatalf("the command's rows are %q", rows)
	}
	// The page has the risks and the rest in two tables, and opens with the first row's figures.
	first := strings.Fields(rows[0])
	wanted := []string{
		"Next day: " + first[1] + "%", "Value at risk, next day " + first[8] + "%", "At 95% it is " + first[6] + "%",
		"Expected shortfall, next day " + first[9] + "%", "At 95% it is " + first[7] + "%",
	}
	for _, row := range rows {
		cells := strings.Fields(row)
		wanted = append(wanted, strings.Join(cells[:6], " "), cells[0]+" "+strings.Join(cells[6:], " "))
	}
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("the report lacks %q", want)
		}
	}
}

func TestRunsOfFormat1ForecastFromAllTheirDraws(t *testing.T) {
	for name, draws := range map[string]int{"mh": 64, "gibbs": 32, "ibis": 30, "storvik": 1500, "practical": 30} {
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
