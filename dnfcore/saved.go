package dnfcore

import (
	"fmt"
	"strings"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

// The types in this file are the stored form of a filter. Stored runs hold their
// fields' names, so those never change, whatever the filter calls them. New fields may be added.

type saved struct {
	// Setup describes the dynamics and the resolution, on which the nodes depend.
	Setup    string
	Progress savedProgress
}

type savedProgress struct {
	Now, Newer, Older                                     savedPrediction
	Depth, Spared                                         float64
	DeepUntil, NearZeroUntil, IntensityLevel, Refinements int
}

type savedPrediction struct {
	Days, CoarseDays int
	Window           window
	Blocks           []savedBlock
	// Joint is only read. It held the masses themselves, of which Rows holds each variance node's shares.
	Joint                  []vecmath.Vec
	Rows                   []vecmath.Patch
	Shift, LastReturn      float64
	LogLikelihood, Product float64
	// Doubt is the pruned mass.
	Doubt, Cancellation, Sharpness float64
}

type savedBlock struct{ Mass, Doubt vecmath.Vec }

// setup names what a saved state belongs to. For the built-in dynamics it lists the
// fields that format 1 knew, and so stays the same when their types gain others.
func (f *Filter) setup() string {
	var numbers []float64
	format := "%v"
	switch d := f.engine.whole.(type) {
	case model.SquareRoot:
		numbers = []float64{d.Mu, d.Kappa, d.Theta, d.Sigma, d.Rho, d.Omega, d.Alpha, d.Delta, d.Nu, d.RhoZ, d.Chi, d.Xi, d.RhoLambda, d.Period}
	case model.LogVariance:
		numbers = []float64{d.Intercept, d.Phi, d.Sigma, d.Rho, d.Lambda, d.MuZ, d.SigmaZ, d.StartMean, d.StartDeviation, d.PeriodsPerYear}
	default:
		// Other dynamics are known by what they do.
		mean, deviation := d.Start().Mean(), d.Start().StdDev()
		numbers, format = []float64{mean, deviation, d.Volatility(mean), d.MeanIntensity()}, "%.9g"
	}
	words := make([]string, len(numbers))
	for i, x := range numbers {
		words[i] = fmt.Sprintf(format, x)
	}
	return fmt.Sprintf("{%s} at accuracy %v", strings.Join(words, " "), f.engine.resolution.Accuracy)
}

func saveProgress(p *progress) savedProgress {
	return savedProgress{
		Now: savePrediction(&p.Now), Newer: savePrediction(&p.Newer), Older: savePrediction(&p.Older), Depth: p.Depth, Spared: p.Spared,
		DeepUntil: p.DeepUntil, NearZeroUntil: p.NearZeroUntil, IntensityLevel: p.IntensityLevel, Refinements: p.Refinements,
	}
}

func (s savedProgress) restore() *progress {
	return &progress{
		Now: s.Now.restore(), Newer: s.Newer.restore(), Older: s.Older.restore(), Depth: s.Depth, Spared: s.Spared,
		DeepUntil: s.DeepUntil, NearZeroUntil: s.NearZeroUntil, IntensityLevel: s.IntensityLevel, Refinements: s.Refinements,
	}
}

func savePrediction(p *prediction) savedPrediction {
	s := savedPrediction{
		Days: p.Days, CoarseDays: p.CoarseDays, Window: p.Window, Rows: p.Joint, Shift: p.Shift, LastReturn: p.LastReturn,
		LogLikelihood: p.LogLikelihood, Product: p.Product, Doubt: p.Pruned, Cancellation: p.Cancellation, Sharpness: p.Sharpness,
	}
	for _, block := range p.Blocks {
		s.Blocks = append(s.Blocks, savedBlock{block.Mass, block.Pruned})
	}
	return s
}

func (s savedPrediction) restore() prediction {
	p := prediction{
		Days: s.Days, CoarseDays: s.CoarseDays, Window: s.Window, Joint: s.Rows, Shift: s.Shift, LastReturn: s.LastReturn,
		LogLikelihood: s.LogLikelihood, Product: s.Product, Pruned: s.Doubt, Cancellation: s.Cancellation, Sharpness: s.Sharpness,
	}
	for _, block := range s.Blocks {
		p.Blocks = append(p.Blocks, vecmath.Block{Mass: block.Mass, Pruned: block.Doubt})
	}
	if len(s.Joint) > 0 {
		p.Joint = rowsOf(vecmath.Flat(s.Joint), p.Blocks)
	}
	return p
}
