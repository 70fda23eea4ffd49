package dnfcore

import (
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// The range of [Settings.Accuracy].
const (
	MinAccuracy = 0.25
	MaxAccuracy = 16
)

// Settings tune a filter. The zero value gives the defaults.
type Settings struct {
	// Accuracy trades time for error. The default, 1, is good to a few
	// hundredths of a nat over decades of daily data. The nodes get denser as
	// its square root, so time grows about in proportion to it.
	Accuracy float64
	// Unchecked bounds the time of a likelihood by skipping the extra passes
	// that confirm it at extreme parameters, such as rho within 0.002 of ±1.
	// There the value may be off by a nat or more. It suits a sampler, whose
	// draws are compared with a checked likelihood afterwards.
	Unchecked bool
	// Threads limits the threads of a [Likelihood]; zero means every core.
	// Results do not depend on it.
	Threads int

	finer bool
}

// Finer returns checked settings at three times the accuracy, and at least 3, by
// which to measure the error of these. It works at [MaxAccuracy] too.
func (s Settings) Finer() Settings {
	s.Unchecked, s.finer = false, true
	return s
}

// resolution is what an accuracy comes to.
type resolution struct {
	Accuracy float64
	// Depth is the nats below the day's total at which mass is dropped.
	Depth float64
	// Tolerance is the pruned mass, in nats, that may build up between checkpoints.
	Tolerance float64
	// MaxNodes is the widest window before the lattice is coarsened.
	MaxNodes int
	// The intensity's grid starts at IntensityLevel, and a day that fails may refine it to MostIntensityLevel.
	IntensityLevel, MostIntensityLevel int
	// IntensityAgreement is the difference, in nats, at which two of its grids confirm each other.
	IntensityAgreement float64
	Unchecked          bool
}

// The resolution at accuracy 1. docs/performance.md gives the errors that it leaves.
const (
	baseDepth     = 18 // nats
	baseTolerance = 1e-3
	baseMaxNodes  = 512
)

// Check says what is wrong with the settings, or returns nil.
func (s Settings) Check() error {
	_, err := s.resolution()
	return err
}

func (s Settings) resolution() (resolution, error) {
	accuracy := s.Accuracy
	if accuracy == 0 {
		accuracy = 1
	}
	if !(accuracy >= MinAccuracy && accuracy <= MaxAccuracy) {
		return resolution{}, fmt.Errorf("accuracy %g is out of range: choose between %g and %d (the default is 1)",
			s.Accuracy, MinAccuracy, MaxAccuracy)
	}
	if s.finer {
		accuracy = 3 * max(accuracy, 1)
	}
	r := resolution{
		Accuracy:  accuracy,
		Depth:     baseDepth + 3*math.Log2(accuracy),
		Tolerance: baseTolerance / (accuracy * accuracy),
		Unchecked: s.Unchecked,
		MaxNodes:  int(baseMaxNodes * math.Sqrt(accuracy)),

		MostIntensityLevel: maxIntensityLevel, IntensityAgreement: agreement,
	}
	if s.Unchecked { // Each level takes several times as long as the last.
		r.MostIntensityLevel, r.IntensityAgreement = maxIntensityLevel-1, roughAgreement
	}
	return r, nil
}

// nodeBudget is larger in the first days, while the wide starting law narrows.
func (r resolution) nodeBudget(day int) int {
	return r.MaxNodes * max(1, 32/(day+4))
}

// kernels is a variable so that tests can run the filter on each implementation.
var kernels = vecmath.Best()

// Instructions names the vector instructions in use: "avx512", "avx2", "neon" or "go".
func Instructions() string { return kernels.Name }
