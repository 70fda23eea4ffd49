// Package reference gives tests the values that were computed independently of
// the project, and the returns that they hold for.
package reference

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/series"
)

// A Case is a model on a window of the S&P 500, or of the built-in Dow Jones series.
type Case struct {
	Model, From, To string
	Fix             map[string]float64
	isBuiltIn       bool
}

// A Likelihood is a reference log-likelihood, with its tolerance in nats.
type Likelihood struct {
	Case
	Params            map[string]float64
	Loglik, Tolerance float64
}

// A Posterior is a reference posterior under the default priors.
type Posterior struct {
	Case
	LogEvidence float64 `json:"log_evidence"`
	Parameters  map[string]struct{ Mean, SD, Median float64 }
}

// A Fit is a reference maximum of the likelihood.
type Fit struct {
	Case
	Loglik    float64
	Estimates map[string]float64
}

// A Ridge is a reference posterior in which few large jumps and many small ones both fit.
type Ridge struct {
	Case
	LogEvidence float64 `json:"log_evidence"`
	OmegaOver50 float64 `json:"omega_over_50"`
}

// Values holds the references.
type Values struct {
	Likelihoods []Likelihood
	Posteriors  []Posterior
	Fits        []Fit
	Options     []Option
	Ridges      []Ridge
}

// An Option holds reference put prices or implied volatilities, at a spot of 100.
type Option struct {
	Model                string
	Params               map[string]float64
	Rate, Dividend, Days float64
	Strikes, Puts, IVs   []float64
}

// IsContinuous reports whether the case's model is one of Bates's.
func (c Case) IsContinuous() bool { return strings.HasPrefix(c.Model, "bates") }

// Discrete returns the likelihoods of the discrete-time models.
func (v Values) Discrete() []Likelihood {
	return slices.DeleteFunc(slices.Clone(v.Likelihoods), Likelihood.IsContinuous)
}

// Continuous returns the likelihoods of Bates's models.
func (v Values) Continuous() []Likelihood {
	return slices.DeleteFunc(slices.Clone(v.Likelihoods), func(l Likelihood) bool { return !l.IsContinuous() })
}

// Load reads the references, or skips the test where they are missing.
func Load(t testing.TB) Values {
	t.Helper()
	text, err := os.ReadFile(testenv.Shared(t, "references.json"))
	if err != nil {
		t.Fatal(err)
	}
	var values Values
	if err := json.Unmarshal(text, &values); err != nil {
		t.Fatal(err)
	}
	// A test that loops over an empty list would pass.
	if min(len(values.Discrete()), len(values.Continuous()), len(values.Posteriors), len(values.Fits), len(values.Options), len(values.Ridges)) == 0 {
		t.Fatal("references.json lacks likelihoods, posteriors, fits, options or ridges")
	}
	return values
}

// SP500 returns the index's returns between two dates.
func SP500(t testing.TB, from, to string) series.Series {
	t.Helper()
	s, _, err := series.Open(testenv.Shared(t, "data", "sp500.csv"), nil, series.Options{From: from, To: to})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func (c Case) String() string {
	return fmt.Sprintf("%s_%s_%s_%dfixed", c.Model, c.From, c.To, len(c.Fix))
}

// Open returns the case's model and returns.
func (c Case) Open(t testing.TB) (*model.Model, []float64) {
	t.Helper()
	m, err := model.Lookup(c.Model, model.TradingDays)
	if err != nil {
		t.Fatal(err)
	}
	if c.isBuiltIn {
		return m, djia(c.From, c.To).Returns
	}
	return m, SP500(t, c.From, c.To).Returns
}
