// Command backtest learns each model on the S&P 500, the Dow and Tesla, and prints the table
// of docs/backtest.md, a row as each model ends. The runs stay in -dir, so it can be
// interrupted, and goes on from there when it is started again.
//
//	go run ./bench/backtest -data FOLDER -dir runs
//
// The folder holds sp500-ohlc.csv and tsla.csv, each with dates, highs, lows and closes.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/bench/internal/harness"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/internal/scoring"
	"github.com/jumpvol/jumpvol/series"
)

// reference is the baseline that every log score is set against.
const reference = "gjr-t"

// usualModels are about in the order of their cost. See parseModel for how they are written.
const usualModels = "logsv,logsvl,logsvl+t+mean,logsvl+t+mean+range,logsvj,sv,svyj,logsvlj"

// A market is a stretch of a series. Its first 500 returns are learnt but not scored.
type market struct {
	key, title, file, from, to string
	hasRange                   bool
}

func marketsIn(folder string) []market {
	return []market{
		{"sp500", "S&P 500", filepath.Join(folder, "sp500-ohlc.csv"), "2016", "2025", true},
		{"djia", "Dow", "builtin:djia", "1985", "1994", false},
		{"tsla", "Tesla", filepath.Join(folder, "tsla.csv"), "2018", "2022", true},
	}
}

// An entry is a model, with the name of its runs and the words of its row.
type entry struct {
	key, flags string
	model      jumpvol.Model
}

// parseModel reads a model's name with any of +t, +mean and +range.
func parseModel(key string) (entry, error) {
	words := strings.Split(key, "+")
	m := jumpvol.Model{Name: words[0]}
	flags := m.Name
	for _, word := range words[1:] {
		switch word {
		case "t":
			m.Terms.Errors, flags = "t", flags+" --errors t"
		case "mean":
			m.Terms.Mean, flags = "constant", flags+" --mean constant"
		case "range":
			m.Terms.Realized, flags = "range", flags+" --realized range"
		default:
			return entry{}, fmt.Errorf("-models: %q has the term %q: choose t, mean or range", key, word)
		}
	}
	_, err := m.Lookup()
	return entry{key, flags, m}, err
}

type study struct {
	dir       string
	particles int
	markets   []market
}

