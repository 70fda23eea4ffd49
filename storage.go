package jumpvol

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/jumpvol/jumpvol/internal/cputime"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

// Storage says where a run is stored. With the zero value nothing is written. See docs/runs.md.
type Storage struct {
	// Out is the run's folder.
	Out string
	// Force replaces a run that is there, and Resume goes on with it from its checkpoint.
	Force, Resume bool
	// NoReport leaves out report.html.
	NoReport bool
	// Finished, if set, is given the run as soon as it is whole, before its report takes a while.
	Finished func(*Run)
}

func (s Storage) check() error {
	switch {
	case s.Force && s.Resume:
		return badInput(errors.New("--force starts a run again and --resume goes on with it: keep one"))
	case s.Out == "" && s.Resume:
		return badInput(errors.New("--resume needs the run's folder: add --out RUN"))
	}
	return nil
}

func (s Storage) plan(run *runstore.Run) runstore.Plan {
	return runstore.Plan{Dir: s.Out, Manifest: run.Manifest, Report: !s.NoReport}
}

// storedPeriodsPerYear is that of the run to be resumed, or zero if there is none.
func (s Storage) storedPeriodsPerYear() float64 {
	if !s.Resume || s.Out == "" {
		return 0
	}
	stored, err := runstore.Peek(s.Out)
	if err != nil {
		return 0
	}
	return stored.PeriodsPerYear
}

// A folder is where a run is being written. Without [Storage.Out] it is the zero value.
type folder struct {
	store *runstore.Store
	lock  *runstore.Lock
	// checkpoint is the state to go on from, or nil.
	checkpoint []byte
}

// The cures for a folder that already holds a run.
const (
	replaceIt         = "--force to replace it"
	resumeOrReplaceIt = "--resume to go on with it or " + replaceIt
)

// openFolder locks the run's folder, and starts or resumes the run in it.
func (c *call) openFolder(s Storage, run *runstore.Run, cure string) (f folder, err error) {
	if err := s.check(); err != nil || s.Out == "" {
		return f, err
	}
	if f.lock, err = lockFolder(s.Out); err != nil {
		return f, err
	}
	f.store, f.checkpoint, err = s.reopen(run)
	if errors.Is(err, runstore.ErrNoRun) {
		f.store, err = runstore.Create(s.plan(run), run.Series, s.Force)
	}
	if err = asInput(err); errors.Is(err, runstore.ErrExists) {
		err = badInput(fmt.Errorf("%w: add %s, or choose another --out", err, cure))
	}
	if err != nil {
		f.lock.Release()
		return folder{}, err
	}
	run.Dir = s.Out
	c.warnOfOldCharts(s.Out)
	return f, nil
}

func lockFolder(dir string) (*runstore.Lock, error) {
	lock, err := runstore.Acquire(dir)
	if errors.Is(err, runstore.ErrBusy) {
		err = badInput(err)
	}
	return lock, err
}

// warnOfOldCharts leaves their folder alone, as it may hold the user's own files too.
func (c *call) warnOfOldCharts(dir string) {
	if charts, _ := os.ReadDir(filepath.Join(dir, chartsFolder)); len(charts) > 0 {
		c.warn(filepath.Join(dir, chartsFolder) + " shows the run as it was before: remove it, or draw it again with bayes report --charts")
	}
}

func refuseToResume(dir, difference string) error {
	return badInput(fmt.Errorf("%s and this command differ in their %s. The run is left as it was: "+
		"repeat the data and flags that made it, choose another --out, or replace it with --force", dir, difference))
}

// alreadyDone returns the stored run if resuming it would leave nothing to do, and otherwise nil.
func (s Storage) alreadyDone(run *runstore.Run) *runstore.Run {
	if !s.Resume || s.Force || s.Out == "" {
		return nil
	}
	stored, err := runstore.Open(s.Out)
	if err != nil {
		return nil // Resuming it then finishes it, or says what is wrong.
	}
	isSameCommand := stored.Command == run.Command && stored.Seed == run.Seed && stored.Settings == run.Settings
	if !isSameCommand || stored.Differs(run.Manifest) != "" || stored.LacksAudit() {
		return nil
	}
	stored.Prior = run.Prior // It is the same, and has the equations of a model that is not registered.
	return stored
}

// reopen returns runstore.ErrNoRun if there is nothing to resume. That is no
// fault: a requeued job passes --resume from its first start.
func (s Storage) reopen(run *runstore.Run) (store *runstore.Store, checkpoint []byte, err error) {
	if !s.Resume {
		return nil, nil, runstore.ErrNoRun
	}
	stored, err := runstore.Peek(s.Out)
	if err != nil {
		return nil, nil, badInput(err)
	}
	if difference := stored.CannotBecome(run); difference != "" {
		return nil, nil, refuseToResume(s.Out, difference)
	}
	if checkpoint, err = stored.Checkpoint(); err != nil {
		return nil, nil, badInput(err)
	}
	if stored.Outcome != nil {
		run.Outcome = &runstore.Outcome{CPUSeconds: stored.Outcome.CPUSeconds}
	}
	if err := s.plan(run).Check(); err != nil {
		return nil, nil, err
	}
	store, err = runstore.Continue(s.plan(run), run.Series)
	return store, checkpoint, err
}

// cpuSeconds includes those of the finished run that this one extends.
func cpuSeconds(run *runstore.Run, started time.Duration) float64 {
	seconds := (cputime.Used() - started).Seconds()
	if run.Outcome != nil {
		seconds += run.Outcome.CPUSeconds
	}
	return seconds
}
