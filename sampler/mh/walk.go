package mh

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jumpvol/jumpvol/internal/filtering/evaluate"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/sampler/internal/chains"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
)

// sweepLength is the number of steps that a chain takes between checks. All
// are independence steps but the last, which is a random walk.
const sweepLength = 32

// A walk is one chain.
type walk struct {
	Current density.Point
	Sweeps  int
	Draws   []draw
}

type draw struct {
	density.Point
	Acceptance float64
	Proposed   density.Point
	// An independence step has its proposal's log density and importance weight,
	// both short of the screen's constant, and the candidates that it took. A
	// random-walk step took none.
	LogProposal, LogWeight float64
	Tries                  int
	// Chances sums those candidates' chances of passing the screen. Earlier versions stored none.
	Chances float64
}

// hasLeftItsStart reports whether the chain has accepted a proposal that did not depend on where it was.
func (w *walk) hasLeftItsStart() bool {
	return slices.ContainsFunc(w.Draws, func(d draw) bool {
		return d.Tries > 0 && slices.Equal(d.Coordinates, d.Proposed.Coordinates)
	})
}

func (r *run) drawn() int { return len(r.Walks[0].Draws) }

// startWalks starts the chains apart, from a proposal of twice the width, and
// runs them until they have forgotten that.
func (r *run) startWalks(ctx context.Context) error {
	const candidates = 4
	const mostBurnIn = 8 // sweeps
	indices := chains.Indices(r.Plan)
	wide := r.Adaptation.Proposal.Widened(2)
	walks := make([]walk, len(indices))
	for c, index := range indices {
		random := rng.New(r.Seed, streamStart, uint64(r.Attempt), uint64(index))
		for attempt := 0; walks[c].Current.Coordinates == nil; attempt++ {
			if attempt == 200 {
				return ErrNoDensity
			}
			from := wide
			if attempt >= candidates {
				from = r.Adaptation.Proposal
			}
			points, err := r.evaluate(ctx, [][]float64{from.Rand(random)})
			if err != nil {
				return err
			}
			if !math.IsInf(points[0].LogDensity, -1) {
				walks[c].Current = points[0]
			}
		}
	}
	r.Walks = walks
	efficiency := r.Adaptation.Efficiency
	burnIn := min(1+int(4/efficiency)/sweepLength, mostBurnIn)
	if err := r.sweeps(ctx, walks, indices, burnIn); err != nil {
		return err
	}
	for c := range walks {
		for !walks[c].hasLeftItsStart() && walks[c].Sweeps < mostBurnIn {
			if err := r.sweeps(ctx, walks[c:c+1], indices[c:c+1], 1); err != nil {
				return err
			}
		}
		walks[c].Draws = nil
	}
	// Judging too soon costs little; the first look comes at the least that could do.
	draws := int(r.Goal.ESS * min(1.2/efficiency, 2.5))
	r.Length = r.wholeSweeps(max(draws/r.Chains, 4*sweepLength))
	return nil
}

// wholeSweeps rounds a chain's length up, within the budget, so that no draw that is paid for goes unused.
func (r *run) wholeSweeps(length int) int {
	return min((length+sweepLength-1)/sweepLength*sweepLength, r.MaxDraws)
}

func (r *run) extendWalks(ctx context.Context) error {
	total := cmp.Or(r.Draws, r.Length)
	// A batch is filled even past the next judgement, which may well ask for those draws.
	perSweep := (sweepLength - 1) * len(r.Walks)
	toFill := max((evaluate.BatchSize(r.target.Likelihood)+perSweep-1)/perSweep, 1)
	left := (max(cmp.Or(r.Draws, r.MaxDraws), total) - r.drawn() + sweepLength - 1) / sweepLength
	err := r.sweeps(ctx, r.Walks, chains.Indices(r.Plan), min(toFill, left))
	chains.Report(r.Control, "sampling", min(r.drawn(), total)*len(r.Walks), total*len(r.Walks))
	return err
}

// sweeps takes chains, which have these indices in the plan, count sweeps on. Their independent proposals are one batch.
func (r *run) sweeps(ctx context.Context, walks []walk, indices []int, count int) error {
	width := len(walks)
	randoms := make([]*rand.Rand, count*width)
	proposed := make([][]candidate, count*width)
	err := parallel.For(ctx, r.Threads, len(randoms), func(i int) {
		c := i % width
		sweep := walks[c].Sweeps + i/width
		randoms[i] = rng.New(r.Seed, streamChain, uint64(r.Attempt), uint64(indices[c]), uint64(sweep))
		proposed[i] = r.Adaptation.propose(randoms[i], r.target.Prior, sweepLength-1)
	})
	if err != nil {
		return err
	}
	points, err := r.evaluate(ctx, coordinatesOf(slices.Concat(proposed...)))
	for i := 0; i < len(randoms) && err == nil; i += width {
		err = r.sweep(ctx, walks, randoms[i:], proposed[i:], points[i*(sweepLength-1):])
	}
	return err
}

// sweep takes each chain through its evaluated proposals, and one random-walk step.
func (r *run) sweep(ctx context.Context, walks []walk, randoms []*rand.Rand, proposed [][]candidate, points []density.Point) error {
	var coordinates [][]float64
	defensive := &r.Adaptation.Proposal[len(r.Adaptation.Proposal)-1]
	for c := range walks {
		w := &walks[c]
		logProposals, _ := r.Adaptation.logProposals(r.target.Prior, [][]float64{w.Current.Coordinates})
		current := w.Current.LogDensity - logProposals[0]
		for i, candidate := range proposed[c] {
			p := points[c*(sweepLength-1)+i]
			d := draw{
				Proposed: p, LogProposal: candidate.logProposal, LogWeight: p.LogDensity - candidate.logProposal,
				Tries: candidate.tries, Chances: candidate.chances,
			}
			if w.decide(randoms[c], d, d.LogWeight-current) {
				current = d.LogWeight
			}
		}
		size := 1 / math.Sqrt(float64(len(defensive.Centre)))
		coordinates = append(coordinates, defensive.Step(randoms[c], w.Current.Coordinates, size))
	}
	points, err := r.evaluate(ctx, coordinates)
	if err != nil {
		return err
	}
	for c, p := range points {
		w := &walks[c]
		w.decide(randoms[c], draw{Proposed: p}, p.LogDensity-w.Current.LogDensity)
		w.Sweeps++
	}
	return nil
}

// decide accepts or rejects a draw's proposal, and records the draw.
func (w *walk) decide(random *rand.Rand, d draw, logRatio float64) (accepted bool) {
	d.Acceptance = math.Exp(min(logRatio, 0))
	accepted = random.Float64() < d.Acceptance
	if accepted {
		w.Current = d.Proposed
	}
	d.Point = w.Current
	w.Draws = append(w.Draws, d)
	return accepted
}
