package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/page"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

type reportFlags struct {
	dir, charts string
	smile       smileFlags
	forecast    forecastFlags
}

func usualReport() reportFlags {
	f := reportFlags{smile: usualSmile(), forecast: usualForecast()}
	f.smile.sets = 100
	return f
}

// A writtenReport is what the command prints.
type writtenReport struct {
	Report string   `json:"report"`
	Charts []string `json:"charts"`

	// warnings are those that the page adds to its runs'.
	warnings []string
}

func (w writtenReport) Title() string     { return "Wrote " + w.Report }
func (writtenReport) Table() report.Table { return report.Table{} }
func (w writtenReport) Notes() []string   { return w.Charts }

func (a *app) reportCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "report RUN…", Short: "Write report.html, one file that needs no network", Args: someRuns,
		Example: "  bayes report crash --dates 1987-10-09,1987-10-19 --charts png",
	}
	f, flags := usualReport(), command.Flags()
	flags.StringVar(&f.dir, "out", "", "folder to write to (default: the first RUN)")
	choiceFlag(command, &f.charts, "charts", "", "also write each chart to the folder charts, as", "svg", "png")
	flags.StringSliceVar(&f.smile.dates, "dates", nil, "days of a learn run's smiles (default: before and on the largest move, and the last)")
	numbersFlag(flags, &f.smile.desk.Days, "days", "the smiles' calendar days to maturity")
	flags.Float64Var(&f.smile.desk.TotalVolatility, "total-vol", 0, "logsvj: total annual volatility of the smiles")
	command.RunE = a.action(func(ctx context.Context, dirs []string) error {
		if err := f.smile.check(); err != nil {
			return badInput(err)
		}
		runs, err := a.openRuns(ctx, dirs...)
		if err != nil {
			return err
		}
		for _, run := range runs {
			if _, err := run.DaysOf(f.smile.dates); err != nil && (run.Command == runstore.Learn || len(runs) == 1) {
				return badInput(fmt.Errorf("--dates: %w", err))
			}
		}
		f.forecast.seed = a.seed
		written, err := a.writeReport(ctx, runs, f)
		if err != nil {
			return err
		}
		a.warnings.add(written.warnings...)
		return a.print(written)
	})
	return command
}

// reportOn writes the report of a run that has just been stored. The run is whole without it.
func (a *app) reportOn(ctx context.Context, run *runstore.Run, output outputFlags) {
	if output.dir == "" || output.noReport {
		return
	}
	if _, err := os.Stat(filepath.Join(output.dir, runstore.ReportFile)); err == nil && output.wasFinished {
		return
	}
	run.Dir = output.dir
	a.showWarnings() // The report takes a while.
	if written, err := a.writeReport(ctx, []*runstore.Run{run}, usualReport()); err != nil {
		a.warn(fmt.Sprintf("the run is stored, but not its report, which bayes report makes: %v", err))
	} else {
		a.note(written.Title())
	}
}

func (a *app) writeReport(ctx context.Context, runs []*runstore.Run, f reportFlags) (written writtenReport, err error) {
	var subjects []page.Subject
	for _, run := range runs {
		s := a.subject(ctx, run, f.smile, f.forecast)
		subjects = append(subjects, s)
		for _, warning := range s.Warnings() {
			if len(runs) > 1 {
				warning = run.Dir + ": " + warning
			}
			written.warnings = append(written.warnings, warning)
		}
	}
	var comparison report.Section
	if len(runs) > 1 {
		if sharePosterior(runs) {
			comparison, err = a.compareMethods(ctx, runs)
		} else {
			comparison, err = report.NewModels(runs)
		}
		if err != nil {
			comparison = nil
			a.note("The report has no comparison: " + err.Error())
		}
	}
	dir, p := cmp.Or(f.dir, runs[0].Dir), page.New(subjects, comparison)
	written.Report, written.Charts = filepath.Join(dir, runstore.ReportFile), []string{}
	if err := cmp.Or(ctx.Err(), os.MkdirAll(dir, 0o777)); err != nil {
		return written, err
	}
	if err := runstore.WriteFile(written.Report, p.Write); err != nil || f.charts == "" {
		return written, err
	}
	written.Charts, err = writeCharts(p, filepath.Join(dir, chartsFolder), f.charts)
	return written, err
}

const chartsFolder = "charts"

func writeCharts(p page.Page, dir, format string) (paths []string, err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	for _, c := range p.Charts() {
		paths = append(paths, filepath.Join(dir, c.Name+"."+format))
		err := runstore.WriteFile(paths[len(paths)-1], func(w io.Writer) (err error) {
			var image []byte
			if format == "png" {
				image, err = c.PNG()
			} else {
				image, err = c.SVG(false)
			}
			if err == nil {
				_, err = w.Write(image)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return paths, nil
}

// subject works out what a report shows of a run. A part that fails is left out, and the page says why.
func (a *app) subject(ctx context.Context, run *runstore.Run, smile smileFlags, ahead forecastFlags) page.Subject {
	a = a.apart() // What it warns of belongs on the page.
	s := page.Subject{Run: run}
	succeeded := func(part string, err error) bool {
		if err != nil {
			s.Omissions = append(s.Omissions, fmt.Sprintf("this report has no %s: %v", part, err))
		}
		return err == nil
	}
	var err error
	s.States, s.StatesGiven, err = a.states(ctx, run)
	succeeded("states", err)

	if run.Model != mertonPriced {
		smile.desk.TotalVolatility = 0
	}
	if run.Command != runstore.Learn {
		smile.dates = nil
	} else if move := page.LargestMove(run.Series); smile.dates == nil {
		smile.dates = slices.Compact([]string{run.Series.Label(max(move-1, 0)), run.Series.Label(move), run.Series.Label(len(run.Days) - 1)})
	}
	if smiles, err := a.runSmiles(ctx, run, smile); succeeded("smiles", err) {
		s.Smiles = &smiles
	}

	if result, err := a.forecast(ctx, run, ahead); succeeded("forecast", err) {
		s.Forecast = &result
	}
	s.Omissions = append(s.Omissions, a.warnings.all...)
	return s
}

// states returns the best account of each day that the run allows, and what data it is given.
func (a *app) states(ctx context.Context, run *runstore.Run) (days []forecast.Day, given string, err error) {
	if run.Command == runstore.Learn {
		return page.LearntStates(run.Days), "the returns up to it", nil
	}
	p, err := run.Posterior(stateDraws/2, dnfcore.Settings{Threads: a.threads})
	if err != nil {
		return nil, "", err
	}
	if days, err = a.accountable(p).Smooth(ctx); !errors.Is(err, forecast.ErrNoSmoother) {
		return days, "the whole series", err
	}
	days, err = a.accountable(p).Filter(ctx, 0)
	return days, "the returns up to it, under parameters fitted to the whole series", err
}
