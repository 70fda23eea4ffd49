package model

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

// Terms are parts that can be added to a model, in any combination. The zero value adds none.
// In percent returns r, with the columns X and W of the return's own day:
//
//	u  = r − b0 − ar r_before − Σ b_k X_k
//	s² = exp(x + Σ g_k W_k)
//	u  = s √τ e + jump,   where √τ e is Student's t with variance 1
//	log(10⁴ RV) ~ N(log(exp(rv_bias) s² + rv_return u²), rv_noise²)
//
// Any model can take the first line, and then describes u/100. The others are for a log variance.
type Terms struct {
	// StudentT gives the return's shock Student's t law, with the parameter df.
	StudentT bool
	Mean     Mean
	// Regressors and VarianceRegressors name the columns X and W.
	Regressors, VarianceRegressors []string
	// Realized names the column RV, a period's variance as a decimal. Where it is
	// missing or zero, only the return is observed. The likelihood is that of its log.
	Realized string
}

// A Mean is the form of the return's mean.
type Mean int

// The means.
const (
	NoMean Mean = iota
	// ConstantMean adds b0. A model that has a drift of its own refuses it.
	ConstantMean
	// AR1Mean adds ar, and b0 too where there is no drift.
	AR1Mean
)

// IsZero reports whether there are no terms.
func (t Terms) IsZero() bool {
	return t.Mean == NoMean && len(t.Regressors) == 0 && !t.extendsVariance()
}

func (t Terms) extendsVariance() bool {
	return t.StudentT || len(t.VarianceRegressors) > 0 || t.Realized != ""
}

// Terms are those that [Model.WithTerms] added.
func (m *Model) Terms() Terms { return m.terms }

// WithTerms returns the model with more parameters and columns, after its own. Give the columns afterwards.
func (m *Model) WithTerms(t Terms) (*Model, error) {
	if t.IsZero() {
		return m, nil
	}
	core, _ := Split(m.Example())
	_, isLogVariance := core.(LogVariance)
	if err := m.checkTerms(t, isLogVariance); err != nil {
		return nil, err
	}
	t.Regressors = slices.Clone(t.Regressors)
	t.VarianceRegressors = slices.Clone(t.VarianceRegressors)
	with := &Model{definition: m.definition, periodsPerYear: m.periodsPerYear, terms: t}
	d := &with.definition
	d.Conjugate = nil
	d.Parameters = slices.Concat(d.Parameters, t.parameters(isLogVariance))
	d.Columns = m.Columns()
	for _, name := range slices.Concat(t.Regressors, t.VarianceRegressors) {
		if with.column(name) < 0 {
			d.Columns = append(d.Columns, Column{Name: name})
		} else if d.Columns[with.column(name)].Observed {
			return nil, fmt.Errorf("the model observes %q, so that cannot be a regressor: give its lag a name of its own", name)
		}
	}
	if t.Realized != "" {
		if with.column(t.Realized) >= 0 {
			return nil, fmt.Errorf("%q is both a regressor and the realized variance: use its lag as the regressor, as in before=lag(%[1]s)", t.Realized)
		}
		d.Columns = append(d.Columns, Column{Name: t.Realized, Observed: true})
	}
	for i, p := range d.Parameters {
		if with.index(p.Name) != i {
			return nil, fmt.Errorf("two parameters would be named %s: name each regressor once, or give one another name by NAME=COLUMN", p.Name)
		}
	}
	return with, nil
}

func (m *Model) checkTerms(t Terms, isLogVariance bool) error {
	const cure = "use logsv, logsvl, logsvlj or logsvj"
	for _, name := range slices.Concat(t.Regressors, t.VarianceRegressors) {
		if coefficientName("", name) == "" {
			return fmt.Errorf("the regressor %q has no letter or digit from which to name its parameter: give it a name by NAME=COLUMN", name)
		}
	}
	switch {
	case !m.terms.IsZero():
		return fmt.Errorf("model %s has terms already: give them all at once", m.Name())
	case t.Mean < NoMean || t.Mean > AR1Mean:
		return fmt.Errorf("the mean %d is not known: choose NoMean, ConstantMean or AR1Mean", t.Mean)
	case isLogVariance:
		return nil
	case t.StudentT:
		return fmt.Errorf("--errors t needs a log variance, which %s lacks: %s", m.Name(), cure)
	case t.Realized != "":
		return fmt.Errorf("--realized needs a log variance, which %s lacks: %s", m.Name(), cure)
	case len(t.VarianceRegressors) > 0:
		return fmt.Errorf("--variance-regressors needs a log variance, which %s lacks: %s", m.Name(), cure)
	case t.Mean == ConstantMean:
		return fmt.Errorf("model %s has a drift of its own: leave out --mean constant, or %s", m.Name(), cure)
	}
	return nil
}

var notInName = regexp.MustCompile(`[^A-Za-z0-9]+`)

func coefficientName(prefix, column string) string {
	return prefix + strings.Trim(notInName.ReplaceAllString(column, "_"), "_")
}

// Coefficients names the parameters of the Regressors and of the VarianceRegressors.
func (t Terms) Coefficients() (inMean, inVariance []string) {
	for _, name := range t.Regressors {
		inMean = append(inMean, coefficientName("b_", name))
	}
	for _, name := range t.VarianceRegressors {
		inVariance = append(inVariance, coefficientName("g_", name))
	}
	return inMean, inVariance
}

func (t Terms) parameters(lacksDrift bool) (parameters []Parameter) {
	add := func(p ...Parameter) { parameters = append(parameters, p...) }
	if t.StudentT {
		add(Between(2, math.Inf(1), "df", "degrees of freedom of the return's shock", "exponential(0.1)", 10))
	}
	if t.Mean != NoMean && lacksDrift {
		add(Unbounded("b0", "mean return, in percent", "normal(0,1)", 0))
	}
	if t.Mean == AR1Mean {
		add(Between(-1, 1, "ar", "share of the return before that carries over", "normal(0,0.25)", 0))
	}
	inMean, inVariance := t.Coefficients()
	for k, name := range inMean {
		add(Unbounded(name, "return, in percent, per unit of "+t.Regressors[k], "normal(0,10)", 0))
	}
	for k, name := range inVariance {
		add(Unbounded(name, "log variance per unit of "+t.VarianceRegressors[k], "normal(0,2)", 0))
	}
	if t.Realized != "" {
		add(
			Unbounded("rv_bias", "log of the realized variance over the day's variance", "normal(0,2)", -0.5),
			Positive("rv_noise", "standard deviation of the log realized variance", "lognormal(ln(0.5),0.7)", 0.5),
			Positive("rv_return", "share of the squared return in the realized variance", "exponential(3)", 0.2).orZero(),
		)
	}
	return parameters
}

// termOf says which term has a parameter of that name, as the end of a message. It is empty if none has.
func termOf(parameter string) string {
	var flag string
	switch name := strings.ToLower(parameter); {
	case name == "df":
		flag = "--errors t"
	case name == "b0":
		flag = "--mean constant"
	case name == "ar":
		flag = "--mean ar1"
	case name == "rv_bias" || name == "rv_noise" || name == "rv_return":
		flag = "--realized"
	case strings.HasPrefix(name, "b_"):
		flag = "an item of --regressors"
	case strings.HasPrefix(name, "g_"):
		flag = "an item of --variance-regressors"
	default:
		return ""
	}
	return fmt.Sprintf("; %s comes with %s", parameter, flag)
}
