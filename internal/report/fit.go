package report

import (
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/mle"
)

// A Fit is a maximum of the likelihood. Its JSON is what bayes prints.
type Fit struct {
	Model          string                     `json:"model"`
	Terms          *runstore.Terms            `json:"terms,omitempty"`
	PeriodsPerYear float64                    `json:"periods_per_year"`
	Filter         string                     `json:"filter"`
	N              int                        `json:"n"`
	Fixed          map[string]float64         `json:"fixed"`
	Parameters     map[string]FittedParameter `json:"parameters"`
	Loglik         float64                    `json:"loglik"`
	AIC            float64                    `json:"aic"`
	BIC            float64                    `json:"bic"`
	Warnings       []string                   `json:"warnings"`

	data      runstore.Data
	estimates []mle.Estimate
}

// A FittedParameter is an [mle.Estimate] in JSON.
type FittedParameter struct {
	Estimate float64         `json:"estimate"`
	SE       jsonfloat.Value `json:"se"`
	OuterSE  jsonfloat.Value `json:"se_opg"`
	Status   mle.Status      `json:"status"`
}

// NewFit describes a fit of the run's model to its data.
func NewFit(run *runstore.Run, fit mle.Fit) Fit {
	f := Fit{
		Model: run.Model, Terms: run.Terms, PeriodsPerYear: run.PeriodsPerYear, Filter: run.Settings.Filter, N: run.Data.N, Fixed: run.Fixed, Parameters: map[string]FittedParameter{},
		Loglik: fit.LogLikelihood, AIC: fit.AIC, BIC: fit.BIC, Warnings: []string{}, data: run.Data, estimates: fit.Estimates,
	}
	if fit.CurvesUpward {
		f.Warnings = append(f.Warnings, "these estimates may not be a maximum: the likelihood seems to rise from them in some direction, or is too rough to tell. "+
			"That can also make a parameter look unidentified. Fix some parameters, raise --accuracy, or use bayes sample")
	}
	for _, e := range fit.Estimates {
		f.Parameters[e.Name] = FittedParameter{e.Value, jsonfloat.Value(e.SE), jsonfloat.Value(e.OuterSE), e.Status}
		switch e.Status {
		case mle.Interior:
			if !jsonfloat.Value(e.SE).Exists() {
				f.Warnings = append(f.Warnings, fmt.Sprintf(
					"%s has no standard error, so the maximum is not confirmed along it: fix it, or use bayes sample", e.Name))
			}
		case mle.Boundary:
			f.Warnings = append(f.Warnings, fmt.Sprintf(
				"%s lies on the boundary of its support, so it has no standard error: fix it there, or use bayes sample", e.Name))
		case mle.Unidentified:
			f.Warnings = append(f.Warnings, fmt.Sprintf(
				"%s is not identified: other values fit as well. Fix it, use a smaller model, or use bayes sample", e.Name))
		}
	}
	jumps := checkJumps(run, [][]float64{fit.Values}, "hold their rate down with --fix")
	f.Warnings = append(f.Warnings, slices.Concat(checkFilter(f.Filter), jumps).Warnings()...)
	return f
}

// Title says what was fitted to what.
func (f Fit) Title() string {
	return fmt.Sprintf("Maximum likelihood for %s on %s", f.Model+f.Terms.String(), f.data)
}

// Table has a row for each free parameter.
func (f Fit) Table() Table {
	t := Table{Header: []string{"parameter", "estimate", "se (Hessian)", "se (outer product)", "remark"}, TextColumns: 1}
	for _, e := range f.estimates {
		status := ""
		if e.Status != mle.Interior {
			status = string(e.Status)
		}
		t.Add(e.Name, Beside(e.Value, e.SE), Beside(e.SE, e.SE), Beside(e.OuterSE, e.SE), status)
	}
	return t
}

// Notes are the lines under the table.
func (f Fit) Notes() []string {
	return append(fixedNote(f.Fixed), fmt.Sprintf("Log-likelihood: %.3f by the filter %s. AIC: %.1f. BIC: %.1f.", f.Loglik, f.Filter, f.AIC, f.BIC))
}
