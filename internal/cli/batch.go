package cli

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/series"
)

func (a *app) batchCommand() *cobra.Command {
	var f runFlags
	var shardText string
	command := &cobra.Command{
		Use: "batch FILE… --model M", Short: "Sample many series: many files, or all columns of a wide one",
		Args: takes(1, math.MaxInt, "one or more FILEs"), Example: "  bayes batch prices/*.csv --model svyj --out runs",
	}
	f.registerSampling(command)
	command.Flags().StringVar(&shardText, "shard", "1/1", "do only part I of N, counted from 1")
	command.RunE = a.action(func(ctx context.Context, files []string) error {
		part, err := parseShard(shardText)
		if slices.Contains(files, "-") {
			err = errors.New("batch reads its files more than once, so not from standard input: save it to a file")
		}
		if err = cmp.Or(err, checkSampleSettings(f.settings), f.output.check()); err != nil {
			return badInput(err)
		}
		// Flags that would fail every series fail at once.
		prior, err := a.prior(f.prior)
		if settings := f.settings; err == nil {
			err = a.chooseSampler(prior.Model(), &settings)
		}
		if err != nil {
			return err
		}
		options, err := f.data.seriesOptions()
		if err != nil {
			return badInput(err)
		}
		return a.batch(ctx, listJobs(files, options), part, f, report.NewBatch(prior))
	})
	return command
}

// A shard is part index of count, from 1.
type shard struct{ index, count int }

func parseShard(text string) (shard, error) {
	first, second, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(first)
	count, countErr := strconv.Atoi(second)
	if indexErr != nil || countErr != nil || index < 1 || index > count {
		return shard{}, fmt.Errorf("--shard is %q: write I/N, with I from 1 to N, such as 2/8", text)
	}
	return shard{index, count}, nil
}

// A job is one series, with the name of its run.
type job struct{ file, column, name string }

var unsafeInName = regexp.MustCompile(`[^\p{L}\p{N}_]+`)

// listJobs names the runs after the files and columns. Names that would clash,
// even in letter case alone, get a hash of their source.
func listJobs(files []string, options series.Options) (jobs []job) {
	const longestName = 50
	uses, seen := map[string]int{}, map[string]bool{}
	for _, file := range files {
		if seen[filepath.Clean(file)] {
			continue
		}
		seen[filepath.Clean(file)] = true
		columns, err := series.Columns(file, nil, options)
		if err != nil {
			columns = []string{""} // Reading it will fail again, as this file's result.
		}
		for _, column := range columns {
			name := strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
			letters := []rune(cmp.Or(strings.Trim(unsafeInName.ReplaceAllString(name+"-"+column, "-"), "-"), "series"))
			name = string(letters[max(len(letters)-longestName, 0):])
			uses[strings.ToLower(name)]++
			jobs = append(jobs, job{file, column, name})
		}
	}
	for i, j := range jobs {
		if uses[strings.ToLower(j.name)] > 1 {
			sum := sha256.Sum256([]byte(filepath.Clean(j.file) + "\x00" + j.column))
			jobs[i].name += fmt.Sprintf("-%x", sum[:4])
		}
	}
	return jobs
}

func (a *app) batch(ctx context.Context, jobs []job, part shard, f runFlags, table *report.Batch) error {
	failures, isInput := 0, true
	for i := part.index - 1; i < len(jobs); i += part.count {
		a.note(fmt.Sprintf("Series %d of %d: %s", i+1, len(jobs), jobs[i].name))
		single := a.apart()
		single.warnings.subject = jobs[i].name
		run, err := single.sampleJob(ctx, jobs[i], f)
		a.takeWarnings(single)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			a.warn(jobs[i].name + " failed: " + err.Error())
			failures, isInput = failures+1, isInput && errors.As(err, new(inputError))
		}
		table.Add(jobs[i].name, jobs[i].file, jobs[i].column, run, err)
	}
	err := a.print(table)
	if dir, name := f.output.dir, "summary.csv"; dir != "" {
		if part.count > 1 {
			name = fmt.Sprintf("summary-%d-of-%d.csv", part.index, part.count)
		}
		// A mistyped flag fails every series, and must not cost the results of the last call.
		if _, missing := os.Stat(filepath.Join(dir, name)); missing == nil && failures == len(table.Series) && failures > 0 {
			a.note(name + " is left as it was.")
		} else {
			err = cmp.Or(err, os.MkdirAll(dir, 0o777), runstore.WriteFile(filepath.Join(dir, name), table.WriteCSV))
		}
	}
	if err != nil || failures == 0 {
		return err
	}
	err = fmt.Errorf("%d of %d series failed: mend them and repeat the command, which with --out does only what is left", failures, len(table.Series))
	if isInput {
		return badInput(err)
	}
	return err
}

func (a *app) sampleJob(ctx context.Context, j job, f runFlags) (*runstore.Run, error) {
	f.data.options.Column = cmp.Or(j.column, f.data.options.Column)
	if f.output.dir != "" {
		f.output.dir, f.output.resume = filepath.Join(f.output.dir, j.name), !f.output.force
	}
	run, err := a.sample(ctx, j.file, &f)
	if err != nil {
		return nil, err
	}
	a.reportOn(ctx, run, f.output)
	return run, nil
}
