package cli

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/dnfcore/paper"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/particle"
)

// filterFlags declares the flags that choose the way to a likelihood.
func filterFlags(command *cobra.Command, s *jumpvol.Filter) {
	choiceFlag(command, &s.Name, "filter", "", "the filter (default: the model's best)", limits.Filters()...)
	accuracyFlag(command, &s.Accuracy)
	flags, usual := command.Flags(), paper.Default()
	flags.IntVar(&s.Particles, "particles", 0, fmt.Sprintf("particles of sir, adapted and smooth (default %d; pmmh measures how many it needs)", particle.DefaultParticles))
	flags.IntVarP(&s.VarianceNodes, "variance-nodes", "N", 0, fmt.Sprintf("--filter paper: nodes for the variance (default %d)", usual.N))
	flags.IntVarP(&s.IntensityNodes, "intensity-nodes", "M", 0, fmt.Sprintf("--filter paper: nodes for the intensity (default %d)", usual.M))
	flags.IntVarP(&s.JumpNodes, "jump-nodes", "K", 0, fmt.Sprintf("--filter paper: nodes for the variance jump (default %d)", usual.K))
	flags.IntVarP(&s.MaxJumps, "max-jumps", "R", 0, fmt.Sprintf("--filter paper: most jumps in a day (default %d)", usual.R))
}

func accuracyFlag(command *cobra.Command, accuracy *float64) {
	command.Flags().Float64Var(accuracy, "accuracy", 1,
		fmt.Sprintf("accuracy of the grid, from %g to %d; time grows about in proportion", dnfcore.MinAccuracy, dnfcore.MaxAccuracy))
}

// papersLetters lets a flag that a paper calls N be written --N as well as -N.
func papersLetters(_ *pflag.FlagSet, name string) pflag.NormalizedName {
	long := map[string]string{
		"N": "variance-nodes", "M": "intensity-nodes", "K": "jump-nodes", "R": "max-jumps", "G": "paths", "I": "iterations", "k": "lag",
	}
	return pflag.NormalizedName(cmp.Or(long[name], name))
}
