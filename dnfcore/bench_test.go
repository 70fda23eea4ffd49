package dnfcore

import (
	"errors"
	"testing"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
	"github.com/jumpvol/jumpvol/model"
)

// BenchmarkLikelihood times each model's first reference case on each instruction set.
func BenchmarkLikelihood(b *testing.B) {
	defer func(best *vecmath.Kernels) { kernels = best }(kernels)
	seen := map[string]bool{}
	for _, ref := range reference.Load(b).Discrete() {
		if seen[ref.Model] {
			continue
		}
		seen[ref.Model] = true
		m, returns := ref.Open(b)
		l, values := testenv.Must(NewLikelihood(m, returns, Settings{})), testenv.Must(m.Set(ref.Params))
		for _, kernels = range vecmath.Available() {
			b.Run(ref.Model+"/"+kernels.Name, func(b *testing.B) {
				for b.Loop() {
					testenv.Must(l.At(values))
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(returns)), "ns/day")
			})
		}
	}
}

// BenchmarkTable sets the exact days against the table, on five years of models with terms.
func BenchmarkTable(b *testing.B) {
	for _, c := range termCases {
		m, returns := c.simulate(5 * model.TradingDays)
		d := testenv.Must(m.Dynamics(c.values))
		f := testenv.Must(NewFilter(d, Settings{}))
		by := func(filter func([]float64) error) func() {
			return func() { testenv.Must(0, errors.Join(f.Reset(d), filter(returns))) }
		}
		b.Run(c.name, func(b *testing.B) { testenv.ReportGain(b, by(f.Run), by(f.Skim)) })
	}
}
