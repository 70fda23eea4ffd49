package page

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/chart"
	"github.com/jumpvol/jumpvol/posterior"
)

// isAboutJumps goes by a parameter's meaning, which is all that every model, a user's too, says of it.
func (s Subject) isAboutJumps(k int) bool {
	meaning := strings.ToLower(s.label(k))
	return slices.ContainsFunc([]string{"jump", "intensity", "second normal"}, func(word string) bool { return strings.Contains(meaning, word) })
}

// learnsWith reports whether both runs are learners of one posterior.
func (s Subject) learnsWith(other Subject) bool {
	return len(s.Days) > 0 && len(other.Days) > 0 && s.Differs(other.Manifest) == ""
}

// isCheckedBy reports whether the other run sampled the posterior that this one learnt on some day.
func (s Subject) isCheckedBy(other Subject) bool {
	if len(other.Days) > 0 || other.Data.N > len(s.Days) {
		return false
	}
	earlier, err := s.KnownOn(other.Data.N - 1)
	return err == nil && earlier.Differs(other.Manifest) == ""
}

// sharesTracks reports whether another run is drawn in the tracks of subject i.
func sharesTracks(subjects []Subject, i int) bool {
	for k, other := range subjects {
		if k != i && (subjects[i].learnsWith(other) || subjects[i].isCheckedBy(other)) {
			return true
		}
	}
	return false
}

// tracksParts overlay the learners of one posterior, and are empty unless subject i is the first of them.
// The parameters of the jumps get large charts.
func tracksParts(subjects []Subject, i int) (jumps, others part) {
	const closeUp = 20
	s := subjects[i]
	if slices.IndexFunc(subjects, s.learnsWith) != i {
		return jumps, others
	}
	move := LargestMove(s.Series)
	moveDay := report.DayName(s.Run, move)
	text := fmt.Sprintf("Medians and 95%% bands, each from the returns up to its %s. The close-ups show the largest price move, %s on %s.",
		s.period(), report.PriceMove(s.Series.Returns[move]), moveDay)
	if slices.ContainsFunc(subjects[i+1:], s.learnsWith) {
		text += " The band of " + s.Name() + " is shaded, and the others are thin lines."
	}
	jumps = part{Heading: "What was learnt about jumps", Text: text}
	others = part{Heading: "Parameters over time", Text: text}
	for k, name := range s.Prior.Names() {
		whole := s.track(subjects, k, 0, len(s.Days))
		whole.Name, whole.Title = "track-"+name, name+": "+s.label(k)
		near := s.track(subjects, k, max(move-closeUp, 0), min(move+closeUp, len(s.Days)))
		near.Name, near.Title = "close-up-"+name, whole.Title+", around "+moveDay
		if s.isAboutJumps(k) {
			whole.Wide, whole.Tall = true, true
			near.Wide = true
			jumps.Charts = append(jumps.Charts, whole, near)
		} else {
			others.Charts = append(others.Charts, whole, near)
		}
	}
	if slices.ContainsFunc(subjects, func(other Subject) bool { return len(other.Days) > 0 && !s.learnsWith(other) }) {
		return jumps.about(s.Name()), others.about(s.Name())
	}
	return jumps, others
}

// track charts parameter k on the days from one up to another. A run has the same colour on every chart.
func (s Subject) track(subjects []Subject, k, from, to int) chart.Chart {
	c, x := s.overTime("", "", s.Prior.Names()[k])
	c.Bottom, c.Top = math.Inf(1), math.Inf(-1)
	var bands, lines, marks []chart.Layer
	for colour, other := range subjects {
		last := other.Data.N - 1
		switch {
		case s.learnsWith(other):
			var marginals []posterior.Marginal
			for _, day := range other.Days[from:to] {
				marginals = append(marginals, day.Parameters[k])
			}
			layers := banded(x[from:to], marginals, 1, other.legendName(len(subjects)), colour)
			layers[1].Kind = chart.Bold
			if len(lines) == 0 {
				bands = append(bands, layers[0])
			} else {
				// Several fills would blend into one colour.
				bands = append(bands, chart.Layer{Kind: chart.Faint, Colour: colour, X: layers[0].X, Y: layers[0].Y},
					chart.Layer{Kind: chart.Faint, Colour: colour, X: layers[0].X, Y: layers[0].Upper})
			}
			lines = append(lines, layers[1])
			// The first days' bands are the prior's, and would flatten the rest.
			for _, day := range other.Days[max(from, min(to/5, LargestMove(s.Series))):to] {
				c.Bottom, c.Top = min(c.Bottom, day.Parameters[k].Q025), max(c.Top, day.Parameters[k].Q975)
			}
		case from <= last && last < to && s.isCheckedBy(other):
			y := other.quantiles(k)
			at := slices.Repeat(x[last:last+1], len(y))
			marks = append(marks, chart.Layer{Kind: chart.Marks, Label: other.Name() + " (" + other.Settings.Method + "): median and 95% range", Colour: chart.Black, X: at, Y: y},
				chart.Layer{Colour: chart.Black, X: at, Y: y})
			c.Bottom, c.Top = min(c.Bottom, slices.Min(y)), max(c.Top, slices.Max(y))
		}
	}
	if len(lines) > 1 {
		onTop := lines[0]
		onTop.Label = ""
		lines = append(lines, onTop)
	}
	c.Layers = slices.Concat(bands, lines, marks)
	return c
}

func (s Subject) legendName(runs int) string {
	if runs == 1 || s.Name() == s.Settings.Method {
		return s.Settings.Method
	}
	return fmt.Sprintf("%s (%s)", s.Name(), s.Settings.Method)
}

// quantiles are the posterior's of parameter k at 2.5%, 50% and 97.5%, given all the returns.
func (s Subject) quantiles(k int) []float64 {
	if len(s.Days) > 0 {
		m := s.Days[len(s.Days)-1].Parameters[k]
		return []float64{m.Q025, m.Median, m.Q975}
	}
	y := rangeOf(slices.Concat(s.Draws.Column(k)...))
	y[1] = s.Summaries()[k].Median // The same to the last digit as in the summary.
	return y
}

// rangeOf gives the quantiles at 2.5%, 50% and 97.5%, which are NaN if there are no values.
func rangeOf(values []float64) []float64 {
	sorted := slices.Sorted(slices.Values(values))
	return column([]float64{0.025, 0.5, 0.975}, func(p float64) float64 {
		if len(sorted) == 0 {
			return math.NaN()
		}
		return stat.Quantile(p, stat.Empirical, sorted, nil)
	})
}
