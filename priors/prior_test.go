package priors_test

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
)

// build makes a prior in which only the named parameters are free, or all if none is named.
func build(name string, free []string, fixed map[string]float64, texts ...string) (*priors.Prior, error) {
	m, err := model.Lookup(name, model.TradingDays)
	if err != nil {
		return nil, err
	}
	values := map[string]float64{}
	if free != nil {
		for i, value := range m.Guess(nil) {
			values[m.ParameterNames()[i]] = value
		}
	}
	for _, name := range free {
		delete(values, name)
	}
	for name, value := range fixed {
		values[name] = value
	}
	var statements []priors.Statement
	for _, text := range texts {
		s, err := priors.Parse(text)
		if err != nil {
			return nil, err
		}
		statements = append(statements, s)
	}
	return priors.New(m, statements, values)
}

// integrate returns the mass of the unconstrained density, and the mean of the
// last free parameter, in one or two dimensions.
func integrate(p *priors.Prior, step float64) (mass, mean float64) {
	var walk func(point []float64)
	walk = func(point []float64) {
		if len(point) == p.Dim() {
			values, logDensity := p.Constrain(point)
			if weight := math.Exp(logDensity) * math.Pow(step, float64(p.Dim())); weight != 0 {
				mass, mean = mass+weight, mean+weight*p.Free(values)[p.Dim()-1]
			}
			return
		}
		for u := -25.0; u < 25; u += step {
			walk(append(point, u))
		}
	}
	walk(nil)
	return mass, mean
}

func TestFamiliesHaveUnitMassAndTheirMeans(t *testing.T) {
	for text, want := range map[string]float64{
		"mu=normal(0.3, 0.5)":            0.3,
		"sigma=normal(0,2)":              2 * math.Sqrt(2/math.Pi),
		"sigma=lognormal(ln 0.4, 1)":     0.4 * math.Exp(0.5),
		"mu=halfnormal(2)":               2 * math.Sqrt(2/math.Pi),
		"rho=uniform(-3,0.5)":            -0.25,
		"rho=beta(2,6)":                  0.25,
		"rho=beta(2,6,-1,1)":             -0.5,
		"theta=gamma(2,50)":              0.04,
		"theta=Gamma(2, scale 0.5)":      1,
		"theta=inverse_gamma(3,2)":       1,
		"sigma^2=invgamma(2.5,scale=4)":  2 / math.Gamma(2.5),
		"sigma=exponential(4)":           0.25,
		"kappa=exponential(rate=0.004) ": 250 - 252/math.Expm1(252.0/250),
	} {
		p, err := build("sv", []string{testenv.Must(priors.Parse(text)).Parameter}, nil, text)
		if err != nil {
			t.Fatal(err)
		}
		if mass, mean := integrate(p, 0.02); !testenv.Near(mass, 1, 1e-7) || !testenv.Near(mean/want, 1, 1e-7) {
			t.Errorf("%s: mass %v and mean %v, want 1 and %v", text, mass, mean, want)
		}
	}
}

func TestJointPriorsHaveUnitMassAndMatchTheirDraws(t *testing.T) {
	for _, c := range []struct {
		model string
		free  []string
		fixed map[string]float64
		texts []string
	}{
		{"svcj", []string{"nu", "rho_z"}, nil, []string{"nu=lognormal(0,1)"}},
		{"svcj", []string{"nu", "rho_z"}, nil, []string{"nu=lognormal(0,1)", "rho_z=uniform(-1,3)"}},
		{"svcj", []string{"nu"}, map[string]float64{"rho_z": 60}, nil},
		{"svcj", []string{"rho_z"}, map[string]float64{"nu": 2}, nil},
		{"logsvj", []string{"mu_z", "sigma_z"}, nil, []string{"sigma_z^2=invgamma(9,25)"}},
		{"logsvj", []string{"alpha_v", "beta_v"}, map[string]float64{"sigma_v": 0.3}, nil},
	} {
		p, err := build(c.model, c.free, c.fixed, c.texts...)
		if err != nil {
			t.Fatal(err)
		}
		draws, source := make([]float64, 20000), rng.New(3)
		for i := range draws {
			values, err := p.Rand(source)
			if err != nil {
				t.Fatal(err)
			}
			draws[i] = p.Free(values)[p.Dim()-1]
		}
		mass, want := integrate(p, 0.07)
		if mean, sd := stat.MeanStdDev(draws, nil); !testenv.Near(mass, 1, 1e-3) || !testenv.Near(mean, want, 4*sd/math.Sqrt(20000)) {
			t.Errorf("%v: mass %v; draws average %v, the density %v", p.Statements(), mass, mean, want)
		}
	}
}

