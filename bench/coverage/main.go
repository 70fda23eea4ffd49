// Command coverage asks whether the value at risk keeps its rate on real series, and prints the table of
// docs/backtest.md. It fails if it does not. The runs stay in -dir, so it goes on from there after an interruption.
//
//	go run ./bench/coverage -data FOLDER -dir runs
//
// The folder holds sp500-ohlc.csv, and markets.csv and stocks.csv with the closes of a series in each column.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/bench/internal/harness"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/scoring"
	"github.com/jumpvol/jumpvol/series"
)

// A count may be this far from its due, or else within chance of it. The quantile loss may be this much above the model's own.
const mostOff, chance, mostLoss = 0.3, 0.05, 0.05

type entry struct {
	name, file, column string
	model              jumpvol.Model
}

func entries() []entry {
	usual, withJumps := jumpvol.Model{Name: "logsvl", Terms: jumpvol.Terms{Errors: "t", Mean: "constant"}}, jumpvol.Model{Name: "svyj"}
	all := []entry{{"SP500", "sp500-ohlc.csv", "", usual}}
	for _, column := range []string{"DAX", "Nikkei", "Gold"} {
		all = append(all, entry{column, "markets.csv", column, usual})
	}
	for _, column := range []string{"AAPL", "AMD", "GE", "JPM", "KO", "MSFT", "PFE", "XOM"} {
		all = append(all, entry{column, "stocks.csv", column, usual})
	}
	return append(all, entry{"SP500-svyj", "sp500-ohlc.csv", "", withJumps}, entry{"JPM-svyj", "stocks.csv", "JPM", withJumps})
}

func main() {
	folder := flag.String("data", "", "folder with sp500-ohlc.csv, markets.csv and stocks.csv")
	dir := flag.String("dir", "", "folder to keep the runs in")
	particles := flag.Int("particles", 100, "particles")
	threads := flag.Int("threads", 0, "threads (default: all)")
	flag.Parse()
	log.SetFlags(0)
	if *dir == "" {
		log.Fatal("name a folder for the runs with -dir")
	}
	fmt.Println("| series | days | long: 95% | 97.5% | 99% | short: 95% | 97.5% | 99% | quantile loss | verdicts |\n|---|---|---|---|---|---|---|---|---|---|")
	var misses []string
	for _, e := range entries() {
		data := harness.Must(jumpvol.Read(filepath.Join(*folder, e.file), nil, series.Options{Column: e.column}))
		run, err := jumpvol.Learn(context.Background(), data, e.model, jumpvol.LearnOptions{
			Options: jumpvol.Options{Threads: *threads}, Particles: *particles, Storage: jumpvol.Storage{Out: filepath.Join(*dir, e.name), Resume: true, NoReport: true},
		})
		if err != nil && !errors.Is(err, jumpvol.ErrNotConverged) {
			log.Fatalf("%s: %v", e.name, err)
		}
		if !printRow(e.name, run) {
			misses = append(misses, e.name)
		}
	}
	if misses != nil {
		log.Fatal("the value at risk misses its targets on ", strings.Join(misses, ", "))
	}
}

// printRow gives each count over its due, with the model's own in brackets, and the most that feedback added to a quantile loss.
func printRow(name string, run *jumpvol.Run) (holds bool) {
	var ratios, verdicts []string
	var scores report.Scores
	added := math.Inf(-1)
	holds = true
	for _, side := range []forecast.Side{forecast.Long, forecast.Short} {
		result := harness.Must(jumpvol.Backtest(context.Background(), []*jumpvol.Run{run}, jumpvol.BacktestOptions{Side: side}))
		harness.Must(0, json.Unmarshal(harness.Must(result.MarshalJSON()), &scores))
		for _, b := range scores.Models[0].Coverage {
			due := scoring.Due(b.Level, b.Days)
			ratios = append(ratios, fmt.Sprintf("%.2f (%.2f)", float64(b.Exceedances)/due, float64(b.ModelExceedances)/due))
			added = max(added, b.QuantileLoss/b.ModelQuantileLoss-1)
			holds = holds && (math.Abs(float64(b.Exceedances)/due-1) <= mostOff || b.Tests[0].PValue >= chance)
		}
		verdicts = append(verdicts, map[bool]string{true: "pass", false: "fail"}[scores.Models[0].Passes])
	}
	cells := slices.Concat([]string{name, fmt.Sprint(scores.N)}, ratios, []string{fmt.Sprintf("%+.1f%%", 100*added), strings.Join(verdicts, ", ")})
	fmt.Println("| " + strings.Join(cells, " | ") + " |")
	return holds && added <= mostLoss
}
