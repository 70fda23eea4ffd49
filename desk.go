package jumpvol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/ownfile"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/page"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

// IsDesk reports whether a folder is no run itself, but holds runs, as that of [BatchLearn] does.
func IsDesk(dir string) bool { return !runstore.HoldsRun(dir) && deskSeries(dir) != nil }

func deskSeries(dir string) (names []string) {
	entries, _ := os.ReadDir(dir) // What cannot be listed holds no runs.
	for _, entry := range entries {
		if runstore.HoldsRun(filepath.Join(dir, entry.Name())) {
			names = append(names, entry.Name())
		}
	}
	return names
}

// eachOfDesk opens one run at a time, and gives it to work with a call of its own. It then tells done what came of that.
// A series that fails does not stop the others, and verdict counts those.
func (c *call) eachOfDesk(ctx context.Context, dir string, work func(*call, *runstore.Run) error, done func(name string, err error)) (verdict, err error) {
	if !IsDesk(dir) {
		return nil, badInput(fmt.Errorf("%s has no runs in it: name the folder that bayes batch --learn --out wrote", dir))
	}
	var errs []error
	for _, name := range deskSeries(dir) {
		own := c.apart()
		own.Warn = nil
		_, err := contained(func() (*Run, error) {
			stored, err := OpenOptions{}.read(filepath.Join(dir, name))
			if err != nil {
				return nil, err
			}
			run, err := own.newRun(ctx, stored)
			if err != nil {
				return nil, err
			}
			return run, work(own, stored)
		})
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for _, warning := range own.warnings {
			c.keep(name + ": " + warning)
		}
		done(name, err)
		errs = append(errs, err)
	}
	return batchVerdict(errs), nil
}

// A DeskBacktest has the backtest of each series of a desk.
type DeskBacktest struct {
	output
	Series []SeriesBacktest
	// Verdict says in words for which series the value at risk and the expected shortfall pass.
	Verdict string
}

// A SeriesBacktest has one series' backtest, or else its error.
type SeriesBacktest struct {
	Name   string
	Result *BacktestResult
	Err    error
}

// BacktestDesk is [Backtest] for each run in the folder of a [BatchLearn], with one table of them all.
// A series that fails does not stop the others. The result then comes with an error.
func BacktestDesk(ctx context.Context, dir string, o BacktestOptions) (*DeskBacktest, error) {
	c, err := newCall(o.Options)
	if err = cmp.Or(err, badInput(o.check())); err != nil {
		return nil, err
	}
	result := &DeskBacktest{}
	var rows []report.SeriesScores
	var latest *BacktestResult
	verdict, err := c.eachOfDesk(ctx, dir, func(own *call, run *runstore.Run) (err error) {
		latest, err = own.backtest(ctx, []*runstore.Run{run}, o)
		return err
	}, func(name string, err error) {
		row := report.SeriesScores{Name: name}
		if err != nil {
			latest, row.Error = nil, err.Error()
		} else {
			row.Backtest, row.Passes = &latest.scores, latest.scores.RunsPass()
		}
		rows, result.Series = append(rows, row), append(result.Series, SeriesBacktest{name, latest, err})
	})
	if err != nil {
		return nil, err
	}
	table := report.NewDeskScores(dir, cmp.Or(o.Days, 1), cmp.Or(o.Side, forecast.Long), rows)
	result.output, result.Verdict = c.tableOutput(table), table.Verdict
	if o.Out != "" {
		err = c.writePage(o.Out, page.NewDeskBacktest(table, c.warnings))
	}
	return result, cmp.Or(err, verdict)
}

// ReportDesk writes report.html for the folder of a [BatchLearn]: one table of every series' risk and backtest, and
// a chart of each. A series that fails does not stop the others. The result then comes with an error.
func ReportDesk(ctx context.Context, dir string, o ReportOptions) (*ReportFiles, error) {
	c, err := newCall(o.Options)
	if err != nil {
		return nil, err
	}
	if o.Smile.hasRequests() {
		return nil, badInput(errors.New("a desk's report has no smiles: leave out their flags, or name one run in the folder"))
	}
	o.Out = cmp.Or(o.Out, dir)
	if err := o.checkOutput(o.Out); err != nil {
		return nil, err
	}
	side := cmp.Or(o.Side, forecast.Long)
	var all []page.DeskSeries
	var latest page.Subject
	verdict, err := c.eachOfDesk(ctx, dir, func(own *call, run *runstore.Run) error {
		if side == forecast.Short {
			own.warnings = slices.DeleteFunc(own.warnings, report.IsRiskWarning)
		}
		ahead, err := own.forecast(ctx, run, ForecastOptions{Days: 1, Side: side})
		if err != nil {
			return err
		}
		latest = page.Subject{Run: run, Side: side, Forecast: &ahead.table}
		return own.addPast(ctx, &latest)
	}, func(name string, err error) {
		all = append(all, page.DeskSeries{Name: name, Subject: latest, Err: err})
	})
	if err != nil {
		return nil, err
	}
	files, err := writeReportFiles(page.NewDesk(dir, side, all), o.Out, o.Charts)
	if err != nil {
		return nil, err
	}
	return c.reportFiles(files), verdict
}

func (c *call) writePage(path string, p page.Page) error {
	if err := ownfile.Page.Write(path, p.Write); err != nil {
		return asInput(err)
	}
	c.note("Wrote " + path + ".")
	return nil
}
