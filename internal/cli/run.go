package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
)

// runFlags are those of a command that estimates parameters.
type runFlags struct {
	data  dataFlags
	prior priorFlags
}

// problem reads the model's flags, and then DATA.
func (a *app) problem(name string, f runFlags) (jumpvol.Data, jumpvol.Model, error) {
	m, err := f.prior.model()
	if err != nil {
		return jumpvol.Data{}, m, err
	}
	data, err := a.read(name, f.data, m)
	data.KeepZeros = f.prior.keepZeros
	return data, m, err
}

func storageFlags(command *cobra.Command, s *jumpvol.Storage) {
	flags := command.Flags()
	flags.StringVar(&s.Out, "out", "", "folder to store the run in; without it nothing is written")
	flags.BoolVar(&s.Force, "force", false, "replace the run in --out")
	flags.BoolVar(&s.Resume, "resume", false, "go on with the run in --out, from its checkpoint")
	flags.BoolVar(&s.NoReport, "no-report", false, "do not write report.html into --out")
}

// showRun makes a run, and prints it as soon as it is finished: before its report
// is written, and even if it could not be stored.
func (a *app) showRun(storage *jumpvol.Storage, makeRun func() (*jumpvol.Run, error)) error {
	var printErr error
	storage.Finished = func(run *jumpvol.Run) {
		printErr = a.printResult(run)
		a.showWarnings()
	}
	_, err := makeRun()
	return errors.Join(printErr, unlessUnconverged(err))
}

// openRuns opens stored runs. What follows from them has their warnings.
func (a *app) openRuns(ctx context.Context, dirs ...string) ([]*jumpvol.Run, error) {
	runs := make([]*jumpvol.Run, len(dirs))
	for i, dir := range dirs {
		run, err := jumpvol.Open(ctx, dir, jumpvol.OpenOptions{Options: a.options()})
		if unlessUnconverged(err) != nil {
			return nil, err
		}
		runs[i] = run
	}
	return runs, nil
}

// openRun opens a run, and refuses a --periods-per-year that is not the run's own.
func (a *app) openRun(ctx context.Context, dir string, f modelFlags) (*jumpvol.Run, error) {
	runs, err := a.openRuns(ctx, dir)
	if err != nil {
		return nil, err
	}
	run := runs[0]
	a.warnings.add(run.Warnings()...) // They come before any others, and are shown even if the command fails.
	if own := run.Prior().Model().PeriodsPerYear(); f.periodsFlag.Changed && f.periodsPerYear != own {
		return nil, badInput(fmt.Errorf("%s has %g returns a year: leave out --periods-per-year, or make the run again with it", dir, own))
	}
	return run, nil
}
