package cli

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
)

func (a *app) batchCommand() *cobra.Command {
	var f runFlags
	var o jumpvol.BatchOptions
	var shardText string
	command := &cobra.Command{
		Use: "batch FILE… --model M", Short: "Sample many series: many files, or all columns of a wide one",
		Args: takes(1, math.MaxInt, "one or more FILEs"), Example: "  bayes batch prices/*.csv --model svyj --out runs",
	}
	f.registerSampling(command, &o.SampleOptions)
	command.Flags().StringVar(&shardText, "shard", "1/1", "do only part I of N, counted from 1")
	command.RunE = a.action(func(ctx context.Context, files []string) (err error) {
		if o.Shard, o.Shards, err = parseShard(shardText); err != nil {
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
		posteriors, err := jumpvol.Batch(ctx, files, m, o)
		return show(a, posteriors, err)
	})
	return command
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
