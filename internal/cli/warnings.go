package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

// No command passes a run's warnings on by itself. Data come through [app.read]
// and finished runs through [app.adopt], which take note of their warnings, and
// the action and [printJSON] give out all that were noted.

// A warningLog holds an invocation's warnings, each once.
type warningLog struct {
	all []string
	// subject, if set, begins each of them.
	subject string
	// shown counts those that are on standard error.
	shown int
}

func (l *warningLog) add(warnings ...string) {
	for _, warning := range warnings {
		if l.subject != "" {
			warning = l.subject + ": " + warning
		}
		if !slices.Contains(l.all, warning) {
			l.all = append(l.all, warning)
		}
	}
}

// warn adds warnings, and shows them at once.
func (a *app) warn(warnings ...string) {
	a.warnings.add(warnings...)
	a.showWarnings()
}

func (a *app) showWarnings() {
	log := &a.warnings
	for ; log.shown < len(log.all); log.shown++ {
		a.advise("warning: " + log.all[log.shown])
	}
}

// apart returns an app for a part of the work that has warnings of its own.
func (a *app) apart() *app {
	part := *a
	part.warnings = warningLog{}
	return &part
}

// takeWarnings shows the rest of a part's warnings, and keeps them all for the result.
func (a *app) takeWarnings(part *app) {
	a.showWarnings()
	part.showWarnings()
	a.warnings.add(part.warnings.all...)
	a.warnings.shown = len(a.warnings.all)
}

// adopt checks finished runs, and makes their warnings the invocation's. They
// are shown after the result, where they are not scrolled away.
func (a *app) adopt(ctx context.Context, runs ...*runstore.Run) error {
	for _, run := range runs {
		if run.Command == runstore.Learn {
			// Without its checkpoint, a run is judged by the few draws that are stored with each day.
			if draws, err := lastDraws(run); err == nil {
				run.LastDay = draws.Chains[0].Values
			}
		}
		if err := run.Examine(ctx, a.threads); err != nil {
			return err
		}
	}
	a.warnings.add(report.WarningsOfAll(runs)...)
	return nil
}

// openRuns opens stored runs, and adopts them.
func (a *app) openRuns(ctx context.Context, dirs ...string) ([]*runstore.Run, error) {
	runs, err := readRuns(dirs)
	if err != nil {
		return nil, err
	}
	return runs, a.adopt(ctx, runs...)
}

// openMerged opens stored runs as one, and adopts that: the parts need not have converged alone.
func (a *app) openMerged(ctx context.Context, dirs []string) (merged *runstore.Run, parts []*runstore.Run, err error) {
	if parts, err = readRuns(dirs); err != nil {
		return nil, nil, err
	}
	if len(parts) == 1 && parts[0].Command == runstore.Learn {
		return parts[0], parts, a.adopt(ctx, parts[0])
	}
	slices.SortStableFunc(parts, func(a, b *runstore.Run) int { return a.Settings.Chain - b.Settings.Chain })
	merged, dropped, err := runstore.Merge(parts)
	if err != nil {
		return nil, nil, badInput(err)
	}
	if dropped > 0 {
		a.note(fmt.Sprintf("The chains differ in length and were cut to the shortest, which leaves out %d draws.", dropped))
	}
	// The same returns may have come from files that raised different doubts.
	ofData := warningLog{all: []string{}}
	for _, part := range parts {
		ofData.add(part.Data.Warnings...)
	}
	merged.Data.Warnings = ofData.all
	return merged, parts, a.adopt(ctx, merged)
}

func readRuns(dirs []string) ([]*runstore.Run, error) {
	runs := make([]*runstore.Run, len(dirs))
	for i, dir := range dirs {
		var err error
		if runs[i], err = runstore.Open(dir); err != nil {
			return nil, badInput(err)
		}
	}
	return runs, nil
}

// printJSON writes a result as an object whose last key, "warnings", has all of
// the invocation's. Any that the result has under that key join them.
func printJSON[T any](a *app, result T) error {
	var text bytes.Buffer
	if err := jsonfloat.Write(&text, result); err != nil {
		return err
	}
	// The members are copied one by one, since a map would lose their order.
	decoder, object := json.NewDecoder(&text), []byte("{")
	if _, err := decoder.Token(); err != nil {
		return err
	}
	for decoder.More() {
		key, err := decoder.Token()
		if err != nil {
			return err
		}
		if key == "warnings" {
			var own []string
			err = decoder.Decode(&own)
			a.warnings.add(own...)
		} else {
			var value json.RawMessage
			err = decoder.Decode(&value)
			object = fmt.Appendf(object, "%q:%s,", key, value)
		}
		if err != nil {
			return err
		}
	}
	var warnings bytes.Buffer
	if err := jsonfloat.Write(&warnings, append([]string{}, a.warnings.all...)); err != nil {
		return err
	}
	return jsonfloat.Write(a.stdout, json.RawMessage(fmt.Appendf(object, `"warnings":%s}`, &warnings)))
}
