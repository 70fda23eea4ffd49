package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
)

type loglikFlags struct {
	data       dataFlags
	model      modelFlags
	filter     jumpvol.Filter
	params     []string
	paramsFile string
}

func (a *app) loglikCommand() *cobra.Command {
	var f loglikFlags
	command := &cobra.Command{
		Use: "loglik DATA --model M --params …", Short: "Compute log-likelihoods at given parameters", Args: oneData,
		Example: "  bayes loglik builtin:djia --model sv --params mu=0.05,kappa=5,theta=0.03,sigma=0.5,rho=-0.7",
		RunE:    a.action(func(ctx context.Context, arguments []string) error { return a.loglik(ctx, arguments[0], f) }),
	}
	f.data.register(command)
	f.model.register(command)
	filterFlags(command, &f.filter)
	paramsFlag(command, &f.params)
	command.Flags().StringVar(&f.paramsFile, "params-file", "", "CSV headed by parameter names, for one likelihood a row; --params supplies any that it lacks")
	return command
}

func (a *app) loglik(ctx context.Context, name string, f loglikFlags) error {
	m, err := f.model.known("--params", f.params)
	if err != nil {
		return err
	}
	data, err := a.read(name, f.data, m)
	if err != nil {
		return err
	}
	m.PeriodsPerYear = data.Reading().PeriodsPerYear // The parameters' support depends on it.
	o := jumpvol.LikelihoodOptions{Options: a.options(), Filter: f.filter}
	if f.paramsFile != "" {
		if o.Sets, err = readSets(f.paramsFile, m); err != nil {
			return err
		}
		m.Fixed = nil
	}
	likelihoods, err := jumpvol.LogLikelihood(ctx, data, m, o)
	return show(a, likelihoods, err)
}

// readSets reads --params-file. The model's fixed values supply any that it lacks.
func readSets(path string, spec jumpvol.Model) ([][]float64, error) {
	m, err := spec.Lookup()
	if err != nil {
		return nil, err
	}
	sets, err := readParamsFile(path, m, spec.Fixed)
	if err != nil {
		return nil, badInput(fmt.Errorf("--params-file %s: %w", path, err))
	}
	return sets, nil
}
