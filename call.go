package jumpvol

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/jumpvol/jumpvol/gpu"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/sampler"
)

// A call is one use of an exported function: its options, and the warnings so far.
// Data come in through [call.admit] and runs through [call.inherit], which keep
// their warnings, and every result goes out through [outputOf], which gives it them all.
type call struct {
	Options
	seed     uint64
	warnings []string
	// opened are the likelihoods that hold a device.
	opened []*gpu.Likelihood
	hint   *cardHint
	// callbacks lets only one of them run at a time.
	callbacks *sync.Mutex
}

func newCall(o Options) (*call, error) {
	c := &call{Options: o, seed: limits.Seed, hint: newCardHint(), callbacks: new(sync.Mutex)}
	if o.Seed != nil {
		c.seed = *o.Seed
	}
	c.Device = cmp.Or(o.Device, "auto")
	return c, o.validate()
}

// apart returns a call for a part of the work that has warnings of its own.
func (c *call) apart() *call {
	part := *c
	part.warnings, part.opened = nil, nil
	return &part
}

// keep adds warnings for the result, each once.
func (c *call) keep(warnings ...string) { c.warnings = report.AppendNew(c.warnings, warnings...) }

// warn keeps warnings, and also tells of them at once.
func (c *call) warn(warnings ...string) {
	for _, warning := range warnings {
		if !slices.Contains(c.warnings, warning) {
			c.keep(warning)
			tell(c, c.Warn, warning)
		}
	}
}

func (c *call) note(line string) { tell(c, c.Note, line) }
func (c *call) endProgress()     { tell(c, c.Progress, sampler.Progress{}) }

func (c *call) progress(p sampler.Progress) {
	c.mentionCard()
	tell(c, c.Progress, p)
}

func tell[T any](c *call, callback func(T), news T) {
	if callback != nil {
		c.callbacks.Lock()
		defer c.callbacks.Unlock()
		callback(news)
	}
}

// inherit keeps the warnings of runs for a result that follows from them, and returns
// their contents. A run that is not stored is named by its place.
func (c *call) inherit(runs ...*Run) ([]*runstore.Run, error) {
	var contents []*runstore.Run
	for i, run := range runs {
		if run == nil || run.stored == nil {
			return nil, badInput(fmt.Errorf("run %d is empty: give one from Sample, Learn or Open", i+1))
		}
		stored := *run.stored
		if len(runs) > 1 {
			stored.Label = fmt.Sprint("run ", slices.Index(runs, run)+1)
		}
		contents = append(contents, &stored)
	}
	if len(runs) == 1 {
		c.keep(runs[0].warnings...)
	} else {
		c.keep(report.WarningsOfAll(contents)...)
	}
	return contents, nil
}

// follow begins a call whose result follows from the run.
func (r *Run) follow(o Options) (*call, error) {
	c, err := newCall(o)
	if err == nil {
		_, err = c.inherit(r)
	}
	return c, err
}
