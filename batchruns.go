package jumpvol

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/series"
)

// learningDiffers names the first respect, the data aside, in which a stored run is not the wanted one.
func learningDiffers(stored, wanted runstore.Manifest) string {
	switch {
	case stored.Command != wanted.Command:
		return "command (they were sampled, without --learn)"
	case stored.Seed != wanted.Seed:
		return fmt.Sprintf("seed (%d and %d)", stored.Seed, wanted.Seed)
	case stored.Settings != wanted.Settings:
		return "settings (--method, --particles or the like, which each run.json has)"
	}
	wanted.Data, wanted.PeriodsPerYear = stored.Data, cmp.Or(wanted.PeriodsPerYear, stored.PeriodsPerYear)
	return stored.Differs(wanted)
}

// vanishedJobs are the runs in out whose series has gone from a folder or a file of the batch.
// They fail, since a table that is a row short looks whole. Any other run that is left out gets a warning.
func (c *call) vanishedJobs(jobs []job, paths []string, out string) (vanished []job) {
	entries, _ := os.ReadDir(out) // A folder that is not there has no runs.
	var others []string
	for _, entry := range entries {
		name := entry.Name()
		if slices.ContainsFunc(jobs, func(j job) bool { return strings.EqualFold(j.name, name) }) {
			continue
		}
		run := peekRun(out, name)
		if run == nil || run.Command != runstore.Learn {
			continue
		}
		source := run.Data.Source
		holdsSource := func(path string) bool { return isSamePath(path, source) || isSamePath(path, filepath.Dir(source)) }
		if !slices.ContainsFunc(paths, holdsSource) {
			others = append(others, name)
			continue
		}
		err := fmt.Errorf("its series, from %s, is no longer found: restore it, or retire it by moving %s elsewhere", source, run.Dir)
		vanished = append(vanished, job{file: source, column: run.Data.Column, name: name, err: badInput(err)})
	}
	if len(others) > 0 {
		c.warn(fmt.Sprintf("the table leaves out runs in %s whose files were not given: %s", out, strings.Join(others, ", ")))
	}
	return vanished
}

// checkAgainstRun is stricter than [Learn] with a series that has a run. Learn would take what the
// command leaves out from the run, and so mix models in one table. With Rewind it would also cut the
// run short for a broken download or a mistyped --to, and a batch has nobody watching.
func (s readJob) checkAgainstRun(out string, wanted runstore.Manifest, rewind bool) error {
	run := peekRun(out, s.name)
	if run == nil {
		return nil
	}
	if difference := learningDiffers(run.Manifest, wanted); difference != "" {
		return badInput(fmt.Errorf("%s and this command differ in their %s: to start this series again, move that folder elsewhere", run.Dir, difference))
	}
	isShorter := len(s.data.Returns) < run.Data.N
	if len(s.data.Dates) > 0 {
		isShorter = lastDate(s.data.Dates) < run.Data.Last && (!rewind || !mendsLastDates(run, s.data.Dates))
	}
	if isShorter && run.Outcome != nil {
		return badInput(fmt.Errorf("its data end before those of its run (%s), which is left as it was: "+
			"mend the file or --to or, to drop those days, use bayes learn --rewind on %s", run.Data, run.Dir))
	}
	return nil
}

// mendsLastDates reports whether dates that end before a run's are a correction of them, and no loss: they
// have another day for each that goes, or only drop a last one that came after a long gap.
func mendsLastDates(run *runstore.Run, dates []time.Time) bool {
	past, _, err := run.History()
	if err != nil || past.Dates == nil {
		return false
	}
	kept, _ := slices.BinarySearchFunc(past.Dates, dates[len(dates)-1].AddDate(0, 0, 1), time.Time.Compare)
	lost, gained := len(past.Dates)-kept, 0
	for gained < len(dates) && kept > 0 && dates[len(dates)-1-gained].After(past.Dates[kept-1]) {
		gained++
	}
	return gained >= lost || lost == 1 && series.EndsAfterLongGap(past.Dates)
}

// wasLearnt names the difference between a batch that samples and a stored run that was learnt.
func wasLearnt(stored runstore.Manifest) string {
	if stored.Command == runstore.Learn {
		return "command (they were made with --learn)"
	}
	return ""
}

// refuseOtherCommand stops a batch that fits none of the runs that its series have. That is
// a slip in the command and no fault of a file, and going on would start new series wrongly.
func refuseOtherCommand(jobs []job, s Storage, differs func(stored runstore.Manifest) string) (err error) {
	if s.Force {
		return nil
	}
	for _, j := range jobs {
		run := peekRun(s.Out, j.name)
		if run == nil {
			continue
		}
		difference := differs(run.Manifest)
		if difference == "" {
			return nil
		}
		err = cmp.Or(err, fmt.Errorf("the runs in %s and this command differ in their %s. Nothing was changed: "+
			"repeat the flags that made them, choose another --out, or replace them with --force", s.Out, difference))
	}
	return badInput(err)
}

// peekRun reads the manifest of a batch's run. It is nil if there is none that can be read.
func peekRun(out, name string) *runstore.Run {
	if out == "" {
		return nil
	}
	run, err := runstore.Peek(filepath.Join(out, name))
	if err != nil {
		return nil
	}
	return run
}
