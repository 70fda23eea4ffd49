package dnfcore_test

import (
	"fmt"
	"log"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/series"
)

func ExampleLikelihood_At() {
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
	value, err := likelihood.At([]float64{0, 0.9, 0.3}) // mu, phi, sigma
	fmt.Printf("%.1f %v\n", value, err)
	// Output: 1509.7 <nil>
}
