package cli

import (
	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/model"
)

// filterFlags choose the way to a likelihood.
type filterFlags struct {
	name     string
	accuracy float64
}

func (f *filterFlags) register(command *cobra.Command) {
	choiceFlag(command, &f.name, "filter", "", "the filter (default: the model's best)", "dnf")
	accuracyFlag(command, &f.accuracy)
}

// A purpose says what a likelihood is for.
type purpose int

const (
	// checked values are reported as they are.
	checked purpose = iota
	// sampling needs bounded time, and is compared with a finer likelihood afterwards.
	sampling
	finer
)

func (a *app) likelihood(m *model.Model, returns []float64, f filterFlags, p purpose) (model.Likelihood, error) {
	settings := dnfcore.Settings{Accuracy: f.accuracy, Threads: a.threads, Unchecked: p == sampling}
	if p == finer {
		settings.Accuracy = min(3*max(f.accuracy, 1), dnfcore.MaxAccuracy)
	}
	likelihood, err := dnfcore.NewLikelihood(m, returns, settings)
	return likelihood, badInput(err)
}
