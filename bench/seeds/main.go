// Command seeds samples real windows with several seeds each. Means, tail quantiles
// and evidences must agree within their stated errors, and on a few windows agree
// with quadrature over slices. It exits with 1 if not.
//
// Calibration on short simulated series cannot see a ridge or a mode that only years
// of real data raise. This study can, if any seed or any slice finds it.
//
//	go run ./bench/seeds -data folder
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"
	"slices"

	"github.com/jumpvol/jumpvol/bench/internal/harness"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/report"
)

func main() {
	folder := flag.String("data", ".", "folder with sp500.csv (from 1950), sp500-ohlc.csv (from 2000) and tsla.csv (2018 to 2022)")
	seeds := flag.Int("seeds", 3, "seeds for each window")
	only := flag.String("only", "", "regular expression that chooses windows by name")
	flag.Parse()
	pattern := harness.Must(regexp.Compile(*only))
	chosen := slices.DeleteFunc(slices.Clone(windows), func(w window) bool { return !pattern.MatchString(w.String()) })
	if *seeds < 2 || len(chosen) == 0 {
		log.Fatal("there is nothing to compare: give two seeds or more, and an -only that matches a window")
	}
	ctx, outcomes := context.Background(), make([]outcome, len(chosen))
	harness.Must(0, parallel.For(ctx, 0, len(chosen), func(i int) {
		outcomes[i] = harness.Must(chosen[i].study(ctx, *folder, *seeds))
		log.Printf("%s: %s", chosen[i], outcomes[i])
	}))

	table := report.Table{Header: []string{"window", "largest at", "converged", "rms z", "largest z", "z against slices"}, TextColumns: 2}
	var all scores
	converged := 0
	for i, o := range outcomes {
		worst := o.seeds.largest()
		table.Add(chosen[i].String(), worst.name, fmt.Sprint(o.converged), report.Fixed(o.seeds.rootMeanSquare(), 2), report.Fixed(worst.z, 1), o.slices.String())
		all, converged = slices.Concat(all, o.seeds, o.slices), converged+o.converged
	}
	harness.Must(0, table.Write(os.Stdout))
	fmt.Printf("%d of %d runs converged. Over %d comparisons z has a root mean square of %.2f (limit %.2f), and its largest is %.1f (limit %.1f).\n",
		converged, *seeds*len(chosen), len(all), all.rootMeanSquare(), mostRootMeanSquare, all.largest().z, all.limit())
	if converged < *seeds*len(chosen) || !all.agree() {
		log.Fatal("the study fails")
	}
}
