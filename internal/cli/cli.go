// Package cli is the bayes command: one file a command, each of which turns
// flags into a library call and prints the result.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/devicechoice"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/ownfile"
	"github.com/jumpvol/jumpvol/internal/release/version"
)

// Exit codes.
const (
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// An app is one invocation: its streams, and the flags that every command has.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer

	json, csv         bool
	seed              uint64
	threads           int
	device, precision string
	gpu               string

	// command is set once cobra has accepted the command line.
	command *cobra.Command

	warnings warningLog
	progress *progress
}

// Main runs the command line of this process and returns its exit code.
func Main() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // A second interrupt ends the process at once.
	a := &app{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
	command, err := a.root().ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil:
		a.note("bayes: interrupted")
		a.adviseResuming(command)
		return exitInterrupted
	case a.command == nil:
		a.note(fmt.Sprintf("bayes: %v\nSee '%s --help'.", err, command.CommandPath()))
		return exitUsage
	}
	a.advise("bayes: " + err.Error())
	if errors.Is(err, ownfile.ErrWrite) {
		a.adviseResuming(command)
	}
	if errors.Is(err, jumpvol.ErrInput) || errors.Is(err, ownfile.ErrForeign) {
		return exitUsage
	}
	return exitFailure
}

// Commands returns the tree of commands, to be looked at and not run.
func Commands() *cobra.Command { return new(app).root() }

func (a *app) root() *cobra.Command {
	root := &cobra.Command{
		Use:   "bayes",
		Short: "Bayesian inference on stochastic-volatility models with jumps",
		Long: `Bayesian inference on stochastic-volatility models with jumps.

DATA is a file of prices or returns, - for standard input, or builtin:djia.
RUN is a folder that --out wrote.`,
		Example:       "  bayes sample builtin:djia --model svyj --from 1985 --to 1989",
		Version:       version.String(),
		SilenceErrors: true, SilenceUsage: true,
	}
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	flags := root.PersistentFlags()
	flags.BoolVar(&a.json, "json", false, "print the result as one JSON object")
	flags.BoolVar(&a.csv, "csv", false, "print the result's table as CSV, in decimals at full precision")
	flags.Uint64Var(&a.seed, "seed", limits.Seed, "seed of the random numbers")
	flags.IntVar(&a.threads, "threads", 0, "threads to use (default: every core); results do not depend on it")
	choiceFlagIn(root, flags, &a.device, "device", "auto", "where likelihoods are computed; auto is the CPU", "auto", "cpu", "gpu")
	flags.StringVar(&a.gpu, "gpu", "", "the OpenCL device, by its number or part of its name in 'bayes devices' (default: the first)")
	choiceFlagIn(root, flags, &a.precision, "precision", "", "arithmetic with --device gpu (default: double if the device has it)", "double", "single")
	root.AddCommand(
		a.sampleCommand(), a.learnCommand(), a.batchCommand(), a.summaryCommand(), a.compareCommand(), a.fitCommand(), a.filterCommand(),
		a.forecastCommand(), a.backtestCommand(), a.smileCommand(), withoutCSV(a.reportCommand()), a.loglikCommand(), a.simulateCommand(),
		withoutCSV(a.dataCommand()), withoutCSV(a.modelsCommand()), withoutCSV(a.devicesCommand()), withoutCSV(a.versionCommand()),
	)
	root.SetGlobalNormalizationFunc(papersLetters)
	root.SetFlagErrorFunc(suggestFlag)
	return root
}

// action adapts a command's work to cobra, and shows the warnings that it has gathered.
func (a *app) action(work func(ctx context.Context, arguments []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, arguments []string) error {
		if a.threads < 0 {
			return fmt.Errorf("--threads is %d: give a positive number, or leave it out to use every core", a.threads)
		}
		a.command, a.progress = command, a.newProgress()
		if err := a.checkFormat(command); err != nil {
			return err
		}
		if err := devicechoice.Check(a.gpu, a.device); err != nil {
			return badInput(err)
		}
		if err := refuseZeros(command); err != nil {
			return err
		}
		err := parallel.Contain(func() error { return work(command.Context(), arguments) })
		a.progress.finish()
		a.showWarnings()
		return err
	}
}

// options are the flags that every command has, with the way to standard error.
func (a *app) options() jumpvol.Options {
	return jumpvol.Options{
		Seed: &a.seed, Threads: a.threads, Device: a.device, GPU: a.gpu, Precision: a.precision,
		Note: a.note, Warn: func(warning string) { a.warn(warning) }, Progress: a.progress.update,
	}
}

// takes checks that a command has between least and most arguments.
func takes(least, most int, what string) cobra.PositionalArgs {
	return func(command *cobra.Command, arguments []string) error {
		if len(arguments) < least || len(arguments) > most {
			return fmt.Errorf("%s takes %s, but was given %q", command.Name(), what, arguments)
		}
		return nil
	}
}

// An inputError is the user's to mend, and gives exit code 2.
type inputError struct{ error }

func (e inputError) Unwrap() []error { return []error{e.error, jumpvol.ErrInput} }

// badInput marks an error, if there is one, as an inputError.
func badInput(err error) error {
	if err == nil {
		return nil
	}
	return inputError{err}
}

// note writes a line to standard error. A failure there has nowhere to be reported.
func (a *app) note(line string) { _, _ = fmt.Fprintln(a.stderr, line) }
