package jumpvol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/ownfile"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/chart"
	"github.com/jumpvol/jumpvol/internal/report/page"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

// ReportOptions tune [Report].
type ReportOptions struct {
	Options
	// Out is the folder to write to. The default is the first run's.
	Out string
	// Charts, if "svg" or "png", also writes each chart to the folder charts.
	Charts string
	// Side is that of the value at risk: "long", which is the default, or "short".
	Side forecast.Side
	// Smile has all that [Run.Smile] takes, apart from its Options. Zero draws mean 100. By default a learn run's
	// dates are those before and on its largest move, and its last; with a what-if, a book or quotes, the last alone.
	Smile SmileOptions
}

// smileOf completes and checks the options of one run's smiles.
func (c *call) smileOf(run *runstore.Run, o ReportOptions) (s SmileOptions, err error) {
	s = o.Smile
	s.Draws = cmp.Or(s.Draws, limits.ReportSmileDraws)
	if run.Command != runstore.Learn {
		s.Dates = nil
	}
	if s, err = s.withQuotes(run); err != nil {
		return s, err
	}
	if s, err = s.complete(); err != nil {
		return s, err
	}
	return s, c.checkBook(run, s)
}

// ReportFiles are the paths that a report wrote.
type ReportFiles struct {
	output
	Page   string
	Charts []string
}

// Report is the function [Report] for one run.
func (r *Run) Report(ctx context.Context, o ReportOptions) (*ReportFiles, error) {
	return Report(ctx, []*Run{r}, o)
}

// Report writes report.html, one file that needs no network. For several runs it compares them too.
func Report(ctx context.Context, runs []*Run, o ReportOptions) (*ReportFiles, error) {
	c, err := newCall(o.Options)
	if err != nil {
		return nil, err
	}
	stored, err := c.inherit(runs...)
	if err != nil {
		return nil, err
	}
	files, err := c.writeReport(ctx, stored, o, c.seed)
	if err != nil {
		return nil, err
	}
	return c.reportFiles(files), nil
}

func (c *call) reportFiles(files report.Files) *ReportFiles {
	return &ReportFiles{output: c.tableOutput(files), Page: files.Report, Charts: files.Charts}
}

func (o ReportOptions) check(runs []*runstore.Run) error {
	if len(runs) == 0 {
		return badInput(errors.New("a report takes one or more runs, but was given none"))
	}
	if o.Out == "" && runs[0].Dir == "" {
		return badInput(errors.New("the run is not stored, so its report needs a folder: give --out"))
	}
	for _, run := range runs {
		if err := checkPresent(run); err != nil {
			return err
		}
		if _, err := run.DaysOf(o.Smile.Dates); err != nil && (run.Command == runstore.Learn || len(runs) == 1) {
			return badInput(fmt.Errorf("--dates: %w", err))
		}
	}
	return o.checkOutput(cmp.Or(o.Out, runs[0].Dir))
}

func (o ReportOptions) checkOutput(dir string) error {
	return cmp.Or(badInput(o.Side.Check()), checkWord("--charts", o.Charts, "svg", "png"), asInput(ownfile.Page.Check(filepath.Join(dir, runstore.ReportFile))))
}

// writeReport keeps the warnings that the page adds to its runs'.
func (c *call) writeReport(ctx context.Context, runs []*runstore.Run, o ReportOptions, forecastSeed uint64) (files report.Files, err error) {
	if err := o.check(runs); err != nil {
		return files, err
	}
	smiles := make([]SmileOptions, len(runs))
	for i, run := range runs {
		if smiles[i], err = c.smileOf(run, o); err != nil {
			return files, err
		}
	}
	var subjects []page.Subject
	var warnings [][]string
	for i, run := range runs {
		s := c.subject(ctx, run, smiles[i], cmp.Or(o.Side, forecast.Long), forecastSeed)
		subjects = append(subjects, s)
		warnings = append(warnings, s.Warnings())
	}
	c.keep(report.MergeWarnings(runs, warnings)...)
	p := page.New(subjects, c.comparisons(ctx, runs))
	if err := ctx.Err(); err != nil {
		return files, err
	}
	return writeReportFiles(p, cmp.Or(o.Out, runs[0].Dir), o.Charts)
}

// writeReportFiles writes the page, and its charts too if they have a format.
func writeReportFiles(p page.Page, dir, format string) (files report.Files, err error) {
	files = report.Files{Report: filepath.Join(dir, runstore.ReportFile), Charts: []string{}}
	if err := ownfile.Page.Write(files.Report, p.Write); err != nil || format == "" {
		return files, asInput(err)
	}
	files.Charts, err = writeCharts(p, filepath.Join(dir, chartsFolder), format)
	return files, asInput(err)
}

const chartsFolder = "charts"

func writeCharts(p page.Page, dir, format string) (paths []string, err error) {
	for _, c := range p.Charts() {
		var image []byte
		if format == "png" {
			image, err = c.PNG()
		} else {
			image, err = c.SVG(false)
		}
		if err != nil {
			return nil, fmt.Errorf("drawing the chart %s: %w", c.Name, err)
		}
		path := filepath.Join(dir, c.Name+"."+format)
		if err := ownfile.Kind(chart.IsImage).Write(path, ownfile.Bytes(image)); err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	return paths, nil
}
