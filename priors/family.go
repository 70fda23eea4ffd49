package priors

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"
)

// A distribution is a law on the line, before any restriction to a support.
type distribution interface {
	LogProb(x float64) float64
	CDF(x float64) float64
	Quantile(p float64) float64
}

// A family is a kind of prior that a statement can name.
type family struct {
	name    string
	aliases []string
	// arguments names the arguments. The last ones may have defaults.
	arguments []string
	defaults  []float64
	// positive lists the arguments that must be above zero.
	positive []int
	// bounded says that the support has two ends.
	bounded bool
	// support is that of the law with these arguments.
	support func(a []float64) (lower, upper float64)
	law     func(a []float64) distribution
}

func wholeLine([]float64) (lower, upper float64) { return math.Inf(-1), math.Inf(1) }
func halfLine([]float64) (lower, upper float64)  { return 0, math.Inf(1) }

var families = []family{
	{
		name: "normal", arguments: []string{"mean", "sd"}, positive: []int{1}, support: wholeLine,
		law: func(a []float64) distribution { return distuv.Normal{Mu: a[0], Sigma: a[1]} },
	},
	{
		name: "lognormal", arguments: []string{"meanlog", "sdlog"}, positive: []int{1}, support: halfLine,
		law: func(a []float64) distribution { return distuv.LogNormal{Mu: a[0], Sigma: a[1]} },
	},
	{
		// Restriction to the half line doubles the density.
		name: "halfnormal", arguments: []string{"scale"}, positive: []int{0}, support: halfLine,
		law: func(a []float64) distribution { return distuv.Normal{Sigma: a[0]} },
	},
	{
		name: "uniform", bounded: true, arguments: []string{"lower", "upper"},
		support: func(a []float64) (lower, upper float64) { return a[0], a[1] },
		law:     func(a []float64) distribution { return distuv.Uniform{Min: a[0], Max: a[1]} },
	},
	{
		name: "beta", bounded: true, arguments: []string{"a", "b", "lower", "upper"}, defaults: []float64{0, 1}, positive: []int{0, 1},
		support: func(a []float64) (lower, upper float64) { return a[2], a[3] },
		law: func(a []float64) distribution {
			return stretched{distuv.Beta{Alpha: a[0], Beta: a[1]}, a[2], a[3] - a[2]}
		},
	},
	{
		name: "gamma", arguments: []string{"shape", "rate"}, positive: []int{0, 1}, support: halfLine,
		law: func(a []float64) distribution { return distuv.Gamma{Alpha: a[0], Beta: a[1]} },
	},
	{
		name: "invgamma", aliases: []string{"inversegamma"}, arguments: []string{"shape", "scale"}, positive: []int{0, 1}, support: halfLine,
		law: func(a []float64) distribution { return distuv.InverseGamma{Alpha: a[0], Beta: a[1]} },
	},
	{
		name: "exponential", arguments: []string{"rate"}, positive: []int{0}, support: halfLine,
		law: func(a []float64) distribution { return distuv.Exponential{Rate: a[0]} },
	},
}

// stretched is the law of shift + width X.
type stretched struct {
	unit         distribution
	shift, width float64
}

func (s stretched) LogProb(x float64) float64 {
	return s.unit.LogProb((x-s.shift)/s.width) - math.Log(s.width)
}
func (s stretched) CDF(x float64) float64      { return s.unit.CDF((x - s.shift) / s.width) }
func (s stretched) Quantile(p float64) float64 { return s.shift + s.width*s.unit.Quantile(p) }

// rooted is the law of √X, on the positive half line.
type rooted struct{ square distribution }

func (r rooted) LogProb(x float64) float64  { return r.square.LogProb(x*x) + math.Log(2*x) }
func (r rooted) CDF(x float64) float64      { return r.square.CDF(x * x) }
func (r rooted) Quantile(p float64) float64 { return math.Sqrt(max(r.square.Quantile(p), 0)) }

func findFamily(name string) (*family, error) {
	bare := strings.NewReplacer("_", "", "-", "", " ", "").Replace(name)
	var forms []string
	for i := range families {
		if f := &families[i]; f.name == bare || slices.Contains(f.aliases, bare) {
			return f, nil
		}
		forms = append(forms, families[i].form())
	}
	return nil, fmt.Errorf("unknown family %q: choose one of %s", name, strings.Join(forms, ", "))
}

func (f *family) form() string {
	required := len(f.arguments) - len(f.defaults)
	text := f.name + "(" + strings.Join(f.arguments[:required], ",")
	if len(f.defaults) > 0 {
		text += "[," + strings.Join(f.arguments[required:], ",") + "]"
	}
	return text + ")"
}

func (f *family) check(arguments []float64) error {
	if len(arguments) != len(f.arguments) {
		return fmt.Errorf("it takes the form %s", f.form())
	}
	for i, value := range arguments {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return fmt.Errorf("its %s is %g and must be a finite number", f.arguments[i], value)
		}
		if slices.Contains(f.positive, i) && !(value > 0) {
			return fmt.Errorf("its %s is %g and must be positive, in %s", f.arguments[i], value, f.form())
		}
	}
	if lower, upper := f.support(arguments); !(lower < upper) {
		return fmt.Errorf("its lower bound %g must be less than its upper bound %g", lower, upper)
	}
	return nil
}
