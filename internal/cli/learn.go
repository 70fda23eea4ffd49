package cli

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/sampler/ibis"
	"github.com/jumpvol/jumpvol/sampler/practical"
	"github.com/jumpvol/jumpvol/sampler/storvik"
	"github.com/jumpvol/jumpvol/series"
)

func (a *app) learnCommand() *cobra.Command {
	var f runFlags
	var o jumpvol.LearnOptions
	command := &cobra.Command{
		Use: "learn DATA --model M", Short: "Track the posterior day by day, from the data up to each day", Args: oneData,
		Example: "  bayes learn builtin:djia --model logsvj --from 1984 --to 1988 --fix sigma_v=0.1 --out crash\n" +
			"  bayes learn prices.csv --out run --resume",
	}
	f.data.register(command)
	f.prior.register(command)
	storageFlags(command, &o.Storage)
	flags := command.Flags()
	learnerFlags(command, &o)
	accuracyFlag(command, &o.Accuracy)
	flags.IntVar(&o.Particles, "particles", 0, fmt.Sprintf("particles (default %d for ibis, %d for storvik)", ibis.DefaultParticles, storvik.DefaultParticles))
	flags.Lookup("resume").Usage = "go on with the run in --out; the flags that are left out are the run's"
	command.RunE = a.action(func(ctx context.Context, arguments []string) error {
		o.Options = a.options()
		var data jumpvol.Data
		var m jumpvol.Model
		var err error
		if (o.Resume || o.Rewind) && !o.Force {
			leaveDefaultsToTheRun(flags, &o)
			data, m, err = a.problemOfRun(o.Out, arguments[0], f)
		} else {
			data, m, err = a.problem(arguments[0], f)
		}
		if err != nil {
			return err
		}
		defer collectSooner()()
		return a.showRun(&o.Storage, func() (*jumpvol.Run, error) { return jumpvol.Learn(ctx, data, m, o) })
	})
	return command
}

// learnerFlags declares the flags of learn that sample lacks, which batch takes too.
func learnerFlags(command *cobra.Command, o *jumpvol.LearnOptions) {
	flags := command.Flags()
	choiceFlag(command, &o.Method, "method", "ibis", "the learner", "ibis", "storvik", "practical")
	flags.IntVarP(&o.Particles, "paths", "G", 0, fmt.Sprintf("practical: independent paths (default %d)", practical.DefaultPaths))
	flags.IntVarP(&o.Iterations, "iterations", "I", 0, fmt.Sprintf("practical: Gibbs steps a day (default %d)", practical.DefaultIterations))
	flags.IntVarP(&o.Lag, "lag", "k", 0, fmt.Sprintf("practical: days open to revision (default %d)", practical.DefaultLag))
	flags.BoolVar(&o.NoRefresh, "no-refresh", false, "practical: never revise days beyond the lag, as in the paper")
	flags.BoolVar(&o.Rewind, "rewind", false, "as --resume, but accept corrected past data: learn again from before the first changed day")
}

// leaveDefaultsToTheRun clears the options whose flags were not given, so that a stored run's own apply.
func leaveDefaultsToTheRun(flags *pflag.FlagSet, o *jumpvol.LearnOptions) {
	if !flags.Changed("seed") {
		o.Seed = nil
	}
	if !flags.Changed("method") {
		o.Method = ""
	}
	if !flags.Changed("accuracy") {
		o.Accuracy = 0
	}
}

// problemOfRun is [app.problem] for a run that knows whatever the flags leave out.
func (a *app) problemOfRun(dir, name string, f runFlags) (jumpvol.Data, jumpvol.Model, error) {
	m, err := f.prior.with("--fix", f.prior.fix)
	m.Priors = f.prior.priors
	options, optionsErr := f.data.seriesOptions()
	if err := cmp.Or(err, badInput(optionsErr), refuseSwitchingOff(f.data.flags, dir)); err != nil {
		return jumpvol.Data{}, m, err
	}
	data, err := jumpvol.ReadFor(dir, name, a.stdin, m, options)
	data.KeepZeros = f.prior.keepZeros
	return data, m, err
}

// refuseSwitchingOff refuses a flag such as --percent=false for a run that has it on. The library would take it as left out.
func refuseSwitchingOff(flags *pflag.FlagSet, dir string) error {
	stored, err := runstore.Peek(dir)
	if dir == "" || err != nil {
		return nil //nolint:nilerr // The library says what is wrong with the folder.
	}
	read := stored.CompleteOptions(series.Options{})
	switches := []struct {
		flag string
		isOn bool
	}{
		{"percent", read.Percent},
		{"drop-repeats", read.DropRepeats},
		{"keep-zeros", stored.Data.KeepZeros},
		{"no-refresh", stored.Settings.NoRefresh},
	}
	for _, s := range switches {
		if given := flags.Lookup(s.flag); s.isOn && given.Changed && given.Value.String() == "false" {
			return badInput(fmt.Errorf("%s was made with --%s: leave out --%[2]s=false, choose another --out, or replace it with --force", dir, s.flag))
		}
	}
	return nil
}
