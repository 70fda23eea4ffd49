// Command library samples a posterior, forecasts from it and prices a put
// under it. Copy it into a module of your own to start from.
//
//	go run ./examples/library
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/series"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	ctx := context.Background()
	// Returns that you already hold are jumpvol.Data{Returns: returns}.
	data := must(jumpvol.Read("builtin:djia", nil, series.Options{From: "1997", To: "1999"}))
	m := jumpvol.Model{Name: "sv", Priors: []string{"kappa=lognormal(ln(5),0.5)"}, Fixed: map[string]float64{"mu": 0.1}}

	run := must(jumpvol.Sample(ctx, data, m, jumpvol.SampleOptions{}))
	fmt.Println(run) // The command's table, and any warnings.

	ahead := must(run.Forecast(ctx, jumpvol.ForecastOptions{Days: 10, Levels: []float64{0.99}}))
	fmt.Printf("The 10-day 99%% value at risk is %.1f%%.\n", 100*ahead.Horizons[9].Risks[0].ValueAtRisk)

	smiles := must(run.Smile(ctx, jumpvol.SmileOptions{Days: []float64{91}, Strikes: []float64{90}}))
	quote := smiles.Curves[0].Quotes[0]
	fmt.Printf("A 91-day put at 90 costs %.2f, a volatility of %.3f (%.3f to %.3f).\n", quote.Put, quote.Volatility, quote.Low, quote.High)
}
