package main

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/jumpvol/jumpvol/bench/internal/harness"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/mh"
	"github.com/jumpvol/jumpvol/series"
)

// A window is a model on some years of a file.
type window struct {
	model, file, from, to string
	// slicing, if set, says how to find the posterior by slices too.
	slicing *slicing
}

const sp500, sp500Recent, tesla = "sp500.csv", "sp500-ohlc.csv", "tsla.csv"

var (
	byOmega  = &slicing{"omega", 0.05, 450, 16}
	byLambda = &slicing{"lambda", 1e-5, 0.3, 18}
)

// windows has the slowest first, so that all cores end together.
var windows = []window{
	{"svyj", sp500, "2015", "2019", byOmega},
	{"svcj", sp500, "2017", "2019", nil},
	{"svcj", sp500, "1986", "1988", nil},
	{"svcj", sp500, "1997", "1998", nil},
	{"svcj", sp500, "2007", "2009", nil},
	{"svcj", sp500Recent, "2020", "2021", nil},
	{"svcj", tesla, "2018", "2019", nil},
	{"svyj", sp500, "1990", "1999", nil},
	{"svyj", sp500, "1955", "1957", byOmega},
	{"svyj", sp500, "1961", "1963", nil},
	{"svyj", sp500, "1973", "1974", nil},
	{"svyj", sp500, "1985", "1989", nil},
	{"svyj", sp500, "2000", "2003", nil},
	{"svyj", sp500, "2004", "2006", nil},
	{"svyj", sp500, "2008", "2012", nil},
	{"svyj", sp500Recent, "2022", "2025", nil},
	{"svyj", tesla, "2018", "2022", nil},
	{"logsvlj", sp500, "1950", "1959", byLambda},
	{"logsvlj", sp500, "1960", "1969", nil},
	{"logsvlj", sp500, "1970", "1979", nil},
	{"logsvlj", sp500, "1980", "1989", nil},
	{"logsvlj", sp500, "1987", "1988", nil},
	{"logsvlj", sp500, "1991", "1995", nil},
	{"logsvlj", sp500, "1998", "2002", nil},
	{"logsvlj", sp500, "2004", "2005", nil},
	{"logsvlj", sp500, "2007", "2013", nil},
	{"logsvlj", sp500, "2015", "2019", nil},
	{"logsvlj", sp500Recent, "2020", "2025", nil},
	{"logsvlj", tesla, "2018", "2022", byLambda},
	{"logsvlj", tesla, "2021", "2022", nil},
}

func (w window) String() string { return fmt.Sprintf("%s %s %s-%s", w.model, w.file, w.from, w.to) }

// An outcome is what came of one window.
type outcome struct {
	converged     int
	seeds, slices scores
}

func (o outcome) String() string {
	return fmt.Sprintf("%d converged, rms z %.2f, largest %v, against slices %v", o.converged, o.seeds.rootMeanSquare(), o.seeds.largest(), o.slices)
}

func (w window) study(ctx context.Context, folder string, seeds int) (o outcome, err error) {
	data, _, err := series.Open(filepath.Join(folder, w.file), nil, series.Options{From: w.from, To: w.to})
	if err != nil {
		return o, err
	}
	m, err := model.Lookup(w.model, model.TradingDays)
	if err != nil {
		return o, err
	}
	prior, err := priors.New(m, nil, nil)
	if err != nil {
		return o, err
	}
	var runs [][]estimate
	for seed := range uint64(seeds) {
		result, err := sample(ctx, prior, data.Returns, sampler.Plan{Seed: seed + 1})
		if err != nil {
			return o, fmt.Errorf("%s: %w", w, err)
		}
		if (sampler.Goal{}).Shortfall(result.Draws.Summaries()) == "" && result.Audit.Passes() {
			o.converged++
		}
		runs = append(runs, estimatesOf(result))
	}
	o.seeds = amongSeeds(runs)
	if w.slicing != nil {
		bySlices, err := w.slicing.integrate(ctx, prior, data.Returns)
		if err != nil {
			return o, fmt.Errorf("%s: %w", w, err)
		}
		o.slices = against(runs, bySlices)
	}
	return o, nil
}

func sample(ctx context.Context, prior *priors.Prior, returns []float64, plan sampler.Plan) (sampler.Result, error) {
	target, err := harness.Target(prior, returns)
	if err != nil {
		return sampler.Result{}, err
	}
	return mh.Sampler{Plan: plan, Threads: 1}.Sample(ctx, target)
}
