package cli

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/sampler"
)

// maxSets is the most posterior draws that a result may be averaged over.
const maxSets = 100_000

// sourceFlags name a posterior: a RUN, or DATA with a model at given parameters.
type sourceFlags struct {
	data     dataFlags
	model    modelFlags
	params   []string
	accuracy float64
	sets     int
}

var oneSource = takes(1, 1, "one RUN (a folder that --out wrote), or one DATA with --model and --params")

func (f *sourceFlags) register(command *cobra.Command, sets int) {
	f.data.register(command)
	f.model.register(command)
	paramsFlag(command, &f.params)
	command.Flags().Float64Var(&f.accuracy, "accuracy", 0, "accuracy of the grid (default: that of the RUN, or 1)")
	command.Flags().IntVar(&f.sets, "draws", sets, "posterior draws of a RUN to average over")
}

// openPosterior returns the source's run, and the draws that the flags ask for.
func (a *app) openPosterior(ctx context.Context, name string, f sourceFlags) (*runstore.Run, forecast.Posterior, error) {
	run, err := a.openSource(ctx, name, f)
	if err != nil {
		return nil, forecast.Posterior{}, err
	}
	p, err := run.Posterior(f.sets, dnfcore.Settings{Accuracy: f.accuracy, Threads: a.threads})
	return run, p, badInput(err)
}

// warnOfFewerDraws speaks up if --draws asks for more than a run has.
func (a *app) warnOfFewerDraws(run *runstore.Run, wanted int) {
	has := 0
	for _, chain := range run.FinalDraws().Chains {
		has += len(chain.Values)
	}
	if run.Command == runstore.Learn && a.command.Name() != "forecast" {
		has = sampler.DrawsPerDay
	}
	if a.command.Flags().Changed("draws") && wanted > has {
		a.warn(fmt.Sprintf("--draws is %d, but %s has only %d to give, so those are used", wanted, run.Dir, has))
	}
}

// accountable returns a posterior that warns of the draws that it leaves out.
func (a *app) accountable(p forecast.Posterior) forecast.Posterior {
	p.LeftOut = func(err error) { a.warnings.add("some draws are left out; " + err.Error()) }
	return p
}

// openSource returns the stored run, or one that stands for DATA with every parameter fixed.
func (a *app) openSource(ctx context.Context, name string, f sourceFlags) (*runstore.Run, error) {
	if f.sets < 1 || f.sets > maxSets {
		return nil, badInput(fmt.Errorf("--draws must lie between 1 and %d", maxSets))
	}
	if info, err := os.Stat(name); err == nil && info.IsDir() || err != nil && name != "-" && f.model.name == "" && len(f.params) == 0 {
		if f.model.name != "" || len(f.params) > 0 || f.data != (dataFlags{flags: f.data.flags}) {
			return nil, badInput(errors.New("a RUN brings its own data, model and parameters: leave those flags out, or name DATA instead"))
		}
		run, err := a.openRun(ctx, name, f.model)
		if err == nil {
			a.warnOfFewerDraws(run, f.sets)
		}
		return run, err
	}
	m, err := f.model.lookup()
	if err != nil {
		return nil, err
	}
	if _, err := parseParams(m, f.params); err != nil {
		return nil, err
	}
	run := &runstore.Run{Manifest: runstore.Manifest{Command: runstore.Sample}}
	if run.Prior, err = a.prior(priorFlags{modelFlags: f.model, fix: f.params}); err != nil {
		return nil, err
	}
	data, reading, err := a.read(name, f.data)
	run.Series, run.Problem, run.Data = data, runstore.ProblemOf(run.Prior), runstore.DataOf(data, reading)
	return run, err
}
