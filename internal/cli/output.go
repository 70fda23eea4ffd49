package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/sampler"
)

// outputFlags say where a run is stored.
type outputFlags struct {
	dir                     string
	force, resume, noReport bool
	lock                    *runstore.Lock
	// canResume says that the command has --resume.
	canResume bool
	// wasFinished says that --resume found nothing to do.
	wasFinished bool
}

func (f *outputFlags) register(command *cobra.Command) {
	f.canResume = true
	flags := command.Flags()
	flags.StringVar(&f.dir, "out", "", "folder to store the run in; without it nothing is written")
	flags.BoolVar(&f.force, "force", false, "replace the run in --out")
	flags.BoolVar(&f.resume, "resume", false, "go on with the run in --out, from its checkpoint")
	flags.BoolVar(&f.noReport, "no-report", false, "do not write report.html into --out")
}

func (f *outputFlags) check() error {
	switch {
	case f.force && f.resume:
		return errors.New("--force starts a run again and --resume goes on with it: keep one")
	case f.dir == "" && f.resume:
		return errors.New("--resume needs the run's folder: add --out RUN")
	}
	return nil
}

// openOutput starts or resumes the stored run, and connects a sampler to its
// checkpoint. The store is nil without --out. No other process can
// write the run until f is closed.
func (a *app) openOutput(f *outputFlags, run *runstore.Run, control *sampler.Control) (store *runstore.Store, err error) {
	if err := f.check(); err != nil || f.dir == "" {
		return nil, badInput(err)
	}
	if f.lock, err = runstore.Acquire(f.dir); errors.Is(err, runstore.ErrBusy) {
		return nil, badInput(err)
	} else if err != nil {
		return nil, err
	}
	store, err = f.reopen(run, control)
	if errors.Is(err, runstore.ErrNoRun) {
		if store, err = runstore.Create(f.dir, run.Manifest, run.Series, f.force); errors.Is(err, runstore.ErrExists) {
			err = badInput(fmt.Errorf("%w: add %s, or choose another --out", err, f.waysToReuse()))
		}
	}
	if err != nil {
		f.close()
		return nil, err
	}
	// The folder may hold the user's own files too, so it is not removed.
	if charts, _ := os.ReadDir(filepath.Join(f.dir, chartsFolder)); len(charts) > 0 {
		a.warn(filepath.Join(f.dir, chartsFolder) + " shows the run as it was before: remove it, or draw it again with bayes report --charts")
	}
	control.Checkpoint = store.SaveCheckpoint
	return store, nil
}

func (f *outputFlags) waysToReuse() string {
	if f.canResume {
		return "--resume to go on with it or --force to replace it"
	}
	return "--force to replace it"
}

func (f *outputFlags) close() {
	if f.lock != nil {
		f.lock.Release()
	}
}

// finished returns the stored run if resuming it would leave nothing to do, and otherwise nil.
func (f *outputFlags) finished(run *runstore.Run) *runstore.Run {
	if !f.resume || f.force || f.dir == "" {
		return nil
	}
	stored, err := runstore.Open(f.dir)
	if err != nil || stored.Command != run.Command || stored.Seed != run.Seed || stored.Settings != run.Settings || stored.Differs(run.Manifest) != "" {
		return nil
	}
	if stored.LacksAudit() {
		return nil
	}
	f.wasFinished = true
	return stored
}

// reopen returns runstore.ErrNoRun if there is nothing to resume. That is no
// fault: a requeued job passes --resume from its first start.
func (f *outputFlags) reopen(run *runstore.Run, control *sampler.Control) (*runstore.Store, error) {
	if !f.resume {
		return nil, runstore.ErrNoRun
	}
	stored, err := runstore.Peek(f.dir)
	if err != nil {
		return nil, badInput(err)
	}
	difference, err := stored.CannotBecome(run)
	if err != nil {
		return nil, badInput(err)
	}
	if difference != "" {
		return nil, badInput(fmt.Errorf("%s and this command differ in their %s. The run is left as it was: "+
			"repeat the data and flags that made it, choose another --out, or replace it with --force", f.dir, difference))
	}
	if control.Resume, err = stored.Checkpoint(); err != nil {
		return nil, badInput(err)
	}
	if stored.Outcome != nil {
		run.Outcome = &runstore.Outcome{CPUSeconds: stored.Outcome.CPUSeconds, CrossCheck: stored.Outcome.CrossCheck}
	}
	return runstore.Continue(f.dir, run.Manifest, run.Series)
}