func TestCoordinatesAndTextRoundTrip(t *testing.T) {
	testenv.Property(t, 100, func(t *rapid.T) {
		p, err := build(rapid.SampledFrom(model.Names()).Draw(t, "model"), nil, nil)
		if err != nil {
			t.Fatal(err)
		}
		values, err := p.Rand(rng.New(rapid.Uint64().Draw(t, "seed")))
		if err != nil {
			t.Fatal(err)
		}
		if back, _ := p.Constrain(p.Unconstrain(values)); !floats.EqualApprox(back, values, 1e-10) {
			t.Fatalf("%v came back as %v", values, back)
		}
		if len(p.Statements()) != p.Dim() {
			t.Fatalf("%d parameters have the priors %v", p.Dim(), p.Statements())
		}
		for _, s := range p.Statements() {
			if back, err := priors.Parse(s.String()); err != nil || !reflect.DeepEqual(back, s) {
				t.Fatalf("%v came back as %v, %v", s, back, err)
			}
		}
	})
}

func TestErrorsSayWhatWouldWork(t *testing.T) {
	for _, c := range []struct {
		texts []string
		fixed map[string]float64
		want  string
	}{
		{[]string{"kappa"}, nil, "NAME=FAMILY(ARGUMENTS)"},
		{[]string{"kappa=cauchy(0,1)"}, nil, "normal(mean,sd), lognormal"},
		{[]string{"kappa=normal(1)"}, nil, "normal(mean,sd)"},
		{[]string{"kappa=normal(1,-2)"}, nil, "must be positive"},
		{[]string{"kappa=normal(nan,2)"}, nil, "finite"},
		{[]string{"kappa=normal(one,2)"}, nil, "not a number"},
		{[]string{"kappa=gamma(rate=1,shape=2)"}, nil, "argument 1 is shape"},
		{[]string{"kappa=uniform(2,1)"}, nil, "less than"},
		{[]string{"kappa=uniform(-2,-1)"}, nil, "0 < kappa < 252"},
		{[]string{"kapa=normal(1,2)"}, nil, "mu, kappa, theta"},
		{[]string{"mu^2=gamma(1,2)"}, nil, "can be negative"},
		{[]string{"mu=normal(0,rho)"}, nil, "positive parameter"},
		{[]string{"mu=normal(0,1)", "mu=normal(0,2)"}, nil, "two priors"},
		{[]string{"mu=normal(0,1)"}, map[string]float64{"mu": 0}, "is fixed and has a prior"},
		{[]string{"nu=uniform(1,2)", "rho_z=uniform(2,3)"}, nil, "rho_z * nu < 1"},
		{nil, map[string]float64{"rho": 1}, "-1 < rho < 1"},
		{nil, map[string]float64{"nu": 1, "rho_z": 1}, "rho_z * nu < 1"},
	} {
		if _, err := build("svcj", nil, c.fixed, c.texts...); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v with %v: got %v, want %q", c.texts, c.fixed, err, c.want)
		}
	}
}

func TestASetIsNotTakenForADraw(t *testing.T) {
	p, err := build("logsv", nil, map[string]float64{"mu": 0})
	if err != nil {
		t.Fatal(err)
	}
	set, draw := []float64{0, 0.9, 0.2}, []float64{0.9, 0.2}
	for name, call := range map[string]func(){
		"Set": func() { p.Set(set) }, "Constrain": func() { p.Constrain(set) },
		"Free": func() { p.Free(draw) }, "Unconstrain": func() { p.Unconstrain(draw) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if message := fmt.Sprint(recover()); !strings.Contains(message, "phi sigma") {
					t.Errorf("got %s, want a panic that names the parameters", message)
				}
			}()
			call()
		})
	}
}
