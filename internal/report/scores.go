package report

import (
	"cmp"
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/scoring"
	"github.com/jumpvol/jumpvol/series"
)

// A Forecaster is a learn run or a baseline, with its forecast of each scored period.
type Forecaster struct {
	Name, Model string
	IsBaseline  bool
	// Past counts the returns that it had before the first scored day.
	Past int
	Days []scoring.Day
}

// A Window is what a backtest scores.
type Window struct {
	// N counts the scored periods, each of which sums Days returns.
	N      int           `json:"n"`
	Days   int           `json:"days"`
	Side   forecast.Side `json:"side"`
	First  string        `json:"first"`
	Last   string        `json:"last"`
	Period Period        `json:"period"`
	Source string        `json:"-"`
	// Scored has each period's return, under its last date.
	Scored series.Series `json:"-"`
}

// Span is what each forecast covers.
func (w Window) Span() Span { return Span{w.Period, w.Days} }

// Scores is a backtest of runs and baselines on the same days. Its JSON is what bayes prints.
type Scores struct {
	Window
	// Models has the runs in the order given, and then the baselines.
	Models       []Score `json:"models"`
	BestBaseline string  `json:"best_baseline"`
	// Winner has the highest log score. Decisive says that the difference between
	// the best run and the best baseline is beyond chance.
	Winner   string `json:"winner"`
	Decisive bool   `json:"decisive"`
	// Verdict is RiskVerdict, which says whether the runs' VaR and ES pass, and then Contest, which says who won.
	Verdict     string `json:"verdict"`
	RiskVerdict string `json:"-"`
	Contest     string `json:"-"`

	forecasters []Forecaster
}

// A Score is how one forecaster did.
type Score struct {
	Name       string `json:"name"`
	Model      string `json:"model"`
	IsBaseline bool   `json:"baseline"`
	Past       int    `json:"past"`
	// Passes and Faults are the verdict on its value at risk and expected shortfall.
	Passes   bool     `json:"passes"`
	Faults   []string `json:"faults"`
	LogScore float64  `json:"log_score"`
	// Differences has one against each other forecaster.
	Differences []ScoreDifference `json:"differences"`
	// Coverage has the tests at each of [scoring.Levels].
	Coverage  []ScoredLevel `json:"var"`
	Shortfall ShortfallTest `json:"es"`
	Basel     Basel         `json:"basel"`

	record Record
}

// A ScoredLevel adds the [scoring.Losses] to the tests of a level.
type ScoredLevel struct {
	Backtest
	QuantileLoss      float64 `json:"quantile_loss"`
	ModelExceedances  int     `json:"model_exceedances"`
	ModelQuantileLoss float64 `json:"model_quantile_loss"`
}

// A ScoreDifference is a [scoring.Difference] in JSON.
type ScoreDifference struct {
	Against    string          `json:"against"`
	Difference jsonfloat.Value `json:"difference"`
	Error      jsonfloat.Value `json:"error"`
	PValue     jsonfloat.Value `json:"p_value"`
}

// A ShortfallTest is a [scoring.Shortfall] in JSON.
type ShortfallTest struct {
	Level    float64         `json:"level"`
	Loss     jsonfloat.Value `json:"mean_loss"`
	Forecast jsonfloat.Value `json:"mean_es"`
	Ratio    jsonfloat.Value `json:"violation_ratio"`
	PValue   jsonfloat.Value `json:"p_value"`
}

// Basel is a [scoring.Basel] in JSON. Its zone and its desk test are nil where they are not defined.
type Basel struct {
	Days             int                 `json:"days"`
	Exceedances      int                 `json:"exceedances"`
	LowerExceedances int                 `json:"exceedances_97_5"`
	Zone             *scoring.Zone       `json:"zone"`
	Desk             *scoring.DeskResult `json:"desk_test"`
}

func unlessEmpty[T ~string](word T) *T {
	if word == "" {
		return nil
	}
	return &word
}

// NewScores judges at least one run and one baseline.
func NewScores(w Window, forecasters []Forecaster) Scores {
	s := Scores{Window: w, forecasters: forecasters}
	for _, f := range forecasters {
		s.Models = append(s.Models, s.score(f))
	}
	s.BestBaseline = s.ranked(true)[0].Name
	s.RiskVerdict = s.judgeRisks()
	s.Winner, s.Decisive, s.Contest = s.judge()
	s.Verdict = s.RiskVerdict + " " + s.Contest
	return s
}

func (s Scores) score(f Forecaster) Score {
	type v = jsonfloat.Value
	record := newRecord(scoring.Tails(f.Days), s.First, s.Side, s.Span())
	score := Score{Name: f.Name, Model: f.Model, IsBaseline: f.IsBaseline, Past: f.Past, Passes: record.Passes(), Faults: record.Faults(), record: record}
	for _, day := range f.Days {
		score.LogScore += day.LogDensity
	}
	for _, other := range s.forecasters {
		if other.Name != f.Name {
			d := scoring.DifferenceOf(scoring.Gains(f.Days, other.Days))
			score.Differences = append(score.Differences, ScoreDifference{other.Name, v(d.Sum), v(d.Error), v(d.PValue)})
		}
	}
	for _, b := range record.Coverage {
		losses := scoring.LossesAt(f.Days, b.Level)
		score.Coverage = append(score.Coverage, ScoredLevel{backtestOf(b, s.First), losses.Quantile, losses.ModelExceedances, losses.OfModel})
	}
	loss, shortfall := scoring.MeanShortfalls(f.Days)
	score.Shortfall = ShortfallTest{scoring.ShortfallLevel, v(loss), v(shortfall), v(record.Shortfall.Ratio), v(record.Shortfall.PValue)}
	b := record.Basel
	score.Basel = Basel{b.Days, b.Exceedances, b.LowerExceedances, unlessEmpty(b.Zone), unlessEmpty(b.Desk)}
	return score
}

// Against gives the difference from the named forecaster. From itself it is 0, and has no test.
func (s Score) Against(name string) ScoreDifference {
	for _, d := range s.Differences {
		if d.Against == name {
			return d
		}
	}
	return ScoreDifference{Against: name, Error: jsonfloat.Missing(), PValue: jsonfloat.Missing()}
}

// ranked lists the baselines or the runs, best first.
func (s Scores) ranked(baselines bool) []Score {
	scores := slices.DeleteFunc(slices.Clone(s.Models), func(m Score) bool { return m.IsBaseline != baselines })
	slices.SortStableFunc(scores, func(a, b Score) int { return cmp.Compare(b.LogScore, a.LogScore) })
	return scores
}

// RunsPass reports whether the value at risk and the expected shortfall of every run pass.
func (s Scores) RunsPass() bool {
	return !slices.ContainsFunc(s.Models, func(m Score) bool { return !m.IsBaseline && !m.Passes })
}

// Forecasters are in the order of Models.
func (s Scores) Forecasters() []Forecaster { return s.forecasters }

// Forecaster finds one of them by its name.
func (s Scores) Forecaster(name string) Forecaster {
	return s.forecasters[slices.IndexFunc(s.forecasters, func(f Forecaster) bool { return f.Name == name })]
}
