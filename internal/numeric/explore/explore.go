// Package explore maps where a log density has its mass: it climbs to the modes,
// and follows the profile of every coordinate away from them.
//
// A fit around a mode cannot see a thin, curved ridge that leads away from it.
// A profile can: it holds one coordinate at a series of values and maximises over
// the others, so it bends with the ridge.
package explore

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/jumpvol/jumpvol/internal/numeric/mixture"
	"github.com/jumpvol/jumpvol/internal/numeric/optimum"
)

const (
	// modeTolerance is the gain, in nats, below which a climb ends.
	modeTolerance = 0.2
	// A mode whose mass is this many nats below the greatest is left out.
	negligibleMode = 12
	// mostAscents bounds how often the search goes on from a ridge to a new mode.
	mostAscents = 2
	// freedom is that of the t distributions that describe the sites.
	freedom = 10
)

// A Site is a place with mass, and the shape of the density around it.
type Site struct {
	optimum.Peak
	Shape mixture.Component
	// LogMass is Laplace's approximation to the log of the mass there, short of a constant.
	LogMass float64
}

// A Map lists the sites that have been found.
type Map struct {
	// Modes are the local maxima. Ridges lie on the profiles that lead away from them.
	Modes, Ridges []Site
}

// Sites lists the modes and then the ridges' sites.
func (m Map) Sites() []Site { return slices.Concat(m.Modes, m.Ridges) }

// nearest finds the site from which a point is fewest standard deviations away. With no sites the distance is +Inf.
func nearest(sites []Site, point []float64) (site Site, distance float64) {
	whitened := make([]float64, len(point))
	distance = math.Inf(1)
	for _, s := range sites {
		if d := math.Sqrt(s.Shape.Whiten(whitened, point)); d < distance {
			site, distance = s, d
		}
	}
	return site, distance
}

// covers reports whether a point lies within the core of one of the sites.
func covers(sites []Site, point []float64) bool {
	_, distance := nearest(sites, point)
	return distance*distance < max(4, float64(len(point)))
}

// Greatest is the site of the greatest mass. There must be one.
func Greatest(sites []Site) Site {
	return slices.MaxFunc(sites, func(a, b Site) int { return cmp.Compare(a.LogMass, b.LogMass) })
}

func greatestMass(sites []Site) float64 {
	if len(sites) == 0 {
		return math.Inf(-1)
	}
	return Greatest(sites).LogMass
}

// Mixture returns the sites' shapes, weighted by a power of their masses.
func Mixture(sites []Site, power float64) mixture.Mixture {
	greatest := greatestMass(sites)
	total := 0.0
	m := make(mixture.Mixture, len(sites))
	for i, s := range sites {
		m[i] = s.Shape
		m[i].Weight = math.Exp(power * (s.LogMass - greatest))
		total += m[i].Weight
	}
	for i := range m {
		m[i].Weight /= total
	}
	return m
}

// A Space is a log density with the prior that gives its coordinates a scale.
type Space struct {
	LogDensity optimum.Function
	// Centre and Widths are each coordinate's median and standard deviation under the prior.
	Centre, Widths []float64
	draw           func(rand.Source) ([]float64, error)
}

// NewSpace measures the prior, of which draw gives a point.
func NewSpace(logDensity optimum.Function, draw func(rand.Source) ([]float64, error), random *rand.Rand) (Space, error) {
	const count, quartilesApart = 400, 1.349 // The latter in standard deviations of a normal.
	var columns [][]float64
	for range count {
		point, err := draw(random)
		if err != nil {
			return Space{}, err
		}
		if columns == nil {
			columns = make([][]float64, len(point))
		}
		for k, x := range point {
			columns[k] = append(columns[k], x)
		}
	}
	s := Space{LogDensity: logDensity, draw: draw}
	for _, column := range columns {
		slices.Sort(column)
		s.Centre = append(s.Centre, column[count/2])
		s.Widths = append(s.Widths, (column[3*count/4]-column[count/4])/quartilesApart)
	}
	return s, nil
}

// Climb returns the peak above a start, or [optimum.ErrNoStart].
func (s Space) Climb(start []float64) (optimum.Peak, error) {
	return optimum.Maximize(s.LogDensity, start, modeTolerance)
}

// ClimbFromAfar climbs from a random start, which is spread by a factor more widely
// than the prior. If a peak is given, the start keeps the coordinates that it pins down.
// It returns no peak if none of several starts has a density.
func (s Space) ClimbFromAfar(random *rand.Rand, spread float64, known []float64) ([]optimum.Peak, error) {
	const attempts = 7
	draw := func() ([]float64, error) {
		point, err := s.draw(random)
		for k := range point {
			point[k] = s.Centre[k] + spread*(point[k]-s.Centre[k])
		}
		return point, err
	}
	for range attempts {
		start, err := optimum.Scatter(s.LogDensity, draw, known)
		if err != nil {
			return nil, err
		}
		peak, err := s.Climb(start)
		if !errors.Is(err, optimum.ErrNoStart) {
			return []optimum.Peak{peak}, err
		}
	}
	return nil, nil
}

// Extend adds to a map the peaks that it does not cover, each with its profiles.
func (s Space) Extend(m Map, peaks []optimum.Peak) (_ Map, err error) {
	peaks = slices.Clone(peaks)
	slices.SortStableFunc(peaks, func(a, b optimum.Peak) int { return cmp.Compare(b.Value, a.Value) })
	for _, peak := range peaks {
		if !covers(m.Sites(), peak.Point) {
			if m, err = s.withMode(m, peak, true); err != nil {
				return m, err
			}
		}
	}
	// A ridge that outweighs every mode leads to a greater one, which has ridges of its own. In many
	// dimensions those cost thousands of points and mostly retrace the first, so [Space.Follow] is left to find them.
	for range mostAscents {
		if !(greatestMass(m.Ridges) > greatestMass(m.Modes)+1) {
			break
		}
		peak, err := s.Climb(Greatest(m.Ridges).Point)
		if err != nil || covers(m.Modes, peak.Point) {
			return m, err
		}
		if m, err = s.withMode(m, peak, len(peak.Point) <= mostThoroughDim); err != nil {
			return m, err
		}
	}
	return m, nil
}

func (s Space) withMode(m Map, peak optimum.Peak, withProfiles bool) (Map, error) {
	covariance, err := s.inverseCurvature(peak)
	if err != nil {
		return m, err
	}
	mode := newSite(peak, covariance)
	deficit := max(greatestMass(m.Modes)-mode.LogMass, 0)
	if deficit > negligibleMode {
		return m, nil
	}
	var ridges []Site
	if withProfiles {
		ridges, err = s.profiles(mode, covariance, deficit, m.Sites())
	}
	return Map{Modes: append(slices.Clip(m.Modes), mode), Ridges: slices.Concat(m.Ridges, ridges)}, err
}

func newSite(peak optimum.Peak, scale *mat.SymDense) Site {
	shape := mixture.NewComponent(peak.Point, scale, freedom)
	return Site{Peak: peak, Shape: shape, LogMass: peak.Value - shape.LogConstant}
}
