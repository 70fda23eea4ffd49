package dnfcore

import (
	"testing"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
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
