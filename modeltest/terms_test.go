package modeltest_test

import (
	"math"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/modeltest"
)

func TestALogVarianceWithTermsIsConsistent(t *testing.T) {
	wave := make([]float64, 100)
	for day := range wave {
		wave[day] = math.Sin(float64(day))
	}
	for _, c := range []struct {
		name    string
		terms   model.Terms
		values  []float64
		columns [][]float64
	}{
		{"logsvl", model.Terms{StudentT: true, Mean: model.AR1Mean}, []float64{-0.3, 0.95, 0.3, -0.7, 5, 0.1, 0.2}, nil},
		{"logsvlj", model.Terms{VarianceRegressors: []string{"W"}}, []float64{-0.3, 0.95, 0.3, -0.7, 0.05, -1, 2.5, 0.8}, [][]float64{wave}},
	} {
		m := testenv.Must(testenv.Must(model.Lookup(c.name, model.TradingDays)).WithTerms(c.terms))
		if err := modeltest.Check(t.Context(), testenv.Must(m.WithColumns(c.columns)), c.values); err != nil {
			t.Errorf("%s with %+v: %v", c.name, c.terms, err)
		}
	}
}
