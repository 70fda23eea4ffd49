package cli

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/mle"
	"github.com/jumpvol/jumpvol/sampler"
)

func (a *app) fitCommand() *cobra.Command {
	var data dataFlags
	var prior priorFlags
	var settings runstore.Settings
	command := &cobra.Command{
		Use: "fit DATA --model M", Short: "Find maximum-likelihood estimates and their standard errors", Args: oneData,
		Example: "  bayes fit builtin:djia --model sv --from 1990 --to 2012",
	}
	data.register(command)
	prior.registerFix(command)
	filterFlags(command, &settings)
	command.RunE = a.action(func(ctx context.Context, arguments []string) error {
		run, err := a.newRun("fit", arguments[0], data, prior, settings)
		if err != nil {
			return err
		}
		if err := a.chooseFilter(run.Prior.Model(), &run.Settings); err != nil {
			return err
		}
		result, err := a.fit(ctx, run)
		if errors.Is(err, mle.ErrNoLikelihood) {
			err = badInput(err)
		}
		if err == nil {
			a.warnings.add(result.Warnings...)
			err = a.print(result)
		}
		return err
	})
	return command
}

func (a *app) fit(ctx context.Context, run *runstore.Run) (report.Fit, error) {
	m, returns, progress := run.Prior.Model(), run.Series.Returns, a.newProgress()
	defer progress.finish()
	likelihood, err := a.likelihood(m, returns, run.Settings, searching)
	if err != nil {
		return report.Fit{}, err
	}
	daily, err := a.onCPU(m, returns, run.Settings, searching)
	if err != nil {
		return report.Fit{}, err
	}
	fit, err := mle.Maximize(ctx, mle.Problem{
		Model: m, Returns: returns, Likelihood: likelihood, Daily: daily, Fixed: run.Fixed, Seed: run.Seed,
		Progress: func(count int) { progress.update(sampler.Progress{Stage: "finding the maximum", Done: count}) },
	})
	if err != nil {
		return report.Fit{}, err
	}
	result := report.NewFit(run, fit)
	switch run.Settings.Filter {
	case "sir", "adapted":
		result.Warnings = append(result.Warnings, "this filter's likelihood is rough, so the maximum and its errors are unreliable: use --filter dnf or smooth")
	case "dnf":
		warning, err := a.checkMaximum(ctx, run, fit)
		if result.Warnings = append(result.Warnings, warning...); err != nil {
			return result, err
		}
	}
	return result, nil
}

// checkMaximum compares the maximum with its value on a finer grid.
func (a *app) checkMaximum(ctx context.Context, run *runstore.Run, fit mle.Fit) (warnings []string, err error) {
	const matters = 0.15 // nats
	likelihood, err := a.onCPU(run.Prior.Model(), run.Series.Returns, run.Settings, finer)
	if err != nil {
		return nil, err
	}
	better, err := likelihood.Evaluate(ctx, [][]float64{fit.Values})
	switch {
	case err != nil:
		return nil, err
	case better[0].Err != nil:
		return []string{"the maximum could not be confirmed on a finer grid: " + better[0].Err.Error()}, nil
	case !(math.Abs(better[0].LogLikelihood-fit.LogLikelihood) <= matters):
		return []string{fmt.Sprintf("a finer grid gives %.2f at these estimates: raise --accuracy", better[0].LogLikelihood)}, nil
	}
	return nil, nil
}
