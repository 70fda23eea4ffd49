package report

import (
	"cmp"
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/scoring"
	"github.com/jumpvol/jumpvol/series"
)

// A Forecaster is a learn run or a baseline, with its forecast of each scored day.
type Forecaster struct {
	Name, Model string
	IsBaseline  bool
	// Past counts the returns that it had before the first scored day.
	Past int
	Days []forecast.OneDay
}

// Scores is a backtest of runs and baselines on the same days. Its JSON is what bayes prints.
type Scores struct {
	N      int    `json:"n"`
	First  string `json:"first"`
	Last   string `json:"last"`
	Period Period `json:"period"`
	// Models has the runs in the order given, and then the baselines.
	Models       []Score `json:"models"`
	BestBaseline string  `json:"best_baseline"`
	// Winner has the highest log score. Decisive says that the difference between
	// the best run and the best baseline is beyond chance.
	Winner   string `json:"winner"`
	Decisive bool   `json:"decisive"`
	Verdict  string `json:"verdict"`

	source      string
	scored      series.Series
	forecasters []Forecaster
}

// A Score is how one forecaster did.
type Score struct {
	Name       string  `json:"name"`
	Model      string  `json:"model"`
	IsBaseline bool    `json:"baseline"`
	Past       int     `json:"past"`
	LogScore   float64 `json:"log_score"`
	// Differences has one against each other forecaster.
	Differences []ScoreDifference `json:"differences"`
	// Coverage has a test at each of [scoring.Levels].
	Coverage  []Backtest    `json:"var"`
	Shortfall ShortfallTest `json:"es"`
	Basel     TrafficLight  `json:"basel"`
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

// A TrafficLight is a [scoring.Light] in JSON. Its zone is nil where it is not defined.
type TrafficLight struct {
	Days        int     `json:"days"`
	Exceedances int     `json:"exceedances"`
	Zone        *string `json:"zone"`
}

// NewScores judges at least one run and one baseline. The labels are those of the first and the last scored day.
func NewScores(source string, scored series.Series, first, last string, period Period, forecasters []Forecaster) Scores {
	s := Scores{N: len(scored.Returns), First: first, Last: last, Period: period, source: source, scored: scored, forecasters: forecasters}
	for _, f := range forecasters {
		s.Models = append(s.Models, s.score(f))
	}
	s.BestBaseline = s.ranked(true)[0].Name
	s.Winner, s.Decisive, s.Verdict = s.judge()
	return s
}

func (s Scores) score(f Forecaster) Score {
	type v = jsonfloat.Value
	score, returns := Score{Name: f.Name, Model: f.Model, IsBaseline: f.IsBaseline, Past: f.Past}, s.scored.Returns
	for _, day := range f.Days {
		score.LogScore += day.LogDensity
	}
	for _, other := range s.forecasters {
		if other.Name != f.Name {
			d := scoring.DifferenceOf(scoring.Gains(f.Days, other.Days))
			score.Differences = append(score.Differences, ScoreDifference{other.Name, v(d.Sum), v(d.Error), v(d.PValue)})
		}
	}
	for _, level := range scoring.Levels() {
		b := scoring.Coverage(returns, f.Days, level)
		score.Coverage = append(score.Coverage, Backtest{level, s.First, b.Days, b.Exceedances, TestsOf(b.Tests)})
	}
	shortfall := scoring.ShortfallOf(returns, f.Days)
	score.Shortfall = ShortfallTest{scoring.ShortfallLevel, v(shortfall.Loss), v(shortfall.Forecast), v(shortfall.Ratio), v(shortfall.PValue)}
	light := scoring.LightOf(returns, f.Days)
	score.Basel = TrafficLight{Days: light.Days, Exceedances: light.Exceedances}
	if light.Zone != "" && s.Period == day {
		score.Basel.Zone = &light.Zone
	}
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

// Scored has the days that were scored.
func (s Scores) Scored() series.Series { return s.scored }

// Forecasters are in the order of Models.
func (s Scores) Forecasters() []Forecaster { return s.forecasters }

// Forecaster finds one of them by its name.
func (s Scores) Forecaster(name string) Forecaster {
	return s.forecasters[slices.IndexFunc(s.forecasters, func(f Forecaster) bool { return f.Name == name })]
}
