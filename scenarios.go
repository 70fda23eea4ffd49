package jumpvol

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/jumpvol/jumpvol/internal/report/scenario"
	"github.com/jumpvol/jumpvol/option"
)

// A Scenario is a named what-if. Its parts act together. See docs/scenarios.md.
type Scenario struct {
	Name string
	// Shock, unless nil, is the next log return. It is learnt from, and it moves the spot of a book.
	Shock *float64
	// SpotMove moves the spot of a book by this share, such as -0.1 for a fall of 10%. Nothing is learnt from it.
	SpotMove float64
	// VolShift is added to every implied volatility, such as 0.05 for five points.
	VolShift float64
	// DaysPass counts the calendar days by which a book ages. The smile stays as it is.
	DaysPass float64
	Change   option.Change
}

// unchangedLabel names the scenario that the others are set against.
const unchangedLabel = "unchanged"

func (s Scenario) changesNothing() bool { return s == Scenario{Name: s.Name} }

// checkValues names each value by its flag, which is also its key in a file.
func (s Scenario) checkValues() error {
	switch {
	case s.Shock != nil && !(math.Abs(*s.Shock) < 1):
		return fmt.Errorf("--shock is %g: give a log return as a decimal between -1 and 1, such as -0.1", *s.Shock)
	case !(math.Abs(s.SpotMove) < 1):
		return fmt.Errorf("--spot-move is %g: give a decimal between -1 and 1, such as -0.1 for a fall of 10%%", s.SpotMove)
	case !(math.Abs(s.VolShift) < 1):
		return fmt.Errorf("--vol-shift is %g: give a decimal between -1 and 1, such as 0.05 for five points", s.VolShift)
	case !(s.DaysPass >= 0 && s.DaysPass <= 30*366):
		return fmt.Errorf("--days-pass is %g: give calendar days, from 0 to 30 years", s.DaysPass)
	case !(s.Change.Volatility < 5):
		return errVolatilityRange
	}
	// This checks the values alone. Whether a model takes them is seen when it is priced.
	// Merton's model takes no variance premium, so that is checked as a part of the other.
	s.Change.JumpPremium += s.Change.VariancePremium
	s.Change.VariancePremium = 0
	_, err := s.Change.ApplyToMerton(option.Merton{})
	return err
}

var errVolatilityRange = errors.New("--total-vol and --volatility lie between 0 and 5: give a decimal, such as 0.17 for 17%")

func checkScenarios(scenarios []Scenario) error {
	const longestName = 160
	for i, s := range scenarios {
		switch {
		case strings.TrimSpace(s.Name) == "":
			return fmt.Errorf("scenario %d has no name: give it one", i+1)
		case utf8.RuneCountInString(s.Name) > longestName || strings.ContainsFunc(s.Name, unicode.IsControl) || s.Name == unchangedLabel:
			return fmt.Errorf("scenario %d is named %.80q: give it one short line of text, other than %q", i+1, s.Name, unchangedLabel)
		case slices.ContainsFunc(scenarios[:i], func(other Scenario) bool { return other.Name == s.Name }):
			return fmt.Errorf("two scenarios are named %q: rename one", s.Name)
		case s.changesNothing():
			return fmt.Errorf("the scenario %q changes nothing: give it a shock, a spot-move or a what-if, or take it out", s.Name)
		}
		if err := s.checkValues(); err != nil {
			return fmt.Errorf("the scenario %q: %w", s.Name, err)
		}
	}
	return nil
}

// whatIfs lists the scenarios of each date beside the unchanged one: the options' change
// and move, each shock without them and with them, and then the named scenarios.
func (o SmileOptions) whatIfs() (all []Scenario) {
	shocks := []*float64{nil}
	for _, shock := range o.Shocks {
		shocks = append(shocks, &shock)
	}
	for _, shock := range shocks {
		for _, s := range []Scenario{{Shock: shock}, o.whatIf(shock)} {
			s.Name = s.describe()
			isListed := slices.ContainsFunc(all, func(other Scenario) bool { return other.Name == s.Name })
			if !s.changesNothing() && !isListed {
				all = append(all, s)
			}
		}
	}
	return append(all, o.Scenarios...)
}

// whatIf is the scenario of the options' own changes, after a shock that may be nil.
func (o SmileOptions) whatIf(shock *float64) Scenario {
	return Scenario{Shock: shock, SpotMove: o.SpotMove, VolShift: o.VolShift, DaysPass: o.DaysPass, Change: o.Change}
}

// describe lists a scenario's parts.
func (s Scenario) describe() (text string) {
	if s.Shock != nil {
		text = fmt.Sprintf("shock %+g", *s.Shock)
	}
	if s.SpotMove != 0 {
		text = joinNames(text, fmt.Sprintf("spot %+.10g%%", 100*s.SpotMove))
	}
	if s.VolShift != 0 {
		text = joinNames(text, fmt.Sprintf("vol shift %+g", s.VolShift))
	}
	if s.DaysPass != 0 {
		text = joinNames(text, fmt.Sprintf("%g days pass", s.DaysPass))
	}
	return joinNames(text, scenario.Describe(s.Change))
}

func joinNames(first, second string) string {
	if first == "" || second == "" {
		return first + second
	}
	return first + ", " + second
}

// An estimator gives one date's draws of the parameters and the state: after a shock, or for nil without one.
// Its second result is [scenario.Scenario.Before].
type estimator func(shock *float64) (scenario.Estimate, *scenario.Estimate, error)

// scenariosOf gives the unchanged scenario and then each what-if, and asks for each estimate once.
// The date is empty for given parameters.
func scenariosOf(date string, whatIfs []Scenario, estimateAfter estimator) ([]scenario.Scenario, error) {
	estimate, _, err := estimateAfter(nil)
	if err != nil {
		return nil, err
	}
	unchanged := scenario.Scenario{Name: cmp.Or(date, "given"), Label: unchangedLabel, Date: date, Estimate: estimate}
	scenarios := []scenario.Scenario{unchanged}
	for _, w := range whatIfs {
		s := scenario.Scenario{
			Name: joinNames(unchanged.Name, w.Name), Label: w.Name, Date: date, Against: unchanged.Name,
			Estimate: estimate, Shock: w.Shock, SpotMove: w.SpotMove, VolShift: w.VolShift, DaysPass: w.DaysPass, Change: w.Change,
		}
		if w.Shock != nil {
			same := slices.IndexFunc(scenarios, func(other scenario.Scenario) bool { return other.Shock != nil && *other.Shock == *w.Shock })
			if same >= 0 {
				s.Estimate, s.Before = scenarios[same].Estimate, scenarios[same].Before
			} else if s.Estimate, s.Before, err = estimateAfter(w.Shock); err != nil {
				return nil, err
			}
		}
		scenarios = append(scenarios, s)
	}
	return scenarios, nil
}
