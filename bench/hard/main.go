// Command hard runs bayes sample at its defaults on series that strain it, and
// on every five-year window of a long one. It prints a line as each ends.
//
//	go run ./bench/hard -data sp500.csv
package main

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/bench/internal/harness"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/model"
)

type trial struct {
	name    string
	returns []float64
}

func simulate(d model.SquareRoot, days int) (returns []float64) {
	d.Period = 1.0 / model.TradingDays
	for _, p := range harness.Must(model.Simulate(d, days, rng.New(1))) {
		returns = append(returns, p.Return)
	}
	return returns
}

// thinlyTraded has no trade, and so a return of zero, on four days in ten.
func thinlyTraded(returns []float64) []float64 {
	random, unseen := rng.New(2), 0.0
	for t, y := range returns {
		returns[t], unseen = 0, unseen+y
		if random.Float64() > 0.4 {
			returns[t], unseen = unseen, 0
		}
	}
	return returns
}

func strains(long []float64) []trial {
	stock := model.SquareRoot{Kappa: 5, Theta: 0.09, Sigma: 0.5, Rho: -0.4, Omega: 3, Delta: 0.05}
	peg := simulate(model.SquareRoot{Kappa: 5, Theta: 0.005 * 0.005, Sigma: 0.005}, 500)
	return []trial{
		{"short", long[len(long)-60:]},
		{"volatile", simulate(model.SquareRoot{Kappa: 5, Theta: 1.5 * 1.5, Sigma: 3, Rho: -0.3, Omega: 5, Delta: 0.2}, 750)},
		{"peg", slices.Concat(peg, []float64{math.Log(0.8)}, simulate(model.SquareRoot{Kappa: 5, Theta: 0.02, Sigma: 0.3}, 250))},
		{"thin", thinlyTraded(simulate(stock, 750))},
		{"long", long},
	}
}

func main() {
	const window = 5 * model.TradingDays
	load := harness.DataFlags("", "")
	models := flag.String("models", "svyj,svcj", "the models")
	only := flag.String("only", "short,volatile,peg,thin,long,window", "the series")
	flag.Parse()
	long := load()
	trials := strains(long)
	for from := 0; from < len(long); from += window {
		start := max(min(from, len(long)-window), 0)
		trials = append(trials, trial{fmt.Sprint("window from return ", start+1), long[start:min(start+window, len(long))]})
	}
	for name := range strings.SplitSeq(*models, ",") {
		for _, t := range trials {
			if !slices.Contains(strings.Split(*only, ","), strings.Fields(t.name)[0]) {
				continue
			}
			fmt.Printf("%s, %s, %d returns: ", name, t.name, len(t.returns))
			s, err := harness.RunSample(t.returns, "--model", name)
			if err != nil {
				fmt.Println(err)
				continue
			}
			fmt.Printf("converged %v, least ESS %.0f, %.0f CPU seconds\n", s.Converged, s.LeastESS, s.CPUSeconds)
			for _, warning := range s.Said {
				fmt.Println("    " + warning)
			}
		}
	}
}
