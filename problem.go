package jumpvol

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/mle"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
)

// A Model names a model, and changes its prior. Give either Name or Family.
type Model struct {
	// Name is that of a built-in or registered model; see [model.Names].
	Name string
	// Family defines a model of your own, which need not be registered.
	Family model.Family
	Terms  Terms
	// PeriodsPerYear counts the returns in a year. Zero means what [Read] was given, or else what the dates imply, or without dates 252.
	PeriodsPerYear float64
	// Priors replace defaults, as in "kappa=lognormal(1.4,1)".
	Priors []string
	// Fixed holds parameters at these values. A call that estimates nothing needs them all.
	Fixed map[string]float64
}

// Lookup returns the model itself, which describes its parameters and columns.
func (m Model) Lookup() (*model.Model, error) {
	plain, err := m.lookupPlain()
	if err != nil {
		return nil, err
	}
	terms, err := m.Terms.stored()
	if err != nil {
		return nil, err
	}
	whole, err := terms.AddTo(plain)
	return whole, badInput(err)
}

// lookupPlain leaves the terms out.
func (m Model) lookupPlain() (*model.Model, error) {
	periodsPerYear := cmp.Or(m.PeriodsPerYear, model.TradingDays)
	switch {
	case m.Family == nil && m.Name == "":
		return nil, badInput(fmt.Errorf("--model is missing: choose one of %s", strings.Join(model.Names(), ", ")))
	case m.Family == nil:
		found, err := model.Lookup(m.Name, periodsPerYear)
		return found, badInput(err)
	case m.Name != "":
		return nil, badInput(errors.New("the model has both a Name and a Family: keep one"))
	}
	own, err := model.New(m.Family, periodsPerYear)
	if err == nil && model.IsBuiltIn(own.Name()) {
		err = fmt.Errorf("there is a built-in model named %s, for which your runs would be taken: choose another name", own.Name())
	}
	return own, badInput(err)
}

// An approach says how parameters get their values.
type approach int

const (
	bayesian approach = iota
	// withoutPrior is for maximum likelihood and given values. Its prior only supplies coordinates.
	withoutPrior
)

// prior builds the model and its prior, and says how each statement was understood.
func (c *call) prior(spec Model, how approach) (*priors.Prior, error) {
	m, err := spec.Lookup()
	if err != nil {
		return nil, err
	}
	if how == withoutPrior {
		if len(spec.Priors) > 0 {
			return nil, badInput(errors.New("only Sample and Learn use a prior: leave Priors out"))
		}
		prior, err := mle.DefaultPrior(m, spec.Fixed)
		return prior, badInput(err)
	}
	prior, err := runstore.NewPrior(m, spec.Priors, spec.Fixed)
	if err != nil {
		return nil, badInput(err)
	}
	for _, text := range spec.Priors {
		statement, err := priors.Parse(text)
		if err != nil {
			return nil, badInput(err)
		}
		// The note spells the parameter as the model does.
		if index, err := m.Index(statement.Parameter); err == nil {
			statement.Parameter = m.ParameterNames()[index]
		}
		c.note("Prior: " + statement.String())
	}
	return prior, nil
}

// on returns the model at the frequency of the data, unless it has its own.
func (m Model) on(data Data) Model {
	m.PeriodsPerYear = cmp.Or(m.PeriodsPerYear, data.frequency())
	return m
}

// newProblem is the one place where data and a model become a run that has not
// begun: a checked series, a model bound to its columns, and a prior.
func (c *call) newProblem(data Data, spec Model, how approach) (*runstore.Run, error) {
	prior, err := c.prior(spec.on(data), how)
	if err != nil {
		return nil, err
	}
	s, reading, err := c.admit(data, prior.Model().PeriodsPerYear())
	if err != nil {
		return nil, err
	}
	run := &runstore.Run{Prior: prior}
	if err := run.SetSeries(s); err != nil {
		return nil, badInput(err)
	}
	m := run.Prior.Model()
	run.Manifest = runstore.Manifest{
		Command: runstore.Sample, Problem: runstore.ProblemOf(run.Prior), Definition: runstore.DefinitionOf(m),
		Data: runstore.DataOf(s, reading), Seed: c.seed, Versions: runstore.CurrentVersions(),
	}
	run.Data.LastPrice = data.lastPrice()
	run.Data.Columns, run.Data.Ahead = runstore.ColumnsOf(m, run.Series), runstore.AheadOf(m, s)
	if run.Terms, err = spec.Terms.stored(); err != nil {
		return nil, err
	}
	if name := m.Terms().Realized; name != "" && !data.wasRead(name) {
		err = run.Series.CheckRealized(name)
	}
	return run, badInput(err)
}

// newEstimation is [call.newProblem] for data from which parameters are to be estimated.
func (c *call) newEstimation(data Data, spec Model, how approach, settings runstore.Settings) (*runstore.Run, error) {
	run, err := c.newProblem(data, spec, how)
	if err != nil {
		return nil, err
	}
	if err := data.checkWildMoves(); err != nil {
		return nil, err
	}
	run.Settings = settings
	err = run.Series.CheckEstimable()
	if err == nil && !data.KeepZeros {
		halts := len(data.halts())
		if data.resumed != nil {
			halts = data.resumed.halts
		}
		err = checkZeros(run.Series.Returns, halts, run.Prior, settings.Method)
	}
	return run, badInput(err)
}

// givenValues reads the fixed values as a whole parameter set.
func givenValues(m *model.Model, fixed map[string]float64) ([]float64, error) {
	if len(fixed) == 0 && len(m.Parameters()) > 0 {
		return nil, badInput(errors.New("--params is missing: give " + strings.Join(m.ParameterNames(), "=…,") + "=…"))
	}
	values, err := m.Set(fixed)
	return values, badInput(err)
}

// checkPresent refuses a run whose model's equations this program lacks.
func checkPresent(run *runstore.Run) error {
	if run.Prior.Model().IsAbsent() {
		return badInput(fmt.Errorf("the model %s %w", run.Model, model.ErrAbsent))
	}
	return nil
}
