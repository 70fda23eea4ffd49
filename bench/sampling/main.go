// Command sampling measures the least bulk ESS per CPU second of whole bayes
// commands on one thread, beside the R package stochvol if that is installed.
//
//	go run ./bench/sampling -data sp500.csv -from 1995-05-16 -to 2003-04-24
//	go run ./bench/sampling -data sp500.csv -from 2007 -to 2011 -errors t
package main

import (
	_ "embed"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"strings"

	"github.com/jumpvol/jumpvol/bench/internal/harness"
	"github.com/jumpvol/jumpvol/internal/report"
)

//go:embed stochvol.R
var peerScript string

// A trial is a model, and stochvol's sampler for it.
type trial struct{ model, peer string }

// trials goes by the errors' law. With leverage and t errors, stochvol's posterior is not the model's.
var trials = map[string][]trial{
	"normal": {{"logsv", "svsample"}, {"logsvl", "svlsample"}},
	"t":      {{"logsv --errors t", "svtsample"}},
}

func main() {
	load := harness.DataFlags("1995-05-16", "2003-04-24")
	withPeer := flag.Bool("peer", true, "run stochvol")
	withPMMH := flag.Bool("pmmh", false, "run --sampler pmmh too, which takes minutes on a long series")
	law := flag.String("errors", "normal", "normal or t")
	flag.Parse()
	if trials[*law] == nil {
		log.Fatalf("-errors is %q: choose normal or t", *law)
	}
	returns, hasPeer := load(), *withPeer && harness.HasRPackage("stochvol")
	table := report.Table{Header: []string{"model", "mh", "pmmh", "stochvol", "mh over stochvol"}, TextColumns: 1}
	for _, trial := range trials[*law] {
		rate := func(sampler string) float64 {
			arguments := strings.Fields("--threads 1 --sampler " + sampler + " --model " + trial.model)
			s := harness.Must(harness.RunSample(returns, arguments...))
			return s.LeastESS / s.CPUSeconds
		}
		ours, particles, theirs := rate("mh"), math.NaN(), math.NaN()
		if *withPMMH {
			particles = rate("pmmh")
		}
		if hasPeer {
			theirs = harness.RunR(peerScript, returns, trial.peer)[0]
		}
		table.Add(trial.model, report.Fixed(ours, 0), report.Fixed(particles, 0), report.Fixed(theirs, 1), report.Fixed(ours/theirs, 1))
	}
	fmt.Printf("Least bulk ESS per CPU second, on %d returns\n", len(returns))
	if err := table.Write(os.Stdout); err != nil {
		log.Fatal(err)
	}
}
