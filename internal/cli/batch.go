package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/limits"
)

// batchFlags are those of sample, and those that --learn brings.
type batchFlags struct {
	runFlags
	shard    string
	learns   bool
	sampling jumpvol.BatchOptions
	learning jumpvol.BatchLearnOptions
	// learningOnly names the flags that need --learn.
	learningOnly []string
}

// samplingOnly names the flags that --learn has no use for.
var samplingOnly = []string{
	"sampler", "chains", "draws", "max-draws", "warmup", "ess", "filter", "variance-nodes", "intensity-nodes", "jump-nodes", "max-jumps",
}

func (a *app) batchCommand() *cobra.Command {
	var f batchFlags
	command := &cobra.Command{
		Use: "batch FILE… --model M", Short: "Sample many series, or with --learn update them and forecast the next day",
		Long: "Sample many series, or with --learn update them and forecast the next day.\n\n" +
			"A FILE may be a folder, which stands for its data files, or have a series in each column.",
		Args: takes(1, math.MaxInt, "one or more FILEs or folders"),
		Example: "  bayes batch prices/*.csv --model svyj --out runs\n" +
			"  bayes batch prices --learn --model logsvl --out desk",
	}
	f.register(command)
	command.RunE = a.action(func(ctx context.Context, files []string) (err error) {
		if err := f.checkKind(command); err != nil {
			return badInput(err)
		}
		o := f.sampling
		if o.Shard, o.Shards, err = parseShard(f.shard); err != nil {
			return badInput(err)
		}
		m, err := f.prior.model()
		if err != nil {
			return err
		}
		if o.Read, err = f.data.seriesOptions(); err != nil {
			return badInput(err)
		}
		o.Options, o.KeepZeros = a.options(), f.prior.keepZeros
		if f.learns {
			forecasts, err := jumpvol.BatchLearn(ctx, files, m, withShared(f.learning, o))
			return show(a, forecasts, err)
		}
		posteriors, err := jumpvol.Batch(ctx, files, m, o)
		return show(a, posteriors, err)
	})
	return command
}

func (f *batchFlags) register(command *cobra.Command) {
	flags := command.Flags()
	f.registerSampling(command, &f.sampling.SampleOptions)
	flags.Lookup("particles").Usage += "; with --learn, the learner's"
	flags.Lookup("out").Usage = "folder to store the runs and their table in; without it nothing is written"
	flags.Lookup("resume").Usage = "go on with the runs in --out, as is done without this flag too"
	flags.StringVar(&f.shard, "shard", "1/1", "do only part I of N, counted from 1")
	flags.BoolVar(&f.learns, "learn", false, "learn each series' new days, and give the next day's volatility, VaR and ES")

	// The flags of --learn are gathered apart, to know them by name.
	learning, o := &cobra.Command{}, &f.learning
	learnerFlags(learning, &o.LearnOptions)
	o.Levels = limits.RiskLevels()
	numbersFlag(learning.Flags(), &o.Levels, "levels", "confidence levels of the value at risk")
	learning.Flags().IntVar(&o.Days, "days", 1, "periods of the data over which the VaR and ES are taken")
	sideFlag(learning, learning.Flags(), &o.Side)
	learning.Flags().StringVar(&o.Expect, "expect", "", "`date` that every series must have reached, or today (default: the newest in the files)")
	learning.Flags().IntVar(&o.GraceDays, "grace-days", 0, "calendar days by which a series may end earlier and not be stale")
	learning.Flags().VisitAll(func(flag *pflag.Flag) {
		flag.Usage = "--learn: " + flag.Usage
		flags.AddFlag(flag)
		f.learningOnly = append(f.learningOnly, flag.Name)
	})
	notZeroCount(command, "days", limits.MaxForecastDays)
}

// checkKind refuses a flag that the chosen kind of batch would ignore.
func (f *batchFlags) checkKind(command *cobra.Command) error {
	isGiven := command.Flags().Changed
	if i := slices.IndexFunc(samplingOnly, isGiven); i >= 0 && f.learns {
		return fmt.Errorf("--%s is for sampling, and does not go with --learn: leave one out", samplingOnly[i])
	}
	if i := slices.IndexFunc(f.learningOnly, isGiven); i >= 0 && !f.learns {
		return fmt.Errorf("--%s is for learning: add --learn, or leave it out", f.learningOnly[i])
	}
	if isGiven("particles") && isGiven("paths") {
		return errors.New("--particles and --paths are one setting: keep one")
	}
	return nil
}

// withShared completes the options of --learn with the flags that both kinds of batch have.
func withShared(o jumpvol.BatchLearnOptions, shared jumpvol.BatchOptions) jumpvol.BatchLearnOptions {
	o.Options, o.Storage = shared.Options, shared.Storage
	o.Read, o.KeepZeros = shared.Read, shared.KeepZeros
	o.Shard, o.Shards = shared.Shard, shared.Shards
	o.Accuracy, o.Particles = shared.Filter.Accuracy, cmp.Or(o.Particles, shared.Filter.Particles)
	return o
}

func parseShard(text string) (index, count int, err error) {
	first, second, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(first)
	count, countErr := strconv.Atoi(second)
	if indexErr != nil || countErr != nil || index < 1 || index > count {
		return 0, 0, fmt.Errorf("--shard is %q: write I/N, with I from 1 to N, such as 2/8", text)
	}
	return index, count, nil
}
