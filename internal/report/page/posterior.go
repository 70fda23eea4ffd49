package page

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/chart"
	"github.com/jumpvol/jumpvol/priors"
)

// draws returns up to count draws of the free parameters.
func (s Subject) draws(count int) [][]float64 {
	return s.FinalDraws().Spaced(count)
}

func parameter(draws [][]float64, k int) []float64 {
	return column(draws, func(draw []float64) float64 { return draw[k] })
}

// label gives a parameter's meaning, which names its unit.
func (s Subject) label(k int) string {
	m := s.Prior.Model()
	i, _ := m.Index(s.Prior.Names()[k]) // The prior's names are the model's.
	return m.Parameters()[i].Meaning
}

// parametersPart has the estimates without the diagnostics.
func (s Subject) parametersPart() part {
	t := report.Table{Header: []string{"parameter", "meaning", "median", "low", "high"}, TextColumns: 2}
	for k, name := range s.Prior.Names() {
		q := s.quantiles(k)
		// Half the range is about two standard deviations; ten times that leaves two digits of it.
		scale := 5 * (q[2] - q[0])
		t.Add(name, s.label(k), report.Beside(q[1], scale), report.Beside(q[0], scale), report.Beside(q[2], scale))
	}
	for _, parameter := range s.Prior.Model().Parameters() {
		if value, isFixed := s.Fixed[parameter.Name]; isFixed {
			t.Add(parameter.Name, parameter.Meaning, fmt.Sprintf("%.6g", value), "fixed", "fixed")
		}
	}
	notes := []string{"Each lies between low and high with a probability of 95%, given the model, the priors and the returns."}
	return part{Heading: "Parameters", Sections: []report.Section{report.Text{Heading: "Estimates after " + s.lastDay(), Cells: t, Lines: notes}}}
}

// summary is the terminal's table, with what its rows and columns mean.
func (s Subject) summary() report.Text {
	summary := s.withMeanings(report.Summary(s.Run))
	key := "sd is the standard deviation; q025 and q975 are the quantiles at 2.5% and 97.5%."
	if len(s.Days) == 0 {
		key = "sd is the standard deviation; q05 and q95 are the quantiles at 5% and 95%; mcse is the Monte Carlo error of the mean. " +
			"ess_bulk and ess_tail count the effective draws for the centre and the tails; rhat is near 1 if the chains agree."
	}
	origin := fmt.Sprintf("Run %s, by %s; seed %d; %g returns a year; bayes %s.", s.Name(), s.Settings.Method, s.Seed, s.PeriodsPerYear, s.Versions.Bayes)
	summary.Lines = slices.Concat([]string{key}, summary.Lines, []string{origin})
	return summary
}

// readable writes a prior with its computed arguments, such as logarithms, to three digits. Typed ones stay as they are.
func readable(statement priors.Statement) string {
	const typedDigits, shownDigits = 6, 3
	statement.Arguments = column(statement.Arguments, func(x float64) float64 {
		if roundTo(x, typedDigits) == x {
			return x
		}
		return roundTo(x, shownDigits)
	})
	return strings.NewReplacer(",", ", ", "="+statement.Family+"(", " ~ "+statement.Family+"(").Replace(statement.String())
}

// priorDraws gives draws of the free parameters. With an error it gives those that came before.
func (s Subject) priorDraws() (draws [][]float64, err error) {
	const count = 20_000
	random := rng.New(s.Seed)
	for range count {
		values, err := s.Prior.Rand(random)
		if err != nil {
			return draws, err
		}
		draws = append(draws, s.Prior.Free(values))
	}
	return draws, nil
}

