// Command likelihood times one likelihood on one core, beside the R package
// SVDNF at the grid of Bégin and Boudreault (2019), if that is installed.
//
//	go run ./bench/likelihood -data sp500.csv -from 2013-10 -to 2018-09
package main

import (
	_ "embed"
	"flag"
	"fmt"
	"log"
	"os"
	"runtime"
	"strconv"
	"time"

	"github.com/jumpvol/jumpvol/bench/internal/harness"
	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/cputime"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/model"
)

//go:embed svdnf.R
var peerScript string

// A trial is one of our models and the one that SVDNF runs beside it, with
// SVDNF's name for that and the number of times to run it. SVDNF has no svcjsi.
type trial struct {
	model, peerModel, peerName string
	peerRepeats                int
}

var trials = []trial{
	{"sv", "sv", "Heston", 10},
	{"svyj", "svyj", "Bates", 4},
	{"svcj", "svcj", "DuffiePanSingleton", 1},
	{"svcjsi", "svcj", "DuffiePanSingleton", 1},
}

func main() {
	load := harness.DataFlags("2007", "2011")
	rounds := flag.Int("rounds", 3, "times that the two sides take turns; the medians are shown")
	flag.Parse()
	runtime.GOMAXPROCS(1)
	returns := load()
	hasPeer := harness.HasRPackage("SVDNF")
	table := report.Table{Header: []string{"model", "ours (ms)", "SVDNF (ms)", "ratio"}, TextColumns: 1}
	for _, t := range trials {
		var ours, theirs, ratios []float64
		for range *rounds {
			ours = append(ours, t.timeOurs(returns))
			if hasPeer {
				arguments := append([]string{t.peerName, strconv.Itoa(t.peerRepeats)}, harness.Texts(harness.Table3[t.peerModel])...)
				theirs = append(theirs, harness.RunR(peerScript, returns, arguments...)[0])
				ratios = append(ratios, theirs[len(theirs)-1]/ours[len(ours)-1])
			}
		}
		table.Add(t.model, report.Fixed(1000*harness.Median(ours), 2), report.Fixed(1000*harness.Median(theirs), 0), report.Fixed(harness.Median(ratios), 0))
	}
	fmt.Printf("CPU time of one likelihood of %d returns, %s kernels\n", len(returns), dnfcore.Instructions())
	if err := table.Write(os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func (t trial) timeOurs(returns []float64) (seconds float64) {
	likelihood := harness.Must(dnfcore.NewLikelihood(harness.Must(model.Lookup(t.model, model.TradingDays)), returns, dnfcore.Settings{}))
	started, count := cputime.Used(), 0
	for clock := time.Now(); time.Since(clock) < time.Second/2; count++ {
		harness.Must(likelihood.At(harness.Table3[t.model]))
	}
	return (cputime.Used() - started).Seconds() / float64(count)
}
