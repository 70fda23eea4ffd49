package conjugate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
)

// A Prior is a conjugate prior on a model that has a [model.ConjugateForm].
type Prior struct {
	*priors.Prior
	// Start holds the statistics of no data.
	Start Statistics
	// places has the position in a parameter set of each field of [Parameters].
	places [6]int
}

// NewPrior refuses a model without a conjugate form, or a prior that is not
// conjugate. Its error names the alternative, such as "--method ibis".
func NewPrior(prior *priors.Prior, alternative string) (*Prior, error) {
	m := prior.Model()
	if !m.Terms().IsZero() {
		return nil, fmt.Errorf("a model with terms, such as t errors or a mean, is %w: use %s", sampler.ErrUnsupported, alternative)
	}
	form, ok := m.ConjugateForm()
	if !ok {
		return nil, fmt.Errorf("model %s is %w, which needs a model with a conjugate form, and so covers %s alone: use %s",
			m.Name(), sampler.ErrUnsupported, strings.Join(modelsWithForm(), ", "), alternative)
	}
	p := &Prior{Prior: prior}
	names := []string{form.Intercept, form.Persistence, form.ShockDeviation, form.JumpProbability, form.JumpMean, form.JumpDeviation}
	for k, name := range names {
		p.places[k] = slices.Index(m.ParameterNames(), name)
	}
	t := translation{statements: prior.Statements(), fixed: prior.Fixed()}
	p.Start.Volatility = t.regression(form.Intercept, form.Persistence, form.ShockDeviation)
	p.Start.Size = t.regression(form.JumpMean, "", form.JumpDeviation)
	p.Start.Jumps, p.Start.Calms = t.probability(form.JumpProbability)
	if t.refused != "" {
		return nil, fmt.Errorf("the prior %s is %w, which needs the conjugate form %s: use that, or %s", t.refused, sampler.ErrUnsupported, t.wanted, alternative)
	}
	return p, nil
}

func modelsWithForm() (names []string) {
	for _, name := range model.Names() {
		m, err := model.Lookup(name, model.TradingDays)
		if err != nil {
			continue
		}
		if _, ok := m.ConjugateForm(); ok {
			names = append(names, name)
		}
	}
	return names
}

// SetOf returns the parameters in the model's order.
func (p *Prior) SetOf(q Parameters) []float64 {
	values := make([]float64, len(p.places))
	for k, value := range [...]float64{q.Alpha, q.Beta, q.Sigma, q.Lambda, q.MuZ, q.SigmaZ} {
		values[p.places[k]] = value
	}
	return values
}

// FreeOf returns the free parameters, in the prior's order.
func (p *Prior) FreeOf(q Parameters) []float64 { return p.Free(p.SetOf(q)) }

// A translation reads priors as conjugate ones, and notes one that is not.
type translation struct {
	statements      []priors.Statement
	fixed           map[string]float64
	refused, wanted string
}

func (t *translation) statement(name string) (s priors.Statement, isFree bool) {
	if i := slices.IndexFunc(t.statements, func(s priors.Statement) bool { return s.Parameter == name }); i >= 0 {
		return t.statements[i], true
	}
	return s, false
}

func (t *translation) refuse(s priors.Statement, wanted string) {
	t.refused = s.String()
	t.wanted = wanted
}

func (t *translation) probability(name string) (jumps, calms float64) {
	switch s, isFree := t.statement(name); {
	case !isFree:
		return t.fixed[name], 0
	case !s.Squared && s.Family == "beta" && slices.Equal(s.Arguments[2:], []float64{0, 1}):
		return s.Arguments[0], s.Arguments[1]
	case !s.Squared && s.Family == "uniform" && slices.Equal(s.Arguments, []float64{0, 1}):
		return 1, 1
	default:
		t.refuse(s, name+"=beta(A,B)")
		return 0, 0
	}
}

func (t *translation) regression(intercept, slope, deviation string) (r Regression) {
	switch s, isFree := t.statement(deviation); {
	case !isFree:
		// A jump of one exact size is taken to vary by a trifle.
		r.Scale = max(t.fixed[deviation]*t.fixed[deviation], 1e-16)
	case s.Squared && s.Family == "invgamma":
		r.Shape = s.Arguments[0]
		r.Scale = s.Arguments[1]
	default:
		t.refuse(s, deviation+"^2=invgamma(SHAPE,SCALE)")
	}
	coefficient := func(name string) (mean, covariance float64) {
		switch s, isFree := t.statement(name); {
		case !isFree:
			return t.fixed[name], 0
		case s.Family == "normal" && s.ScaledBy == deviation:
			return s.Arguments[0], s.Arguments[1] * s.Arguments[1]
		case s.Family == "normal" && s.ScaledBy == "" && r.Shape == 0:
			return s.Arguments[0], s.Arguments[1] * s.Arguments[1] / r.Scale
		default:
			t.refuse(s, fmt.Sprintf("%s=normal(MEAN,FACTOR*%s)", name, deviation))
			return 0, 0
		}
	}
	r.A, r.AA = coefficient(intercept)
	r.B, r.BB = coefficient(slope)
	return r
}
