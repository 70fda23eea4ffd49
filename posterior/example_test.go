package posterior_test

import (
	"fmt"
	"math/rand/v2"

	"github.com/jumpvol/jumpvol/posterior"
)

func ExampleSummarize() {
	random := rand.New(rand.NewPCG(1, 2))
	chains := make([][]float64, 4)
	for c := range chains {
		for range 1000 {
			chains[c] = append(chains[c], 3+random.NormFloat64())
		}
	}
	s := posterior.Summarize("x", chains)
	fmt.Printf("mean %.1f, sd %.1f, R-hat %.2f\n", s.Mean, s.SD, s.RHat)

	// R-hat shows a chain that is somewhere else.
	for t := range chains[0] {
		chains[0][t] += 2
	}
	fmt.Printf("R-hat %.1f\n", posterior.Summarize("x", chains).RHat)
	// Output:
	// mean 3.0, sd 1.0, R-hat 1.00
	// R-hat 1.3
}
