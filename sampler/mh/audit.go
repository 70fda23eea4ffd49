package mh

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/numeric/explore"
	"github.com/jumpvol/jumpvol/internal/numeric/mixture"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
)

const (
	auditPointsPerParameter = 50
	// The audit's climb starts from a law this many times as wide as the prior.
	auditSpread = 1.8
)

// An audit is an importance sample that owes nothing to the chains' proposal. It
// looks just beyond every tail of the draws, along the ridges that lead on from
// there, around the mode that a fresh climb from afar finds, and at warm-up's sites.
type audit struct {
	// Length is that of the chains when it was made.
	Length      int
	Evaluations int
	Map         explore.Map
	Proposal    mixture.Mixture
	Points      []density.Point
	// Probed holds the points, and the search's, for the surrogate to learn from.
	Probed []density.Point
}

func (r *run) audit(ctx context.Context) error {
	random := rng.New(r.Seed, streamAudit, uint64(r.Attempt), uint64(r.Only))
	s, err := r.newSearch(ctx, "looking for missed regions")
	if err != nil {
		return err
	}
	known := r.Adaptation.Map
	// A start that kept nothing of the mode could run to a variance of zero, where returns of exactly zero have no bound on their density.
	peaks, err := s.ClimbFromAfar(random, auditSpread, explore.Greatest(known.Modes).Point)
	if err != nil {
		return err
	}
	s.probed = nil
	tails := explore.TailsOf(r.coordinates())
	ridges, err := s.Follow(tails, known.Ridges)
	if err != nil {
		return err
	}
	a := &audit{Length: cmp.Or(r.Draws, r.Length)}
	if a.Map, err = s.Extend(explore.Map{Modes: known.Modes, Ridges: slices.Concat(known.Ridges, ridges)}, peaks); err != nil {
		return err
	}
	sites := a.Map.Sites()
	a.Proposal = tails.Beyond().With(explore.Mixture(sites, 0.5), 0.2).With(explore.Mixture(r.unreached(sites), 0.5), 0.3)
	count := auditPointsPerParameter * r.target.Prior.Dim()
	if a.Points, err = r.explored().Evaluate(ctx, drawFrom(random, a.Proposal, count)); err != nil {
		return err
	}
	a.Evaluations = s.evaluations + count
	a.Probed = slices.DeleteFunc(slices.Concat(s.probed, a.Points), func(p density.Point) bool { return math.IsInf(p.LogDensity, -1) })
	r.Audit = a
	return r.confirmAudit(ctx)
}

func (r *run) coordinates() (points [][]float64) {
	for _, w := range r.Walks {
		for _, d := range r.kept(w) {
			points = append(points, d.Coordinates)
		}
	}
	return points
}

// auditResult is the audit's finding, were the chains longer by a factor.
func (r *run) auditResult(growth float64) *sampler.Audit {
	result := &sampler.Audit{Limit: r.Goal.MissedShare()}
	missed := floats.Sum(r.missedMasses(growth))
	result.MissedShare = 1 - 1/(1+missed) // The evidence, by which the masses are scaled, lacks what is missed.
	if !slices.ContainsFunc(r.Audit.Points, func(p density.Point) bool { return !math.IsInf(p.LogDensity, -1) }) {
		result.MissedShare = math.NaN()
	}
	return result
}

// unreached lowers each site's mass by the chance that the chains have proposed there.
func (r *run) unreached(sites []explore.Site) []explore.Site {
	peaks := make([]density.Point, len(sites))
	for i, site := range sites {
		peaks[i] = density.Point{Coordinates: site.Point, LogDensity: site.Value}
	}
	sites = slices.Clone(sites)
	for i, c := range r.coverageOf(peaks, 1) {
		// The bound keeps some weight on every site, also where the chains have no evidence to give.
		const mostVisits = 30
		if c.visits < mostVisits {
			sites[i].LogMass -= c.visits
		} else {
			sites[i].LogMass -= mostVisits
		}
	}
	return sites
}

// A coverage says how well the chains' proposals reach a point.
//
// Let N q be the density of all those proposals, and p the posterior's. A region of
// mass m is proposed m N q / p times on average, so never with a chance of exp(−m N q / p).
type coverage struct {
	// logPosterior is log p, and logProposals is log N q.
	logPosterior, logProposals float64
	// visits is that average for a small region.
	visits float64
}

// coverageOf is that of each point, were the chains longer by a factor.
func (r *run) coverageOf(points []density.Point, growth float64) []coverage {
	// A small region is one that should have ten effective draws. Beyond the
	// usual goal it stays at 1%, which is as fine as the audit can see.
	smallRegion := max(10/r.Goal.ESS, 0.01)
	evidence, candidates := r.evidence()
	// A chain that runs alone is judged as one among all.
	logCandidates := math.Log(growth * float64(candidates) * float64(r.Chains) / float64(len(r.Walks)))
	logProposals, _ := r.Adaptation.logProposals(r.target.Prior, density.Coordinates(points))
	coverages := make([]coverage, len(points))
	for i, p := range points {
		c := coverage{logPosterior: p.LogDensity - evidence.Log, logProposals: logCandidates + logProposals[i]}
		c.visits = smallRegion * math.Exp(c.logProposals-c.logPosterior)
		coverages[i] = c
	}
	return coverages
}

// missedMasses gives the posterior mass that each of the audit's points stands for,
// times the chance that the chains would miss a small region of its kind.
func (r *run) missedMasses(growth float64) []float64 {
	points := r.Audit.Points
	masses := make([]float64, len(points))
	for i, c := range r.coverageOf(points, growth) {
		if !math.IsInf(points[i].LogDensity, -1) {
			byAudit := math.Log(float64(len(points))) + r.Audit.Proposal.LogDensity(points[i].Coordinates)
			masses[i] = math.Exp(c.logPosterior - floats.LogSumExp([]float64{c.logProposals, byAudit}) - c.visits)
		}
	}
	return masses
}

// leads returns components centred where audits have found missed mass: the earlier
// ones, and for each such point of this audit the component that most likely drew it.
func (r *run) leads() mixture.Mixture {
	var found mixture.Mixture
	for i, mass := range r.missedMasses(1) {
		if mass > r.Goal.MissedShare()/10 {
			point := r.Audit.Points[i].Coordinates
			lead := r.Audit.Proposal.Likeliest(point)
			lead.Centre = point
			lead.Weight = 1
			found = found.With(mixture.Mixture{lead}, 1/float64(len(found)+1))
		}
	}
	earlier := r.Adaptation.Leads
	if found == nil {
		return earlier
	}
	return earlier.With(found, float64(len(found))/float64(len(found)+len(earlier)))
}