func (s Subject) posteriorPart() part {
	p := part{Heading: "Posterior and priors", Sections: []report.Section{s.summary()}}
	notes := []string{"Low and high bound 95% of draws from the prior. Where a posterior looks like its prior, the data say little about that parameter."}
	fromPrior, err := s.priorDraws()
	if err != nil {
		notes = append(notes, fmt.Sprintf("Only %d draws from the prior could be made: %v.", len(fromPrior), err))
	}
	draws, statements := s.draws(4000), s.Prior.Statements()
	table := report.Table{Header: []string{"parameter", "meaning", "prior", "median", "low", "high"}, TextColumns: 3}
	for k, name := range s.Prior.Names() {
		q := rangeOf(parameter(fromPrior, k))
		table.Add(name, s.label(k), readable(statements[k]), significant(q[1], 2), significant(q[0], 2), significant(q[2], 2))
		values := slices.Sorted(slices.Values(parameter(draws, k)))
		if len(values) < 2 || values[0] == values[len(values)-1] {
			continue
		}
		low, high := values[len(values)/500], values[len(values)-1-len(values)/500]
		x := floats.Span(make([]float64, 60), low, high)
		width := min(stat.StdDev(values, nil), high-low) * math.Pow(float64(len(values)), -0.2)
		height := density(values, x, width)
		p.Charts = append(p.Charts, chart.Chart{Name: "density-" + name, Title: name + ": prior and posterior", XLabel: s.label(k), YLabel: "density", Layers: []chart.Layer{
			{Kind: chart.Band, X: x, Y: make([]float64, len(x)), Upper: height},
			{Label: "posterior", X: x, Y: height},
			{Kind: chart.Dashed, Label: "prior", Colour: chart.Grey, X: x, Y: density(parameter(fromPrior, k), x, width)},
		}})
	}
	p.Sections = append(p.Sections, report.Text{Heading: "Priors", Cells: table, Lines: notes})
	return p
}

// density is a normal kernel estimate.
func density(values, at []float64, width float64) []float64 {
	return column(at, func(x float64) (sum float64) {
		for _, value := range values {
			if z := (value - x) / width; math.Abs(z) < 4 {
				sum += math.Exp(-z * z / 2)
			}
		}
		return sum / (float64(len(values)) * width * math.Sqrt(2*math.Pi))
	})
}

func (s Subject) chainsPart() part {
	const mostChains, mostDraws = 6, 250
	p := part{Heading: "Traces and pairs", Text: "Chains that have mixed overlap, with no trend. The pairs are the most correlated ones."}
	if len(s.Draws.Chains) == 0 {
		return p
	}
	for k, name := range s.Draws.Names {
		trace := chart.Chart{Name: "trace-" + name, Title: name + ": trace", XLabel: "draw", YLabel: name}
		for c, values := range s.Draws.Column(k)[:min(mostChains, len(s.Draws.Chains))] {
			layer := chart.Layer{Label: fmt.Sprint("chain ", s.Outcome.Chains[c]), Colour: c}
			for i := 0; i < len(values); i += len(values)/mostDraws + 1 {
				layer.AddPoint(float64(i+1), values[i])
			}
			trace.Layers = append(trace.Layers, layer)
		}
		p.Charts = append(p.Charts, trace)
	}
	p.Charts = append(p.Charts, s.pairs()...)
	return p
}

func (s Subject) pairs() (charts []chart.Chart) {
	const most = 6
	type pair struct {
		first, second int
		correlation   float64
	}
	var pairs []pair
	many, few, names := s.draws(4000), s.draws(250), s.Draws.Names
	for i := range names {
		for j := range i {
			pairs = append(pairs, pair{j, i, stat.Correlation(parameter(many, j), parameter(many, i), nil)})
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(math.Abs(b.correlation), math.Abs(a.correlation)) })
	for _, p := range pairs[:min(most, len(pairs))] {
		x, y := names[p.first], names[p.second]
		charts = append(charts, chart.Chart{
			Name: "pair-" + x + "-" + y, Title: fmt.Sprintf("%s and %s: correlation %.2f", x, y, p.correlation), XLabel: x, YLabel: y,
			Layers: []chart.Layer{{Kind: chart.Dots, X: parameter(few, p.first), Y: parameter(few, p.second)}},
		})
	}
	return charts
}
