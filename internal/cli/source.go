package cli

import (
	"context"
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/limits"
)

// sourceFlags name a posterior: a RUN, or DATA with a model at given parameters.
type sourceFlags struct {
	data     dataFlags
	model    modelFlags
	params   []string
	accuracy float64
	draws    int
}

var oneSource = takes(1, 1, "one RUN (a folder that --out wrote), or one DATA with --model and --params")

func (f *sourceFlags) register(command *cobra.Command, draws int) {
	f.data.register(command)
	f.model.register(command)
	paramsFlag(command, &f.params)
	command.Flags().Float64Var(&f.accuracy, "accuracy", 0, "accuracy of the grid (default: that of the RUN, or 1)")
	command.Flags().IntVar(&f.draws, "draws", draws, "posterior draws of a RUN to average over")
	notZeroCount(command, "draws", limits.MaxAveragedDraws)
}

// A source is a stored run, or DATA with a model at given parameters.
type source interface {
	States(context.Context, jumpvol.StatesOptions) (*jumpvol.States, error)
	Forecast(context.Context, jumpvol.ForecastOptions) (*jumpvol.Forecast, error)
}

func (f sourceFlags) hasModel() bool { return f.model.name != "" || len(f.params) > 0 }

// isRun reports whether a name is meant as a RUN, be it there or not.
func (f sourceFlags) isRun(name string) bool {
	info, err := os.Stat(name)
	isFolder := err == nil && info.IsDir()
	isMissingRun := err != nil && name != "-" && !f.hasModel()
	return isFolder || isMissingRun
}

func (a *app) openSource(ctx context.Context, name string, f sourceFlags) (source, error) {
	if f.isRun(name) {
		if f.hasModel() || f.model.hasTerms() || f.data != (dataFlags{flags: f.data.flags}) {
			return nil, badInput(errors.New("a RUN brings its own data, model and parameters: leave those flags out, or name DATA instead"))
		}
		return a.openRun(ctx, name, f.model)
	}
	m, err := f.model.known("--params", f.params)
	if err != nil {
		return nil, err
	}
	data, err := a.read(name, f.data, m)
	if err != nil {
		return nil, err
	}
	return jumpvol.At(data, m, a.options())
}
