package jumpvol_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/series"
)

func Example() {
	ctx := context.Background()
	data, err := jumpvol.Read("builtin:djia", nil, series.Options{From: "1990", To: "1990-06"})
	if err != nil {
		log.Fatal(err)
	}
	m := jumpvol.Model{Name: "logsv", Fixed: map[string]float64{"phi": 0.9, "sigma": 0.2}}
	run, err := jumpvol.Sample(ctx, data, m, jumpvol.SampleOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("converged:", run.Converged())

	ahead, err := run.Forecast(ctx, jumpvol.ForecastOptions{Days: 1, Simulations: 4000, Draws: 100, Levels: []float64{0.99}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("tomorrow's 99%% VaR: %.0f%%\n", 100*ahead.Horizons[0].Risks[0].ValueAtRisk)
	// Output:
	// converged: true
	// tomorrow's 99% VaR: 2%
}

// A run that has not converged comes with an error, and can still be looked at.
func ExampleSample_notConverged() {
	data, err := jumpvol.Read("builtin:djia", nil, series.Options{From: "1990", To: "1990-02"})
	if err != nil {
		log.Fatal(err)
	}
	m := jumpvol.Model{Name: "logsv", Fixed: map[string]float64{"phi": 0.9, "sigma": 0.2}}
	run, err := jumpvol.Sample(context.Background(), data, m, jumpvol.SampleOptions{Draws: 20})
	if errors.Is(err, jumpvol.ErrNotConverged) {
		fmt.Println("too few draws of", run.Summary()[0].Name)
	}
	// Output: too few draws of mu
}

func ExampleLearn() {
	data, err := jumpvol.Read("builtin:djia", nil, series.Options{From: "1987-09", To: "1987-10-19"})
	if err != nil {
		log.Fatal(err)
	}
	m := jumpvol.Model{Name: "logsvj", Fixed: map[string]float64{"alpha_v": 0, "beta_v": 0.9, "sigma_v": 0.1, "mu_z": -2, "sigma_z": 8}}
	run, err := jumpvol.Learn(context.Background(), data, m, jumpvol.LearnOptions{})
	if err != nil {
		log.Fatal(err)
	}
	track := run.Track()
	fmt.Printf("probability of a jump on Black Monday: %.2f\n", track[len(track)-1].JumpProbability)
	// Output: probability of a jump on Black Monday: 1.00
}

func ExampleFit() {
	truth := jumpvol.Model{Name: "logsv", Fixed: map[string]float64{"mu": 0, "phi": 0.9, "sigma": 0.3}}
	simulated, err := jumpvol.Simulate(truth, jumpvol.SimulateOptions{Days: 1000})
	if err != nil {
		log.Fatal(err)
	}
	maximum, err := jumpvol.Fit(context.Background(), simulated.Data, jumpvol.Model{Name: "logsv"}, jumpvol.FitOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range maximum.Estimates {
		fmt.Println(e.Name, "is within three standard errors:", math.Abs(e.Value-truth.Fixed[e.Name]) < 3*e.SE)
	}
	// Output:
	// mu is within three standard errors: true
	// phi is within three standard errors: true
	// sigma is within three standard errors: true
}

func ExampleCompare() {
	ctx := context.Background()
	data, err := jumpvol.Read("builtin:djia", nil, series.Options{From: "1987-09", To: "1987-10"})
	if err != nil {
		log.Fatal(err)
	}
	var runs []*jumpvol.Run
	for _, sigma := range []float64{0.05, 0.6} {
		m := jumpvol.Model{Name: "logsv", Fixed: map[string]float64{"phi": 0.9, "sigma": sigma}}
		run, err := jumpvol.Sample(ctx, data, m, jumpvol.SampleOptions{ESS: 200})
		if err != nil {
			log.Fatal(err)
		}
		runs = append(runs, run)
	}
	comparison, err := jumpvol.Compare(ctx, runs, jumpvol.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("best:", comparison.Evidences[0].Run)
	// Output: best: run 2
}
