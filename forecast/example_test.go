package forecast_test

import (
	"context"
	"fmt"
	"log"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/series"
)

func ExamplePosterior_Forecast() {
	data, _, err := series.Open("builtin:djia", nil, series.Options{From: "1987", To: "1988"})
	if err != nil {
		log.Fatal(err)
	}
	m, err := model.Lookup("logsv", model.TradingDays)
	if err != nil {
		log.Fatal(err)
	}
	// Each set is mu, phi and sigma. From a sampler, use prior.Sets(result.Draws.Spaced(200)).
	sets := [][]float64{{0, 0.9, 0.3}, {0.1, 0.93, 0.28}}
	p := forecast.Posterior{Model: m, Returns: data.Returns, Sets: sets}
	f, err := p.Forecast(context.Background(), forecast.Request{Periods: 5, Paths: 4000, Levels: []float64{0.99}, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	tomorrow := f.Horizons[0].Risks[0]
	fmt.Printf("99%% value at risk %.1f%%, expected shortfall %.1f%%\n", 100*tomorrow.ValueAtRisk, 100*tomorrow.Shortfall)
	// Output: 99% value at risk 2.0%, expected shortfall 2.4%
}
