package jumpvol

import (
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/internal/runstore"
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
	regressors, observed := slices.Concat(m.Terms.Regressors, m.Terms.VarianceRegressors), []string(nil)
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
	o.Regressors, o.Observed, o.Realized = strings.Join(regressors, ","), strings.Join(observed, "\n"), strings.TrimSpace(m.Terms.Realized)
	return o, nil
}
