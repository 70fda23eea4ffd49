// Command device times a batch of svcjsi likelihoods on the CPU and on an
// OpenCL device, in each precision, and compares their values.
//
//	go run ./bench/device -sets 1024
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"slices"
	"time"

	"github.com/jumpvol/jumpvol/bench/internal/harness"
	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/gpu"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/model"
)

func main() {
	load := harness.DataFlags("1986", "1990")
	count := flag.Int("sets", 256, "parameter sets in the batch")
	number := flag.Int("gpu", 1, "the device's number in 'bayes devices'")
	flag.Parse()
	devices := harness.Must(gpu.Devices())
	if *number < 1 || *number > len(devices) {
		log.Fatalf("-gpu is %d: give a number from 1 to %d", *number, len(devices))
	}
	returns, m := load(), harness.Must(model.Lookup("svcjsi", model.TradingDays))
	// The sets scatter by a tenth around Table 3 of Bégin and Boudreault (2019).
	sets, random := make([][]float64, max(*count, 1)), rng.New(1)
	for i := range sets {
		sets[i] = slices.Clone(harness.Table3["svcjsi"])
		for k := range sets[i] {
			sets[i][k] *= 0.9 + 0.2*random.Float64()
		}
	}
	timed := func(l model.Likelihood) ([]model.Evaluation, float64) {
		harness.Must(l.Evaluate(context.Background(), sets)) // This compiles every kernel that the batch needs.
		started := time.Now()
		return harness.Must(l.Evaluate(context.Background(), sets)), time.Since(started).Seconds()
	}
	grid := dnfcore.Settings{Unchecked: true}
	want, cpuSeconds := timed(harness.Must(dnfcore.NewLikelihood(m, returns, grid)))
	table := report.Table{Header: []string{"device", "ms a set", "speed beside the CPU", "largest difference (nats)"}, TextColumns: 1}
	table.Add("CPU, all cores", report.Fixed(1000*cpuSeconds/float64(len(sets)), 2), "1", "")
	for _, precision := range []gpu.Precision{gpu.Double, gpu.Single} {
		l, err := gpu.NewLikelihood(devices[*number-1], m, returns, gpu.Settings{
			Grid: grid, Precision: precision, Notify: func(message string) { log.Print(message) },
		})
		if err != nil {
			log.Print(err)
			continue
		}
		got, seconds := timed(l)
		largest := 0.0
		for i := range got {
			if got[i].Err != nil || want[i].Err != nil {
				log.Fatalf("set %v cannot be compared: the device gives %v, the CPU %v", sets[i], got[i], want[i])
			}
			largest = max(largest, math.Abs(got[i].LogLikelihood-want[i].LogLikelihood))
		}
		table.Add(l.String(), report.Fixed(1000*seconds/float64(len(sets)), 2), report.Fixed(cpuSeconds/seconds, 2), report.Fixed(largest, 4))
		log.Printf("%v precision: %d of %d values came from the device", precision, l.OnDevice(), 2*len(sets))
		l.Close()
	}
	fmt.Printf("%d likelihoods of %d returns\n", len(sets), len(returns))
	harness.Must(0, table.Write(os.Stdout))
}
