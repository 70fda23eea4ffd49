package jumpvol

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/series"
)

// resumeLearning goes on with the run in a locked folder. It writes nothing until all has been checked.
func (c *call) resumeLearning(stored *runstore.Run, data Data, m Model, o LearnOptions) (learning, error) {
	m, err := m.completedBy(stored, data)
	if err != nil {
		return learning{}, err
	}
	if c.Seed == nil {
		c.seed = stored.Seed
	}
	past, learnt, err := stored.History()
	if err != nil {
		return learning{}, badInput(err)
	}
	data.KeepZeros = data.KeepZeros || stored.Data.KeepZeros
	data.options.Confirm = stored.CompleteOptions(data.options).Confirm
	if err := data.series().Check(); err != nil {
		return learning{}, badInput(err)
	}
	oldHalts := data.haltsLeftOutOf(past.Series)
	update := runstore.History{Series: data.series().Without(oldHalts), Rounding: series.Outside(data.rounding(), oldHalts)}
	asGiven, err := join(stored, past, learnt, update, data.options)
	if err != nil {
		return learning{}, err
	}
	joined, newHalts := asGiven, 0
	if !data.KeepZeros {
		var warnings []string
		if joined, newHalts, warnings, err = c.withoutNewHalts(asGiven); err != nil {
			return learning{}, err
		}
		data.reading.Warnings = slices.Concat(data.reading.Warnings, warnings)
	}
	data.resumed = &resumption{learnt: min(joined.Same, learnt), wasRead: data.isAsRead(), halts: len(oldHalts) + newHalts}
	l, err := c.newLearning(data.joinedTo(stored, joined), m, o.completedBy(stored.Settings))
	if err != nil {
		return l, err
	}
	l.run.Data.Reading = cmp.Or(l.run.Data.Reading, stored.Data.Reading)
	l.run.Data.Rebased, l.rounding = joined.Rebased, joined.Rounding
	if difference := stored.CannotBecome(l.run); difference != "" {
		return l, refuseToResume(stored.Dir, difference)
	}
	goesBack := joined.Same < learnt
	if asGiven.Same < learnt {
		if err := checkCorrection(stored, data, asGiven, o.Rewind); err != nil {
			return l, err
		}
	}
	if err := o.plan(l.run).Check(); err != nil {
		return l, asInput(err)
	}
	if l.undo, err = stored.Remember(goesBack); err != nil {
		return l, err
	}
	if goesBack {
		err = c.goBack(l, stored, joined)
	} else {
		err = c.loadCheckpoint(l, stored, joined)
	}
	if err != nil {
		return l, err
	}
	c.noteJoin(joined)
	if old := stored.Outcome; old != nil {
		l.run.Outcome = &runstore.Outcome{CPUSeconds: old.CPUSeconds}
		if old.CrossCheck != nil && old.CrossCheck.Days <= joined.Same {
			l.run.Outcome.CrossCheck = old.CrossCheck
		}
	}
	isUnchanged := joined.Same == stored.Data.N && len(joined.Returns) == stored.Data.N
	if !isUnchanged {
		c.warnOfOldCharts(stored.Dir)
	}
	l.run.Dir = stored.Dir
	l.store, err = runstore.Continue(o.plan(l.run), l.run.Series)
	return l, err
}

// join lays the new data over those of a stored run, which has learnt some of its days.
func join(stored *runstore.Run, past runstore.History, learnt int, fresh runstore.History, o series.Options) (runstore.Joined, error) {
	update := runstore.Update{History: fresh, Options: o}
	if err := update.Check(); err != nil {
		return runstore.Joined{}, badInput(err)
	}
	from := o.From
	startsLater := stored.Data.StartsBefore(from)
	startsEarlier := from != "" && from != stored.CompleteOptions(series.Options{}).From && update.Label(0) < stored.Data.First
	if (startsLater || startsEarlier) && learnt > 0 {
		return runstore.Joined{}, refuseToResume(stored.Dir, fmt.Sprintf("first day (the run has %s where --from %s gives %s)", stored.Data.First, from, update.Label(0)))
	}
	if startsLater {
		past = runstore.History{}
	}
	joined, err := past.Join(update)
	if err != nil {
		return joined, badInput(fmt.Errorf("%s is left as it was, since %w, or replace the run with --force", stored.Dir, err))
	}
	return joined, nil
}

