package jumpvol

import (
	"cmp"
	"fmt"

	"github.com/jumpvol/jumpvol/internal/report/scenario"
	"github.com/jumpvol/jumpvol/option"
)

// A whatIf is one scenario, before it is given a date.
type whatIf struct {
	name   string
	shock  *float64
	change option.Change
}

// whatIfs lists the scenarios of each date. The first is the unchanged one.
func (o SmileOptions) whatIfs() []whatIf {
	starts := []whatIf{{}}
	for _, shock := range o.Shocks {
		starts = append(starts, whatIf{name: fmt.Sprintf("shock %+g", shock), shock: &shock})
	}
	var all []whatIf
	for _, start := range starts {
		all = append(all, start)
		if o.Change != (option.Change{}) {
			all = append(all, whatIf{name: joinNames(start.name, scenario.Describe(o.Change)), shock: start.shock, change: o.Change})
		}
	}
	return all
}

func joinNames(first, second string) string {
	if first == "" || second == "" {
		return first + second
	}
	return first + ", " + second
}

// beliefs gives what is believed on one date after a shock, or for nil with none.
type beliefs func(shock *float64) (scenario.Belief, error)

// scenariosOf gives each what-if its belief, and asks for each belief once. The date is empty for given parameters.
func scenariosOf(date string, whatIfs []whatIf, believe beliefs) ([]scenario.Scenario, error) {
	unchanged, err := believe(nil)
	if err != nil {
		return nil, err
	}
	shocked := map[float64]scenario.Belief{}
	var scenarios []scenario.Scenario
	for _, w := range whatIfs {
		s := scenario.Scenario{Name: joinNames(cmp.Or(date, "given"), w.name), Date: date, Belief: unchanged, Change: w.change}
		if w.shock != nil {
			if _, known := shocked[*w.shock]; !known {
				if shocked[*w.shock], err = believe(w.shock); err != nil {
					return nil, err
				}
			}
			s.Belief = shocked[*w.shock]
		}
		scenarios = append(scenarios, s)
	}
	return scenarios, nil
}
