package jumpvol_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/series"
)

// hostileData draws a series of pegs, halts and outliers, with a regressor and a realized variance.
func hostileData(t *rapid.T, days int) jumpvol.Data {
	random := rng.New(rapid.Uint64().Draw(t, "noise"))
	var returns, news, realized []float64
	for len(returns) < days {
		size := rapid.SampledFrom([]float64{0.01, 0.01, 0.06, 2e-4, 1e-6, 0}).Draw(t, "size")
		for range rapid.IntRange(1, days/2).Draw(t, "length") {
			returns = append(returns, size*random.NormFloat64())
		}
		returns = append(returns, rapid.SampledFrom([]float64{0.01, -0.2, 0.77, -0.7}).Draw(t, "outlier"))
	}
	returns = returns[:days]
	for _, y := range returns {
		news = append(news, random.NormFloat64())
		realized = append(realized, y*y*math.Exp(random.NormFloat64()))
	}
	return jumpvol.Data{
		Returns: returns, Columns: []series.Column{{Name: "news", Values: news}, {Name: "rv", Values: realized}},
		Confirmed: true, KeepZeros: rapid.Bool().Draw(t, "keep zeros"),
	}
}

func anyTerms(t *rapid.T, name string) (terms jumpvol.Terms) {
	regressors := rapid.SampledFrom([][]string{nil, nil, {"news"}})
	terms.Mean, terms.Regressors = rapid.SampledFrom([]string{"", "ar1"}).Draw(t, "mean"), regressors.Draw(t, "regressors")
	if strings.HasPrefix(name, "logsv") {
		terms.Errors = rapid.SampledFrom([]string{"t", "t", "normal"}).Draw(t, "errors")
		terms.VarianceRegressors = regressors.Draw(t, "variance regressors")
		terms.Realized = rapid.SampledFrom([]string{"", "", "rv"}).Draw(t, "realized")
	}
	return terms
}

// Every model, with any terms, gives a number or says that it cannot, at draws from its prior and at its own guess.
func TestNoModelFailsOnPegsHaltsAndOutliers(t *testing.T) {
	for _, name := range model.Names() {
		t.Run(name, func(t *testing.T) {
			// Only a series of over 200 days is filtered by the table. The models that take seconds on one have it in the long run alone.
			days, cases, values := 260, 60, 0
			if slices.Contains([]string{"svcj", "svcjsi", "logsvlj", "logsvj"}, name) {
				days, cases = 24, 8
			}
			if testenv.Slow() {
				days, cases = 260, 4*cases
			}
			ctx := t.Context()
			testenv.Property(t, cases, func(t *rapid.T) {
				data, spec := hostileData(t, days), jumpvol.Model{Name: name, Terms: anyTerms(t, name)}
				m := testenv.Must(spec.Lookup())
				prior := testenv.Must(priors.New(m, nil, nil))
				set := testenv.Must(prior.Rand(rng.New(rapid.Uint64().Draw(t, "parameters"))))
				guess, _ := prior.Constrain(prior.Nearest(m.Guess(data.Returns)))
				if strings.HasPrefix(name, "logsv") {
					set[0] = guess[0] // The prior of the level is so wide that its draws fail at once.
				}
				result, err := jumpvol.LogLikelihood(ctx, data, spec, jumpvol.LikelihoodOptions{Sets: [][]float64{set, guess}})
				if errors.Is(err, jumpvol.ErrInput) {
					return
				}
				if err != nil || slices.ContainsFunc(result.Values, func(x float64) bool { return math.IsInf(x, 0) }) {
					t.Fatalf("got %v, %v", result, err)
				}
				for _, value := range result.Values {
					if !math.IsNaN(value) {
						values++
					} else if !strings.Contains(strings.Join(result.Warnings(), " "), model.ErrUnresolved.Error()) {
						t.Fatalf("a NaN comes with %q", result.Warnings())
					}
				}
			})
			if values < cases/2 {
				t.Errorf("only %d of %d likelihoods have a value", values, 2*cases)
			}
		})
	}
}

// An exact day that follows one from the table sees slightly negative masses, which once outweighed the rest on a tiny return.
func TestLeverageWithTErrorsSurvivesAPeg(t *testing.T) {
	data := testenv.Must(jumpvol.Read("testdata/pegbreak.csv", nil, series.Options{}))
	m := jumpvol.Model{Name: "logsvl", Terms: jumpvol.Terms{Errors: "t", Mean: "constant"}}
	fit := testenv.Must(jumpvol.Fit(t.Context(), data, m, jumpvol.FitOptions{}))
	o := jumpvol.LikelihoodOptions{Sets: [][]float64{fit.Values}, Filter: jumpvol.Filter{Accuracy: 4}}
	if finer := testenv.Must(jumpvol.LogLikelihood(t.Context(), data, m, o)).Values[0]; !testenv.Near(fit.LogLikelihood, finer, 0.05) {
		t.Errorf("the maximum is %v, and %v on a finer grid", fit.LogLikelihood, finer)
	}
}

// A patchy model has no law for some values of its parameter on a return of exactly 0.31%.
type patchy struct{ measured }

func (p patchy) LogDensity(x float64, day model.Day) float64 {
	if day.Return == 0.0031 && math.Mod(math.Abs(p.level), 0.1) < 0.02 {
		return math.NaN()
	}
	return p.measured.LogDensity(x, day)
}

func TestALearnerCountsTheParticlesWhoseFilterFails(t *testing.T) {
	m := returnsOnly(func(plain measured) model.Dynamics { return patchy{plain} })
	data := jumpvol.Data{Returns: djia("1992", "1992").Returns[:22]}
	for _, want := range []string{"passed", "failed"} {
		checks := anyway(jumpvol.Learn(t.Context(), data, m, jumpvol.LearnOptions{Particles: 100})).Checks()
		if i := slices.IndexFunc(checks, func(c jumpvol.Check) bool { return c.Name == "the unresolved proposals" }); i < 0 || checks[i].Status != want {
			t.Errorf("got %+v, want that check %s", checks, want)
		}
		data.Returns[21] = 0.0031
	}
}
