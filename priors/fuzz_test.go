package priors_test

import (
	"math"
	"reflect"
	"testing"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
)

func FuzzParse(f *testing.F) {
	for _, text := range []string{
		"sigma=lognormal(ln(4),1)", "lambda=gamma(shape=2,scale=0.01)", "sigma_z^2=invgamma(2.25,25)", "mu_z=normal(-2,sqrt(0.5)*sigma_z)",
		"phi=beta(5,1.5,-1,1)", "rho=uniform(-1,0)", "sigma=halfnormal(1e-3)", "lambda=exponential(1e3)", "phi=beta(1e-300,1e300)", "sigma=gamma(1e300,1e-300)",
	} {
		f.Add(text)
	}
	m := testenv.Must(model.Lookup("logsvlj", model.TradingDays))
	f.Fuzz(func(t *testing.T, text string) {
		statement, err := priors.Parse(text)
		if err != nil {
			return
		}
		if again, err := priors.Parse(statement.String()); err != nil || !reflect.DeepEqual(again, statement) {
			t.Fatalf("%s reads back as %v, %v", statement, again, err)
		}
		prior, err := priors.New(m, []priors.Statement{statement}, nil)
		if err != nil {
			return
		}
		if values, err := prior.Rand(rng.New(1)); err == nil && (m.Check(values) != nil || math.IsNaN(prior.LogDensity(values))) {
			t.Fatalf("%s gave the draw %v", statement, values)
		}
	})
}
