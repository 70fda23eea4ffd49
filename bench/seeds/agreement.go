package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/sampler"
)

const (
	evidenceName = "log evidence"
	// mostRootMeanSquare allows the stated errors to be a fifth too small.
	mostRootMeanSquare = 1.25
)

// An estimate is a figure with its stated Monte Carlo error.
type estimate struct {
	name       string
	value, err float64
}

func estimatesOf(result sampler.Result) []estimate {
	estimates := []estimate{{evidenceName, result.Evidence.Log, result.Evidence.Error}}
	for _, s := range result.Draws.Summaries() {
		estimates = append(estimates,
			estimate{"mean of " + s.Name, s.Mean, s.MCSEMean},
			estimate{"q05 of " + s.Name, s.Q05, s.MCSEQ05},
			estimate{"q95 of " + s.Name, s.Q95, s.MCSEQ95})
	}
	return estimates
}

// average is the mean of independent runs' estimates of one figure.
func average(runs [][]estimate, figure int) estimate {
	mean := estimate{name: runs[0][figure].name}
	for _, run := range runs {
		mean.value += run[figure].value / float64(len(runs))
		mean.err = math.Hypot(mean.err, run[figure].err/float64(len(runs)))
	}
	return mean
}

// A score is a difference in units of its stated error. It is standard normal if that is right.
type score struct {
	name string
	z    float64
}

func scoreOf(a, b estimate) score {
	return score{a.name, (a.value - b.value) / math.Hypot(a.err, b.err)}
}

func (s score) String() string { return fmt.Sprintf("%s %+.1f", s.name, s.z) }

type scores []score

// amongSeeds compares each run with the mean of the others.
func amongSeeds(runs [][]estimate) (all scores) {
	for i, run := range runs {
		others := slices.Delete(slices.Clone(runs), i, i+1)
		for figure, e := range run {
			all = append(all, scoreOf(e, average(others, figure)))
		}
	}
	return all
}

// against compares the mean of the runs with estimates by another method.
func against(runs [][]estimate, others []estimate) (all scores) {
	for _, other := range others {
		figure := slices.IndexFunc(runs[0], func(e estimate) bool { return e.name == other.name })
		all = append(all, scoreOf(average(runs, figure), other))
	}
	return all
}

// rootMeanSquare is NaN if any score is.
func (all scores) rootMeanSquare() float64 {
	sum := 0.0
	for _, s := range all {
		sum += s.z * s.z
	}
	return math.Sqrt(sum / float64(len(all)))
}

func (all scores) largest() score {
	return slices.MaxFunc(all, func(a, b score) int { return cmp.Compare(math.Abs(a.z), math.Abs(b.z)) })
}

// limit is the size that the largest of so many standard normals exceeds once in a hundred studies.
func (all scores) limit() float64 { return -distuv.UnitNormal.Quantile(0.01 / float64(2*len(all))) }

func (all scores) agree() bool {
	return all.rootMeanSquare() <= mostRootMeanSquare && math.Abs(all.largest().z) <= all.limit()
}

func (all scores) String() string {
	texts := make([]string, len(all))
	for i, s := range all {
		texts[i] = s.String()
	}
	return strings.Join(texts, ", ")
}
