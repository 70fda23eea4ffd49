package mle_test

import (
	"context"
	"fmt"
	"log"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/mle"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/series"
)

func ExampleMaximize() {
	data, _, err := series.Open("builtin:djia", nil, series.Options{From: "1987", To: "1988"})
	if err != nil {
		log.Fatal(err)
	}
	m, err := model.Lookup("logsv", model.TradingDays)
	if err != nil {
		log.Fatal(err)
	}
	likelihood, err := dnfcore.NewLikelihood(m, data.Returns, dnfcore.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fit, err := mle.Maximize(context.Background(), mle.Problem{Model: m, Returns: data.Returns, Likelihood: likelihood})
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range fit.Estimates {
		fmt.Printf("%s %.2f ± %.2f, %s\n", e.Name, e.Value, e.SE, e.Status)
	}
	// Output:
	// mu 0.19 ± 0.25, interior
	// phi 0.94 ± 0.03, interior
	// sigma 0.32 ± 0.07, interior
}
