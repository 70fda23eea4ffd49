package jumpvol

import (
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/series"
)

// Terms are parts that can be added to a model, in any combination. See docs/models.md.
type Terms struct {
	// Errors is "normal" (the default) or "t".
	Errors string
	// Mean is "none" (the default), "constant" or "ar1".
	Mean string
	// Regressors enter the return's mean, and VarianceRegressors its log variance. Each is
	// COLUMN or NAME=EXPRESSION, such as "fear=lag(log(VIX))". [Model.ReadOptions] lets [Read]
	// work out the expressions. Data of your own have a column of that NAME instead.
	Regressors, VarianceRegressors []string
	// Realized names a column of decimal variances, or for [Read] is "range".
	Realized string
}

func (t Terms) stored() (*runstore.Terms, error) {
	terms, err := runstore.Terms(t).Normalized()
	return terms, badInput(err)
}

// ReadOptions adds to the options the columns that the model reads, so that [Read] finds them.
func (m Model) ReadOptions(o series.Options) (series.Options, error) {
	regressors := slices.Concat(m.Terms.Regressors, m.Terms.VarianceRegressors)
	var observed []string
	if m.Name != "" || m.Family != nil {
		plain, err := m.lookupPlain()
		if err != nil {
			return o, err
		}
		for _, column := range plain.Columns() {
			if column.Observed {
				observed = append(observed, column.Name)
			} else {
				regressors = append(regressors, column.Name)
			}
		}
	}
	o.Regressors = strings.Join(regressors, ",")
	o.Observed = strings.Join(observed, "\n")
	o.Realized = strings.TrimSpace(m.Terms.Realized)
	return o, nil
}

func itemNamed(items []series.Item, name string) (item series.Item, found bool) {
	i := slices.IndexFunc(items, func(item series.Item) bool { return strings.EqualFold(item.Name, name) })
	if i < 0 {
		return series.Item{}, false
	}
	return items[i], true
}

// itemsOf says how each of a model's given columns is found in a file.
func itemsOf(m *model.Model, terms *runstore.Terms) ([]series.Item, error) {
	items, err := terms.Items()
	if err != nil {
		return nil, err
	}
	for _, column := range m.Columns() {
		if _, isListed := itemNamed(items, column.Name); !isListed && !column.Observed {
			items = append(items, series.Item{Name: column.Name, Expression: column.Name})
		}
	}
	return items, nil
}
