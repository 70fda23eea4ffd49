// Command calibration is simulation-based calibration (Talts et al. 2018). It
// draws parameters from a prior, simulates a series and infers them again. If the
// simulator, the likelihood and the sampler agree, the rank of each true value
// among the posterior's draws is uniform. It exits with 1 if not. After an
// interrupt it judges the replications that it has finished.
//
//	go run ./bench/calibration -model svyj -method mh -replications 200
//	go run ./bench/calibration -model logsvl -errors t -realized
//	go run ./bench/calibration -model logsvj -drop-jacobian
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"

	"github.com/jumpvol/jumpvol/bench/internal/harness"
	"github.com/jumpvol/jumpvol/internal/report"
)

func main() {
	var s study
	flag.StringVar(&s.model, "model", "sv", "a discrete-time model")
	flag.StringVar(&s.errors, "errors", "normal", "normal or t")
	flag.StringVar(&s.mean, "mean", "none", "none, constant or ar1")
	flag.BoolVar(&s.regressor, "regressor", false, "add a standard normal regressor to the mean")
	flag.BoolVar(&s.varianceRegressor, "variance-regressor", false, "add one to the log variance")
	flag.BoolVar(&s.realized, "realized", false, "observe a realized variance too")
	flag.StringVar(&s.method, "method", "mh", "mh, gibbs or ibis")
	flag.IntVar(&s.replications, "replications", 200, "series to simulate")
	flag.IntVar(&s.days, "days", 60, "returns in each")
	flag.Uint64Var(&s.seed, "seed", 1, "seed")
	flag.Float64Var(&s.ess, "ess", 0, "a lower goal for the ESS, of 100 or more, to save time (default: as bayes sample runs)")
	flag.BoolVar(&s.dropJacobian, "drop-jacobian", false, "plant that fault in mh, to see it caught")
	flag.Parse()
	s.progress = func(done int) { log.Printf("%d of %d", done, s.replications) }
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	r := harness.Must(s.run(ctx))
	stop()
	table := report.Table{Header: []string{"quantity", "ranks by tenths", "p (chi-squared)", "p (Kolmogorov)"}, TextColumns: 2}
	for _, q := range r.quantities {
		table.Add(q.name, fmt.Sprint(q.counts), fmt.Sprintf("%.2g", q.chiSquared), fmt.Sprintf("%.2g", q.kolmogorov))
	}
	if err := table.Write(os.Stdout); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s on %s, %d replications of %d days, %d failed, %d did not converge. 90%% intervals covered %.1f%%. Least p times the number of tests: %.2g\n",
		s.method, r.model, r.replications, s.days, len(r.failures), len(r.shortfalls), 100*r.coverage, r.pValue)
	for _, err := range r.failures {
		fmt.Println(err)
	}
	for _, shortfall := range r.shortfalls {
		fmt.Println(shortfall)
	}
	if !r.passes() {
		log.Fatal("not calibrated")
	}
}
