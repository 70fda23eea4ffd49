package cli

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"sync"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/gpu"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/filtering/evaluate"
	"github.com/jumpvol/jumpvol/internal/filtering/grid"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/particle"
	"github.com/jumpvol/jumpvol/series"
)

type loglikFlags struct {
	data       dataFlags
	model      modelFlags
	filter     runstore.Settings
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
	m, err := f.model.lookup()
	if err != nil {
		return err
	}
	if err := a.chooseFilter(m, &f.filter); err != nil {
		return err
	}
	sets, err := f.sets(m)
	if err != nil {
		return err
	}
	data, reading, err := a.read(name, f.data)
	if err != nil {
		return err
	}
	likelihood, err := a.likelihood(m, data.Returns, f.filter, checked)
	if err != nil {
		return err
	}
	if estimator, ok := likelihood.(*particle.Likelihood); ok {
		likelihood = watched{estimator, a, data}
	}
	evaluations, err := likelihood.Evaluate(ctx, sets)
	if err != nil {
		return err
	}
	result := loglikResult{Model: m.Name(), Filter: f.filter.Filter, N: len(data.Returns), data: runstore.DataOf(data, reading)}
	if device, ok := likelihood.(*gpu.Likelihood); ok {
		if result.OnDevice = device.OnDevice(); result.OnDevice < len(sets) {
			a.note(fmt.Sprintf("The CPU computed %d of %d, which the device could not resolve.", len(sets)-result.OnDevice, len(sets)))
		}
	}
	if f.filter.Filter == "dnf" {
		a.warnOfCoupling(m, sets)
	}
	if f.paramsFile == "" {
		if err := evaluations[0].Err; err != nil {
			return err
		}
		result.Loglik = &evaluations[0].LogLikelihood
		return a.print(result)
	}
	for i, e := range evaluations {
		result.Logliks = append(result.Logliks, jsonfloat.Value(e.LogLikelihood))
		if e.Err != nil {
			result.Logliks[i] = jsonfloat.Missing()
			a.warn(fmt.Sprintf("parameter set %d has no value: %v", i+1, e.Err))
		}
	}
	return a.print(result)
}

// warnOfCoupling names the first set that has a value, but a rough one on any grid.
func (a *app) warnOfCoupling(m *model.Model, sets [][]float64) {
	for i, values := range sets {
		if d, err := m.Dynamics(values); err == nil && grid.Coupling(d) > grid.SafeCoupling && grid.Coupling(d) <= grid.MostCoupling {
			a.warn(fmt.Sprintf("in parameter set %d the intensity's shock is so closely tied to the returns that the value may be off "+
				"by 0.3 nats in 60 days: check it with --filter adapted, or use a smaller rho_lambda, xi or mean jump", i+1))
			return
		}
	}
}

// watched is a particle likelihood that warns when its particles degenerate.
type watched struct {
	*particle.Likelihood
	app  *app
	data series.Series
}

func (w watched) Evaluate(ctx context.Context, sets [][]float64) ([]model.Evaluation, error) {
	const fewParticles = 10
	var once sync.Once
	return evaluate.Each(ctx, w.app.threads, sets, func(values []float64) (float64, error) {
		e, err := w.Estimate(ctx, values)
		if err == nil && (floats.HasNaN(e.ESS) || floats.Min(e.ESS) < fewParticles) {
			once.Do(func() {
				w.app.warn(fmt.Sprintf("on %s only about %.0f particles explained the return, so the estimate is likely too low, perhaps by many nats: "+
					"use --filter dnf, or more --particles with --filter adapted", w.data.Label(floats.MinIdx(e.ESS)), floats.Min(e.ESS)))
			})
		}
		return floats.Sum(e.LogDensities), err
	})
}

func (f loglikFlags) sets(m *model.Model) ([][]float64, error) {
	if f.paramsFile == "" {
		values, err := parseParams(m, f.params)
		return [][]float64{values}, err
	}
	common, err := parseAssignments("--params", f.params)
	if err != nil {
		return nil, err
	}
	sets, err := readParamsFile(f.paramsFile, m, common)
	if err == nil && len(sets) == 0 {
		err = errors.New("it has no rows: put a parameter set on each line under the header")
	}
	if err != nil {
		return nil, badInput(fmt.Errorf("--params-file %s: %w", f.paramsFile, err))
	}
	return sets, nil
}

type loglikResult struct {
	Model   string            `json:"model"`
	Filter  string            `json:"filter"`
	N       int               `json:"n"`
	Loglik  *float64          `json:"loglik,omitempty"`
	Logliks []jsonfloat.Value `json:"logliks,omitempty"`
	// OnDevice counts the values that --device gpu computed there.
	OnDevice int `json:"on_device"`

	data runstore.Data
}

func (r loglikResult) Title() string { return fmt.Sprintf("Likelihood of %s on %s", r.Model, r.data) }

func (r loglikResult) Table() report.Table {
	t := report.Table{Header: []string{"set", "loglik"}}
	for i, value := range r.Logliks {
		t.Add(strconv.Itoa(i+1), report.Fixed(float64(value), 3))
	}
	return t
}

func (r loglikResult) Notes() []string {
	if r.Loglik == nil {
		return nil
	}
	return []string{"Log-likelihood: " + report.Fixed(*r.Loglik, 3)}
}
