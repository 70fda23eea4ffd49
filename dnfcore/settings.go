package dnfcore

import (
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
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

	finer, draft bool
}

// Finer returns checked settings at three times the accuracy, and at least 3, by
// which to measure the error of these. It works at [MaxAccuracy] too.
func (s Settings) Finer() Settings {
	s.Unchecked, s.finer, s.draft = false, true, false
	return s
}

// Draft returns unchecked settings that are two to ten times as fast, and usually good to a
// few tenths of a nat. They suit a search whose findings are then evaluated in full.
func (s Settings) Draft() Settings {
	s.Unchecked, s.finer, s.draft = true, false, true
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
	Unchecked, IsDraft bool
	// MostWork, unless it is zero, bounds the engine's work.
	MostWork int
}

// The resolution at accuracy 1. docs/performance.md gives the errors that it leaves.
const (
	baseDepth     = 18 // nats
	baseTolerance = 1e-3
	baseMaxNodes  = 512
)

// A draft has this share of the accuracy, and prunes far harder than that alone would.
const (
	draftAccuracy  = 0.66
	draftDepth     = 13 // nats
	draftTolerance = 0.3
)

// A stochastic intensity has no table, so its draft gives up more.
const (
	// draftLooseness multiplies its tolerances, and draftSparseness the accuracy of the variance's nodes.
	draftLooseness, draftSparseness = 30, 0.8
	// Its grid is confirmed only if the negative weights exceed draftCancellation.
	draftCancellation = 2
	// Two jumps are left out of a day on which one has under draftRareJump of the mass.
	draftRareJump = 0.015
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
	if s.draft {
		accuracy *= draftAccuracy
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
	if s.draft {
		r.IsDraft, r.Depth, r.Tolerance = true, draftDepth, draftTolerance
	}
	return r, nil
}

// tableLimits say how closely an operator's table follows the exact day.
type tableLimits struct {
	// knotStep is the distance between knots at accuracy 1.
	knotStep float64
	// mostRoughness is the fifth difference of a day's density, as a share of
	// it, up to which the day is interpolated. The error is about 1/200 of that.
	mostRoughness float64
	// sharesDiscount is how many times less the fifth differences of a kernel's shares count.
	sharesDiscount float64
	// Kernels are merged if that moves their moments by less than mergedMoments. Those with a
	// variance jump are, if the rarer has less than mergedMass of the mass of one jump.
	mergedMoments, mergedMass float64
}

// tableLimits lay the knots closer under strong leverage, where a small change of the return moves a kernel by its whole width.
func (r resolution) tableLimits(leverage float64) tableLimits {
	closerAbove := func(mild float64) float64 { return min(2*mild/(mild+leverage), 1) }
	if r.IsDraft {
		return tableLimits{knotStep: 0.19 * closerAbove(3.5), mostRoughness: 2, sharesDiscount: 50, mergedMoments: 3e-3, mergedMass: 1e-2}
	}
	return tableLimits{knotStep: 0.14 * closerAbove(1.5), mostRoughness: 0.14, sharesDiscount: 8, mergedMoments: 2e-4, mergedMass: 3e-4}
}

// latticeAccuracy is that at which the level's nodes are laid.
func (r resolution) latticeAccuracy(core model.Dynamics) float64 {
	if d, ok := core.(model.SquareRoot); ok && r.IsDraft && d.HasStochasticIntensity() {
		return draftSparseness * r.Accuracy
	}
	return r.Accuracy
}

// loosened gives a draft dynamics whose variance has a step of its own, beyond what the return
// tells of it. The work grows without bound as that step shrinks, while the likelihood levels off.
func (r resolution) loosened(d model.SquareRoot) model.SquareRoot {
	const mostRho = 0.995
	if r.IsDraft {
		d.Rho = min(max(d.Rho, -mostRho), mostRho)
	}
	return d
}

// nodeBudget is larger in the first days, while the wide starting law narrows.
func (r resolution) nodeBudget(day int) int {
	return r.MaxNodes * max(1, 32/(day+4))
}

// kernels is a variable so that tests can run the filter on each implementation.
var kernels = vecmath.Best()

// Instructions names the vector instructions in use: "avx512", "avx2", "neon" or "go".
func Instructions() string { return kernels.Name }
