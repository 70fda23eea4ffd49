package jumpvol

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/series"
)

// ReadFor is [Read] for data with which [Learn] is to resume the run in the folder dir. What the
// model and the options leave out is taken from that run, but for To. It reads the model's columns
// too. If the folder holds no run yet, the model and the options stand as they are.
func ReadFor(dir, name string, stdin io.Reader, m Model, o series.Options) (Data, error) {
	stored, err := peekLearnt(dir, m)
	if err != nil {
		return Data{}, err
	}
	o.PeriodsPerYear = cmp.Or(o.PeriodsPerYear, m.PeriodsPerYear)
	if stored != nil {
		m = m.namedAs(stored)
		o = stored.CompleteOptions(o)
	}
	if _, err := m.Lookup(); err != nil {
		return Data{}, err
	}
	if o, err = m.ReadOptions(o); err != nil {
		return Data{}, err
	}
	if stored == nil {
		return Read(name, stdin, o)
	}
	return readOverlap(name, stdin, o, stored.Data)
}

// peekLearnt returns nil if the folder holds no run.
func peekLearnt(dir string, m Model) (*runstore.Run, error) {
	if dir == "" {
		return nil, nil
	}
	families, err := OpenOptions{Family: m.Family}.families()
	if err != nil {
		return nil, err
	}
	stored, err := runstore.Peek(dir, families...)
	switch {
	case errors.Is(err, runstore.ErrNoRun):
		return nil, nil
	case err != nil:
		return nil, badInput(err)
	case stored.Command != runstore.Learn:
		return nil, refuseToResume(dir, "command ("+stored.Command+" and "+runstore.Learn+")")
	}
	return stored, nil
}

// A lateStart is the reader's error for a regressor that lies before the first row of its file.
type lateStart interface {
	error
	// ReadableFrom is the earliest first day that could mend it.
	ReadableFrom() time.Time
}

// readOverlap passes over the first days of a shortened file if they lack a regressor, since the run has them.
func readOverlap(name string, stdin io.Reader, o series.Options, stored runstore.Data) (Data, error) {
	var seen bytes.Buffer
	fromTheTop := func() io.Reader {
		if stdin == nil {
			return nil
		}
		return io.MultiReader(bytes.NewReader(seen.Bytes()), io.TeeReader(stdin, &seen))
	}
	data, firstErr := Read(name, fromTheTop(), o)
	later := o
	var from time.Time
	for err := firstErr; err != nil; {
		late, isLate := errors.AsType[lateStart](err)
		if !isLate {
			return Data{}, err
		}
		from = slices.MaxFunc([]time.Time{late.ReadableFrom(), from.AddDate(0, 0, 1)}, time.Time.Compare)
		if later.From = from.Format(time.DateOnly); later.From > stored.Last {
			return Data{}, firstErr
		}
		data, err = Read(name, fromTheTop(), later)
	}
	data.options = o
	return data, nil
}

// namedAs takes the name and the terms that were left out from a stored run.
func (m Model) namedAs(stored *runstore.Run) Model {
	if m.Name == "" && m.Family == nil {
		m.Name = stored.Model
	}
	if stored.Terms == nil || m.Family == nil && !strings.EqualFold(m.Name, stored.Model) {
		return m
	}
	m.Terms.Errors = cmp.Or(m.Terms.Errors, stored.Terms.Errors)
	m.Terms.Mean = cmp.Or(m.Terms.Mean, stored.Terms.Mean)
	m.Terms.Realized = cmp.Or(m.Terms.Realized, stored.Terms.Realized)
	if m.Terms.Regressors == nil {
		m.Terms.Regressors = stored.Terms.Regressors
	}
	if m.Terms.VarianceRegressors == nil {
		m.Terms.VarianceRegressors = stored.Terms.VarianceRegressors
	}
	return m
}

// completedBy takes all that was left out from a stored run. A parameter that is given
// neither a prior nor a value has the run's.
func (m Model) completedBy(stored *runstore.Run, data Data) (Model, error) {
	m = m.namedAs(stored)
	m.PeriodsPerYear = cmp.Or(m.PeriodsPerYear, data.options.PeriodsPerYear, stored.PeriodsPerYear)
	whole, err := m.Lookup()
	if err != nil {
		return m, err
	}
	terms, err := m.Terms.stored()
	if err != nil {
		return m, err
	}
	if name := (runstore.Problem{Model: whole.Name(), Terms: terms}).FullName(); !strings.EqualFold(name, stored.FullName()) {
		return m, refuseToResume(stored.Dir, "model ("+stored.FullName()+" and "+name+")")
	}
	given := slices.Collect(maps.Keys(m.Fixed))
	for _, text := range m.Priors {
		statement, err := priors.Parse(text)
		if err != nil {
			return m, badInput(err)
		}
		given = append(given, statement.Parameter)
	}
	isLeftOut := func(parameter string) bool {
		_, err := whole.Index(parameter)
		return err == nil && !slices.ContainsFunc(given, func(name string) bool { return strings.EqualFold(name, parameter) })
	}
	fixed := map[string]float64{}
	maps.Copy(fixed, m.Fixed)
	for parameter, value := range stored.Fixed {
		if isLeftOut(parameter) {
			fixed[parameter] = value
		}
	}
	m.Fixed, m.Priors = fixed, slices.Clone(m.Priors)
	for _, statement := range stored.Prior.Statements() {
		if isLeftOut(statement.Parameter) && !isDefaultPrior(whole, statement) {
			m.Priors = append(m.Priors, statement.String())
		}
	}
	return m, nil
}

// isDefaultPrior tells the priors that need no statement, and so no note in every daily update.
func isDefaultPrior(m *model.Model, statement priors.Statement) bool {
	return slices.ContainsFunc(m.Parameters(), func(p model.Parameter) bool {
		usual, err := priors.Parse(p.Prior)
		return err == nil && usual.String() == statement.String()
	})
}

// completedBy takes the settings that were left out from a stored run of the same method.
func (o LearnOptions) completedBy(s runstore.Settings) LearnOptions {
	o.Method = cmp.Or(o.Method, s.Method)
	o.Accuracy = cmp.Or(o.Accuracy, s.Accuracy)
	if o.Method == s.Method {
		o.Particles = cmp.Or(o.Particles, s.Particles)
		o.Iterations = cmp.Or(o.Iterations, s.Iterations)
		o.Lag = cmp.Or(o.Lag, s.Lag)
		o.NoRefresh = o.NoRefresh || s.NoRefresh
	}
	return o
}