func main() {
	var s study
	folder := flag.String("data", "", "folder with sp500-ohlc.csv and tsla.csv")
	models := flag.String("models", usualModels, "the models, each with any of +t, +mean and +range")
	only := flag.String("series", "sp500,djia,tsla", "the series")
	flag.StringVar(&s.dir, "dir", "", "folder to keep the runs in")
	flag.IntVar(&s.particles, "particles", 0, "particles (default: the learner's)")
	flag.Parse()
	log.SetFlags(0)
	if s.dir == "" {
		log.Fatal("name a folder for the runs with -dir")
	}
	known := marketsIn(*folder)
	for key := range strings.SplitSeq(*only, ",") {
		i := slices.IndexFunc(known, func(m market) bool { return m.key == key })
		if i < 0 {
			log.Fatalf("-series has %q: choose sp500, djia or tsla", key)
		}
		// A missing file should show now, and not after minutes.
		harness.Must(jumpvol.Read(known[i].file, nil, series.Options{}))
		s.markets = append(s.markets, known[i])
	}
	var entries []entry
	for key := range strings.SplitSeq(*models, ",") {
		entries = append(entries, harness.Must(parseModel(key)))
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := s.printTable(ctx, entries)
	stop()
	if err != nil {
		log.Fatal(err)
	}
}

// A cell is a model's outcome on one market. Without scores, the text says why.
type cell struct {
	scores     *report.Scores
	cpuSeconds float64
	converged  bool
	text       string
}

func (s study) printTable(ctx context.Context, entries []entry) error {
	header := []string{"model"}
	for _, m := range s.markets {
		header = append(header, m.title+": nats over "+reference, "own 99% VaR exceeded", "CPU s")
	}
	printRow(header)
	fmt.Println(strings.Repeat("|---", len(header)) + "|")
	// The baselines are the same beside every model, so any backtest of a market has them.
	baselines := make([]*report.Scores, len(s.markets))
	var failures []error
	for _, e := range entries {
		row := []string{"`" + e.flags + "`"}
		for i, m := range s.markets {
			c, err := s.backtest(ctx, e, m)
			if ctx.Err() != nil {
				return errors.New("interrupted: the same command goes on from here")
			}
			if err != nil {
				failures = append(failures, fmt.Errorf("%s on %s: %w", e.key, m.key, err))
				log.Print(failures[len(failures)-1])
			}
			if c.scores == nil {
				row = append(row, c.text, "", "")
				continue
			}
			baselines[i] = c.scores
			own := figures(c.scores.Models[0])
			if !c.converged {
				own[0] += " (a check failed)"
			}
			row = append(append(row, own...), fmt.Sprintf("%.0f", c.cpuSeconds))
		}
		printRow(row)
	}
	s.printBaselines(baselines)
	return errors.Join(failures...)
}

func (s study) printBaselines(byMarket []*report.Scores) {
	for _, name := range []string{"ewma", "garch", reference} {
		row := []string{"`" + name + "`"}
		for _, scores := range byMarket {
			if scores == nil {
				row = append(row, "", "", "")
				continue
			}
			i := slices.IndexFunc(scores.Models, func(m report.Score) bool { return m.Name == name })
			row = append(append(row, figures(scores.Models[i])...), "")
		}
		printRow(row)
	}
	fmt.Println()
	for i, scores := range byMarket {
		if scores != nil {
			fmt.Printf("- %s: %d days from %s to %s, on which %.1f exceedances are expected.\n",
				s.markets[i].title, scores.N, scores.First, scores.Last, scoring.Due(scoring.BaselLevel, scores.N))
		}
	}
}

func printRow(cells []string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

// figures are the difference in log score with its standard error, and the count of exceedances of the model's own VaR.
func figures(score report.Score) []string {
	difference := "0"
	if d := score.Against(reference); score.Name != reference {
		difference = fmt.Sprintf("%+.1f ± %.1f", d.Difference, d.Error)
	}
	atBaselLevel := score.Coverage[slices.Index(scoring.Levels(), scoring.BaselLevel)]
	return []string{difference, fmt.Sprint(atBaselLevel.ModelExceedances)}
}

// backtest scores a model on a market, and logs the warnings.
func (s study) backtest(ctx context.Context, e entry, m market) (cell, error) {
	if e.model.Terms.Realized != "" && !m.hasRange {
		return cell{text: "no highs and lows"}, nil
	}
	failed := cell{text: "failed"}
	dir := filepath.Join(s.dir, m.key+"-"+e.key)
	run, err := s.learn(ctx, e.model, m, dir)
	if err != nil && !errors.Is(err, jumpvol.ErrNotConverged) {
		return failed, err
	}
	result, err := jumpvol.Backtest(ctx, []*jumpvol.Run{run}, jumpvol.BacktestOptions{})
	if err != nil {
		return failed, err
	}
	for _, warning := range result.Warnings() {
		log.Printf("%s: warning: %s", dir, warning)
	}
	stored, err := runstore.Peek(dir)
	if err != nil {
		return failed, err
	}
	c := cell{scores: new(report.Scores), cpuSeconds: float64(stored.Outcome.CPUSeconds), converged: run.Converged()}
	if err := json.Unmarshal(harness.Must(result.MarshalJSON()), c.scores); err != nil {
		return failed, err
	}
	return c, nil
}

// learn opens a run that has finished on the same days, and otherwise makes it or goes on with it.
func (s study) learn(ctx context.Context, m jumpvol.Model, market market, dir string) (*jumpvol.Run, error) {
	options, err := m.ReadOptions(series.Options{From: market.from, To: market.to})
	if err != nil {
		return nil, err
	}
	data, err := jumpvol.Read(market.file, nil, options)
	if err != nil {
		return nil, err
	}
	stored, err := runstore.Peek(dir)
	exists := err == nil
	if exists && stored.Outcome != nil && stored.Data.N == len(data.Returns) {
		return jumpvol.Open(ctx, dir, jumpvol.OpenOptions{})
	}
	return jumpvol.Learn(ctx, data, m, jumpvol.LearnOptions{Particles: s.particles, Storage: jumpvol.Storage{Out: dir, Resume: exists, NoReport: true}})
}
