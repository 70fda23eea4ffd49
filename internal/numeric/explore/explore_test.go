package explore_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/internal/numeric/explore"
	"github.com/jumpvol/jumpvol/internal/numeric/optimum"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

func logNormal(x, mean, sd float64) float64 { return distuv.Normal{Mu: mean, Sigma: sd}.LogProb(x) }

// mapOf explores a density of three coordinates, with a standard normal prior, from the origin.
func mapOf(logDensity func(x []float64) float64) explore.Map {
	space := spaceOf(logDensity)
	peak := testenv.Must(space.Climb([]float64{0, 0, 0}))
	return testenv.Must(space.Extend(explore.Map{}, []optimum.Peak{peak}))
}

func spaceOf(logDensity func(x []float64) float64) explore.Space {
	f := func(points [][]float64) (values []float64, _ error) {
		for _, x := range points {
			values = append(values, logDensity(x))
		}
		return values, nil
	}
	draw := func(source rand.Source) ([]float64, error) {
		random := rand.New(source)
		return []float64{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}, nil
	}
	return testenv.Must(explore.NewSpace(f, draw, rng.New(1)))
}

func TestANormalHasItsExactMassAndShortProfiles(t *testing.T) {
	m := mapOf(func(x []float64) float64 {
		return logNormal(x[0], 1, 0.1) + logNormal(x[1], x[0], 0.05) + logNormal(x[2], -x[1], 0.2)
	})
	// The sites' t has a centre 7% above the normal's, in three dimensions.
	if len(m.Modes) != 1 || !testenv.Near(m.Modes[0].LogMass, -0.07, 0.02) || len(m.Ridges) != 6 {
		t.Errorf("got the modes %+v and %d other sites", m.Modes, len(m.Ridges))
	}
}

func centre(x float64) float64 { return math.Exp(-x) }
func width(x float64) float64  { return 0.1 * math.Exp(-x/2) }

// The first coordinate has two humps. Along the way the second bends away from any straight line, and narrows.
func curvedRidge(x []float64) float64 {
	humps := math.Log(0.7*math.Exp(logNormal(x[0], 0, 0.7)) + 0.3*math.Exp(logNormal(x[0], 4, 0.6)))
	return humps + logNormal(x[1], centre(x[0]), width(x[0])) + logNormal(x[2], x[0]*x[0]/8, 0.1)
}

func TestFollowPassesThroughTracedSitesAndGoesOnWhereTheyEnd(t *testing.T) {
	random := rng.New(3)
	var nearHump [][]float64
	for range 1000 {
		x := 0.7 * random.NormFloat64()
		nearHump = append(nearHump, []float64{x, centre(x) + width(x)*random.NormFloat64(), x*x/8 + 0.1*random.NormFloat64()})
	}
	follow := func(traced []explore.Site) (sites []explore.Site, evaluations int) {
		space := spaceOf(func(x []float64) float64 {
			evaluations++
			return curvedRidge(x)
		})
		sites = testenv.Must(space.Follow(explore.TailsOf(nearHump), traced))
		return sites, evaluations
	}
	isFar := func(s explore.Site) bool { return s.Point[0] > 3 }
	all := mapOf(curvedRidge).Ridges
	_, afresh := follow(nil)
	if _, again := follow(all); again >= afresh {
		t.Errorf("%d evaluations along traced ridges, and %d without them", again, afresh)
	}
	if sites, _ := follow(slices.DeleteFunc(all, isFar)); !slices.ContainsFunc(sites, isFar) {
		t.Error("the far hump, which had not been traced, was not reached")
	}
}

func TestFollowsAThinCurvedRidgeAcrossAValley(t *testing.T) {
	m := mapOf(curvedRidge)
	far := slices.DeleteFunc(m.Sites(), func(s explore.Site) bool { return !(s.Point[0] > 3) })
	if len(far) == 0 {
		t.Fatal("the far hump was not reached")
	}
	// The sites must have the ridge's shape, and not only its place.
	proposal, random, near := explore.Mixture(far, 1), rng.New(2), 0
	const count = 1000
	for range count {
		if x := proposal.Rand(random); math.Abs(x[1]-centre(x[0])) < 3*width(x[0]) {
			near++
		}
	}
	if near < count/2 {
		t.Errorf("%d of %d draws from the far sites lie on the ridge", near, count)
	}
}

func TestStopsAtTheEdgeOfTheSupport(t *testing.T) {
	m := mapOf(func(x []float64) float64 {
		if x[0] > 0.5 {
			return math.Inf(-1)
		}
		return logNormal(x[0], 0, 1) + logNormal(x[1], 0, 1) + logNormal(x[2], 0, 1)
	})
	if len(m.Ridges) == 0 {
		t.Fatal("no profile was followed")
	}
	for _, site := range m.Sites() {
		if !(site.Point[0] <= 0.5 && site.LogMass > -20) {
			t.Errorf("got the site %+v", site)
		}
	}
}
