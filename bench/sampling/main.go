// Command sampling measures the least bulk ESS per CPU second of whole bayes
// commands on one thread, beside the R package stochvol if that is installed.
//
//	go run ./bench/sampling -data sp500.csv -from 1995-05-16 -to 2003-04-24
package main

import (
	_ "embed"
	"flag"
	"fmt"
	"log"
	"math"
	"os"

	"github.com/jumpvol/jumpvol/bench/internal/harness"
	"github.com/jumpvol/jumpvol/internal/report"
)

//go:embed stochvol.R
var peerScript string

func main() {
	load := harness.DataFlags("1995-05-16", "2003-04-24")
	withPeer := flag.Bool("peer", true, "run stochvol")
	withPMMH := flag.Bool("pmmh", false, "run --sampler pmmh too, which takes minutes on a long series")
	flag.Parse()
	returns, hasPeer := load(), *withPeer && harness.HasRPackage("stochvol")
	table := report.Table{Header: []string{"model", "mh", "pmmh", "stochvol", "mh over stochvol"}, TextColumns: 1}
	for _, trial := range [][2]string{{"logsv", "svsample"}, {"logsvl", "svlsample"}} {
		rate := func(sampler string) float64 {
			s := harness.Must(harness.RunSample(returns, "--model", trial[0], "--sampler", sampler, "--threads", "1"))
			return s.LeastESS / s.CPUSeconds
		}
		ours, particles, theirs := rate("mh"), math.NaN(), math.NaN()
		if *withPMMH {
			particles = rate("pmmh")
		}
		if hasPeer {
			theirs = harness.RunR(peerScript, returns, trial[1])[0]
		}
		table.Add(trial[0], report.Fixed(ours, 0), report.Fixed(particles, 0), report.Fixed(theirs, 1), report.Fixed(ours/theirs, 1))
	}
	fmt.Printf("Least bulk ESS per CPU second, on %d returns\n", len(returns))
	if err := table.Write(os.Stdout); err != nil {
		log.Fatal(err)
	}
}
