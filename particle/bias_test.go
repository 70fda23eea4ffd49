package particle_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
	"github.com/jumpvol/jumpvol/particle"
)

// On a long series the noise hides a bias of a tenth of a nat. On a few days it does not.
func TestShortSeriesShowNoBias(t *testing.T) {
	const replications, gridError, mostError = 16, 0.003, 0.005
	for name, methods := range map[string][]particle.Method{
		"svcj":    {particle.Bootstrap, particle.Adapted},
		"logsvlj": {particle.Bootstrap, particle.Adapted, particle.Smooth},
	} {
		s := reference.Simulate(name, 6, 1)
		want := testenv.Must(testenv.Must(dnfcore.NewLikelihood(s.Model, s.Returns, dnfcore.Settings{})).At(s.Values))
		for _, method := range methods {
			t.Run(fmt.Sprint(name, "_", method), func(t *testing.T) {
				estimates := make([]float64, replications)
				for i := range estimates {
					l := testenv.Must(particle.NewLikelihood(s.Model, s.Returns, particle.Settings{Method: method, Particles: 20000, Seed: uint64(i)}))
					estimates[i] = testenv.Must(l.Evaluate(t.Context(), [][]float64{s.Values}))[0].LogLikelihood
				}
				mean, sd := stat.MeanStdDev(estimates, nil)
				standardError := sd / math.Sqrt(replications)
				if !testenv.Near(mean, want, gridError+4*standardError) || !(standardError <= mostError) {
					t.Errorf("got %.4f ± %.4f, want %.4f", mean, standardError, want)
				}
			})
		}
	}
}
