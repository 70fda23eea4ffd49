package report

import (
	"fmt"
	"strconv"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

// Likelihoods has one log-likelihood, or a list of them. Its JSON is what bayes prints.
type Likelihoods struct {
	Model          string            `json:"model"`
	Terms          *runstore.Terms   `json:"terms,omitempty"`
	PeriodsPerYear float64           `json:"periods_per_year"`
	Filter         string            `json:"filter"`
	N              int               `json:"n"`
	Loglik         *float64          `json:"loglik,omitempty"`
	Logliks        []jsonfloat.Value `json:"logliks,omitempty"`
	// OnDevice counts the values that --device gpu computed there.
	OnDevice int `json:"on_device"`

	Data runstore.Data `json:"-"`
}

// Title says what was computed.
func (r Likelihoods) Title() string {
	return fmt.Sprintf("Likelihood of %s on %s", r.Model+r.Terms.String(), r.Data)
}

// Table has a row for each of a list.
func (r Likelihoods) Table() Table {
	t := Table{Header: []string{"set", "loglik"}}
	for i, value := range r.Logliks {
		t.Add(strconv.Itoa(i+1), Fixed(float64(value), 3))
	}
	return t
}

// Notes has the single value.
func (r Likelihoods) Notes() []string {
	if r.Loglik == nil {
		return nil
	}
	return []string{"Log-likelihood: " + Fixed(*r.Loglik, 3)}
}
