package runstore

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/release/version"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/series"
)

// Format is the version of the run folder that this release writes, and the newest that it reads.
const Format = 3

// The commands that make runs.
const (
	Sample = "sample"
	Learn  = "learn"
)

// A Manifest is run.json: what was asked for, and what came of it.
type Manifest struct {
	Format  int    `json:"format"`
	Command string `json:"command"`
	Problem
	// Definition is nil for a built-in model.
	Definition *Definition `json:"definition,omitempty"`
	Data       Data        `json:"data"`
	Seed       uint64      `json:"seed"`
	Settings   Settings    `json:"settings"`
	Versions   Versions    `json:"versions"`
	// Outcome is nil until the run has finished.
	Outcome *Outcome `json:"outcome"`
}

// A Problem is a model with its prior.
type Problem struct {
	Model          string  `json:"model"`
	Terms          *Terms  `json:"terms,omitempty"`
	PeriodsPerYear float64 `json:"periods_per_year"`
	// Priors has a statement for every free parameter, so that a run does not
	// depend on a later release's defaults.
	Priors []string           `json:"priors"`
	Fixed  map[string]float64 `json:"fixed"`
}

// ProblemOf describes a prior.
func ProblemOf(prior *priors.Prior) Problem {
	p := Problem{Model: prior.Model().Name(), PeriodsPerYear: prior.Model().PeriodsPerYear(), Priors: []string{}, Fixed: prior.Fixed()}
	for _, s := range prior.Statements() {
		p.Priors = append(p.Priors, s.String())
	}
	return p
}

// Data identifies the returns of a run.
type Data struct {
	Source string `json:"source"`
	Column string `json:"column"`
	N      int    `json:"n"`
	// First and Last are empty for an undated series.
	First string `json:"first"`
	Last  string `json:"last"`
	// LastPrice is the price at which the last return ends, or zero if that is not known.
	LastPrice float64 `json:"last_price,omitempty"`
	// SHA256 is the hash of the returns as big-endian float64s.
	SHA256 string `json:"sha256"`
	// Warnings are those of the reader.
	Warnings []string `json:"warnings"`
	// Columns are those that the model reads, in its order.
	Columns []Column `json:"columns,omitempty"`
	// Ahead has, for each of them, the values after the last return that its lags make known.
	Ahead [][]float64 `json:"ahead,omitempty"`
	// Reading is nil for a sampled run, for data that came from no file, and in runs of earlier releases.
	Reading *Reading `json:"reading,omitempty"`
	// KeepZeros says that a learner was told to take many returns of zero.
	KeepZeros bool `json:"keep_zeros,omitempty"`
	// Rebased is [History.Rebased].
	Rebased bool `json:"rebased,omitempty"`
}

// DataOf describes a series.
func DataOf(s series.Series, reading series.Reading) Data {
	d := Data{Source: reading.Source, Column: reading.Column, N: len(s.Returns), SHA256: hashOf(s.Returns), Warnings: append([]string{}, reading.Warnings...)}
	if len(s.Dates) > 0 {
		d.First, d.Last = s.Dates[0].Format(time.DateOnly), s.Dates[len(s.Dates)-1].Format(time.DateOnly)
	}
	return d
}

func (d Data) String() string {
	if d.First == "" {
		return fmt.Sprintf("%d returns of %s", d.N, d.Source)
	}
	return fmt.Sprintf("%d returns of %s from %s to %s", d.N, d.Source, d.First, d.Last)
}

func hashOf(returns []float64) string {
	var bytes []byte
	for _, y := range returns {
		bytes = binary.BigEndian.AppendUint64(bytes, math.Float64bits(y))
	}
	sum := sha256.Sum256(bytes)
	return hex.EncodeToString(sum[:])
}

func hashOfDraws(draws posterior.Draws) string {
	var values []float64
	for _, chain := range draws.Chains {
		values = append(values, slices.Concat(chain.Values...)...)
	}
	return hashOf(values)
}

// Settings are the flags that decide a result. Zero means automatic.
type Settings struct {
	Method   string  `json:"method"`
	Filter   string  `json:"filter,omitempty"`
	Accuracy float64 `json:"accuracy"`
	Chains   int     `json:"chains,omitempty"`
	// Chain, unless zero, is the one of them that this run holds.
	Chain    int `json:"chain,omitempty"`
	Draws    int `json:"draws,omitempty"`
	MaxDraws int `json:"max_draws,omitempty"`
	Warmup   int `json:"warmup,omitempty"`
	// ESS is the goal for every parameter's bulk ESS.
	ESS float64 `json:"ess,omitempty"`
	// N, M, K and R are the grid of the paper's filter.
	N int `json:"variance_nodes,omitempty"`
	M int `json:"intensity_nodes,omitempty"`
	K int `json:"jump_nodes,omitempty"`
	R int `json:"max_jumps,omitempty"`
	// Particles counts those of a filter or a learner, or a learner's paths.
	Particles  int  `json:"particles,omitempty"`
	Iterations int  `json:"iterations,omitempty"`
	Lag        int  `json:"lag,omitempty"`
	NoRefresh  bool `json:"no_refresh,omitempty"`
}

// Versions says what made a run.
type Versions struct {
	Bayes        string `json:"bayes"`
	Go           string `json:"go"`
	Instructions string `json:"instructions"`
}

// CurrentVersions are those of this program.
func CurrentVersions() Versions {
	return Versions{Bayes: version.String(), Go: runtime.Version(), Instructions: dnfcore.Instructions()}
}