// joinedTo returns the data with the stored days that they lack, or have only rounded otherwise.
func (d Data) joinedTo(stored *runstore.Run, joined runstore.Joined) Data {
	wasJudged := d.isAsRead()
	d.Returns, d.Dates, d.Columns = joined.Returns, joined.Dates, joined.Columns
	if joined.Dropped > 0 {
		// The run has the days between --from and the file's first.
		isOfFrom := func(warning string) bool { return strings.HasPrefix(warning, "--from ") }
		d.reading.Warnings = slices.DeleteFunc(slices.Clone(d.reading.Warnings), isOfFrom)
	}
	// A warning may have been of a day that the reader no longer sees, and then all are judged again.
	if wasJudged && (joined.Dropped == 0 || len(stored.Data.Warnings) == 0) {
		d.read = d.series()
	}
	return d
}

// checkCorrection refuses a changed past, unless it is a correction that the caller has asked for.
func checkCorrection(stored *runstore.Run, data Data, joined runstore.Joined, rewind bool) error {
	difference := "past data (" + joined.Change + ")"
	if data.isFromFile() {
		if flag := stored.Data.OtherSeries(data.options, data.reading.Column); flag != "" {
			return refuseToResume(stored.Dir, flag+", and so in their "+difference)
		}
	}
	switch {
	case joined.Unrelated:
		return refuseToResume(stored.Dir, difference+"; most days differ, which is more than --rewind takes for a correction")
	case !rewind:
		cure := "if the new data are right, add --rewind to learn again from before that day"
		if stored.Data.Reading == nil && data.isFromFile() {
			cure = "it does not record how its data were read, so repeat flags such as --missing and --drop-repeats; " + cure
		}
		return badInput(fmt.Errorf("%s and this command differ in their %s. The run is left as it was: %s", stored.Dir, difference, cure))
	}
	return nil
}

// loadCheckpoint takes the learner to where the stored run stopped.
func (c *call) loadCheckpoint(l learning, stored *runstore.Run, joined runstore.Joined) error {
	state, err := stored.Checkpoint()
	if err != nil || state == nil {
		return badInput(err)
	}
	if err := l.learner.UnmarshalBinary(state); err != nil {
		return badInput(err)
	}
	days := l.learner.Days()
	if days > joined.Same {
		return badInput(fmt.Errorf("%w: it has seen %d days, and %s holds %d; restore the run's files, or replace it with --force", sampler.ErrCheckpoint, days, stored.Dir, joined.Same))
	}
	c.note(fmt.Sprintf("Resuming after %d days, with %d new.", days, len(joined.Returns)-days))
	return nil
}

// goBack takes the learner and the stored run to before the first change.
func (c *call) goBack(l learning, stored *runstore.Run, joined runstore.Joined) error {
	state := l.run.Older(stored.Dir, joined.Same)
	if state == nil {
		c.note(fmt.Sprintf("Rewinding to the start, as the run keeps no checkpoint from before the change: %s.", joined.Change))
		return stored.GoBack(nil)
	}
	if err := l.learner.UnmarshalBinary(state); err != nil {
		return badInput(err)
	}
	days := l.learner.Days()
	c.note(fmt.Sprintf("Rewinding to %s, after %d days, with %d to learn: %s.", joined.Label(days-1), days, len(joined.Returns)-days, joined.Change))
	return stored.GoBack(state)
}

func (c *call) noteJoin(joined runstore.Joined) {
	if joined.Dropped > 0 {
		c.note(fmt.Sprintf("The run keeps its returns from %s to %s, which the new data no longer have.", joined.Label(0), joined.Label(joined.Dropped-1)))
	}
	if joined.Rounded > 0 {
		c.note(fmt.Sprintf("Past returns differ on %d days by no more than the rounding of their prices, as after a dividend or a split: the run keeps its own.", joined.Rounded))
	}
}

// peekLearnt returns nil if the folder holds no run.
func peekLearnt(dir string, m Model) (*runstore.Run, error) {
	if dir == "" {
		return nil, nil
	}
	families, err := OpenOptions{Family: m.Family}.families()
	if err != nil {
		return nil, err
	}
	stored, err := runstore.Peek(dir, families...)
	switch {
	case errors.Is(err, runstore.ErrNoRun):
		return nil, nil
	case err != nil:
		return nil, badInput(err)
	case stored.Command != runstore.Learn:
		return nil, refuseToResume(dir, "command ("+stored.Command+" and "+runstore.Learn+")")
	}
	return stored, nil
}
