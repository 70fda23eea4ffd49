package runstore

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/series"
)

// Terms are a model's terms as the flags give them. A nil pointer means none.
type Terms struct {
	// Errors is "normal" or "t", and Mean "none", "constant" or "ar1".
	Errors string `json:"errors"`
	Mean   string `json:"mean"`
	// Each regressor is COLUMN or NAME=EXPRESSION.
	Regressors         []string `json:"regressors"`
	VarianceRegressors []string `json:"variance_regressors"`
	Realized           string   `json:"realized"`
}

var meanWords = []string{model.NoMean: "none", model.ConstantMean: "constant", model.AR1Mean: "ar1"}

// Normalized checks the terms, and writes them in one way. It returns nil for none.
func (t Terms) Normalized() (*Terms, error) {
	t.Errors, t.Mean = cmp.Or(strings.ToLower(t.Errors), "normal"), cmp.Or(strings.ToLower(t.Mean), "none")
	t.Realized = strings.TrimSpace(t.Realized)
	switch {
	case t.Errors != "normal" && t.Errors != "t":
		return nil, fmt.Errorf("--errors is %q: choose normal or t", t.Errors)
	case !slices.Contains(meanWords, t.Mean):
		return nil, fmt.Errorf("--mean is %q: choose one of %s", t.Mean, strings.Join(meanWords, ", "))
	}
	// Together, so that one name cannot stand for two expressions.
	if _, err := t.Items(); err != nil {
		return nil, err
	}
	t.Regressors, t.VarianceRegressors = canonical(t.Regressors), canonical(t.VarianceRegressors)
	if t.String() == "" {
		return nil, nil
	}
	return &t, nil
}

// itemsOf reads a list that [Terms.Items] has passed.
func itemsOf(list []string) []series.Item {
	items, _ := series.ParseItems(strings.Join(list, ","))
	return items
}

func canonical(list []string) []string {
	texts := []string{}
	for _, item := range itemsOf(list) {
		text := item.Name
		if item.Expression != item.Name {
			text += "=" + item.Expression
		}
		texts = append(texts, text)
	}
	return texts
}

// Items lists the regressors of both kinds, each once.
func (t *Terms) Items() ([]series.Item, error) {
	if t == nil {
		return nil, nil
	}
	return series.ParseItems(strings.Join(slices.Concat(t.Regressors, t.VarianceRegressors), ","))
}

// AddTo returns the model with the terms.
func (t *Terms) AddTo(m *model.Model) (*model.Model, error) {
	if t == nil {
		return m, nil
	}
	if _, err := t.Normalized(); err != nil {
		return nil, err
	}
	terms := model.Terms{StudentT: t.Errors == "t", Mean: model.Mean(slices.Index(meanWords, t.Mean)), Realized: t.Realized}
	for _, item := range itemsOf(t.Regressors) {
		terms.Regressors = append(terms.Regressors, item.Name)
	}
	for _, item := range itemsOf(t.VarianceRegressors) {
		terms.VarianceRegressors = append(terms.VarianceRegressors, item.Name)
	}
	return m.WithTerms(terms)
}

// String gives the flags, each after a space.
func (t *Terms) String() (flags string) {
	if t == nil {
		return ""
	}
	add := func(flag, value, usual string) {
		if value != usual {
			flags += " --" + flag + " " + value
		}
	}
	add("errors", t.Errors, "normal")
	add("mean", t.Mean, "none")
	add("regressors", strings.Join(t.Regressors, ","), "")
	add("variance-regressors", strings.Join(t.VarianceRegressors, ","), "")
	add("realized", t.Realized, "")
	return flags
}

// FullName is the model's name with its terms, as in "logsvl --errors t".
func (p Problem) FullName() string { return p.Model + p.Terms.String() }
