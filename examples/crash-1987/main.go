// Command crash-1987 learns the jump parameters of the Dow Jones day by day,
// and shows them before and after 19 October 1987.
//
//	go run ./examples/crash-1987
package main

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler/ibis"
	"github.com/jumpvol/jumpvol/series"
)

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	data, _, err := series.Open("builtin:djia", nil, series.Options{From: "1984", To: "1987"})
	if err != nil {
		return err
	}
	m, err := model.Lookup("logsvj", model.TradingDays)
	if err != nil {
		return err
	}
	prior, err := priors.New(m, nil, nil)
	if err != nil {
		return err
	}
	learner, err := ibis.New(prior, ibis.Settings{Seed: 1})
	if err != nil {
		return err
	}

	shown := []string{"1987-10-09", "1987-10-16", "1987-10-19", "1987-10-26", "1987-12-31"}
	fmt.Println("Posterior medians and 95% bands, each from the data up to its date")
	fmt.Printf("%-10s %7s %8s %21s %21s %21s\n", "date", "return", "P(jump)", "jumps a year", "mean jump (%)", "sd of a jump (%)")
	for t, y := range data.Returns {
		day, err := learner.Step(context.Background(), data.Returns)
		if err != nil {
			return err
		}
		if !slices.Contains(shown, data.Label(t)) {
			continue
		}
		band := func(name string, unit float64) string {
			p := day.Parameters[slices.Index(prior.Names(), name)]
			return fmt.Sprintf("%.1f (%.1f to %.1f)", unit*p.Median, unit*p.Q025, unit*p.Q975)
		}
		fmt.Printf("%-10s %6.1f%% %8.3f %21s %21s %21s\n",
			data.Label(t), 100*y, day.JumpProbability, band("lambda", model.TradingDays), band("mu_z", 1), band("sigma_z", 1))
	}
	return nil
}
