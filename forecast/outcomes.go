package forecast

import (
	"errors"
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/sampler"
)

// An ensemble is a learner's cases, each with its dynamics from the next day on and its law of that day's return.
type ensemble struct {
	cases    []sampler.Case
	dynamics []model.Dynamics
	laws     []model.Predictive
	// total is the sum of all the probabilities.
	total float64
}

// An outcome is one state of one case. It holds no pointer, since there are tens of thousands a day.
type outcome struct {
	caseIndex, stateIndex int32
	probability           float64
	// likelyLoss is the loss at two standard deviations, without jumps.
	likelyLoss float64
}

// outcomes have probabilities that sum to one.
type outcomes []outcome

var errNoStates = errors.New("the learner has no law of the next state: check the data and their units")

func ensembleOf(m *model.Model, cases []sampler.Case, past []float64) (ensemble, error) {
	e := ensemble{cases: cases, dynamics: make([]model.Dynamics, len(cases)), laws: make([]model.Predictive, len(cases))}
	for i, c := range cases {
		d, err := m.Dynamics(c.Values)
		if err != nil {
			return e, err
		}
		e.dynamics[i] = model.After(d, past)
		e.laws[i] = model.PredictiveOf(e.dynamics[i], 0, 0)
		e.total += floats.Sum(c.Probabilities)
	}
	if !(e.total > 0) {
		return e, errNoStates
	}
	return e, nil
}

func (e ensemble) at(o outcome) (*model.Predictive, model.State) {
	return &e.laws[o.caseIndex], e.cases[o.caseIndex].States[o.stateIndex]
}

// byFallingLoss lists the outcomes that can matter to a risk, in order.
func (e ensemble) byFallingLoss(periodsPerYear float64) (outcomes, error) {
	// A state with this share of its case's probability is left out.
	const negligible = 1e-7
	count := 0
	for _, c := range e.cases {
		count += len(c.States)/e.strideOf(c) + 1
	}
	all, total := make(outcomes, 0, count), 0.0
	twoDeviations := 2 / math.Sqrt(periodsPerYear)
	for i, c := range e.cases {
		law, least := &e.laws[i], negligible*floats.Sum(c.Probabilities)
		stride := e.strideOf(c)
		for j := i % stride; j < len(c.States); j += stride {
			probability := float64(stride) * c.Probabilities[j]
			if probability < least {
				continue
			}
			likelyLoss := twoDeviations*law.Volatility(c.States[j]) - law.MeanTerm()
			if math.IsNaN(likelyLoss) {
				return nil, errNoStates
			}
			all = append(all, outcome{int32(i), int32(j), probability, likelyLoss})
			total += probability
		}
	}
	for i := range all {
		all[i].probability /= total
	}
	return all.sorted(), nil
}

// strideOf is 2 if every other state of a case will do. A grid has nodes to spare for a smooth
// mean, and among many cases, of which half take the odd nodes, what error there is cancels.
func (e ensemble) strideOf(c sampler.Case) int {
	const manyCases, manyStates = 200, 16
	if len(e.cases) >= manyCases && len(c.States) >= manyStates {
		return 2
	}
	return 1
}

func (e ensemble) logDensity(y float64) float64 {
	var terms []float64
	for i, c := range e.cases {
		for j, state := range c.States {
			terms = append(terms, math.Log(c.Probabilities[j]/e.total)+e.laws[i].LogDensity(state, y))
		}
	}
	return floats.LogSumExp(terms)
}

// Risks are found from so many outcomes. The risk of a jump does not go with the
// likely loss, so it takes more, which are affordable where the law is in closed form.
const usualStrata, strataWithJumps = 256, 1024

func (all outcomes) strataFor(m *model.Model) int {
	// A small sample has more error of its own than further strata would remove.
	const leastPerStratum = 6
	core, _ := model.Split(m.Example())
	if discrete, ok := core.(model.Discrete); ok && discrete.MaxJumps() > 0 {
		return min(max(len(all)/leastPerStratum, usualStrata), strataWithJumps)
	}
	return usualStrata
}

// stratified lets a few outcomes stand for all, which are in order of their likely loss. That decides
// most of a risk. The strata narrow towards the top, where the losses come from, and each
// is given the outcome at its middle.
func (all outcomes) stratified(strata int) outcomes {
	if len(all) <= strata {
		return all
	}
	narrowest := 1 / float64(strata*strata)
	// above is the probability of the outcomes above a place, which is counted in strata from the top.
	above := func(place float64) float64 { return place * place * narrowest }
	few := make(outcomes, strata)
	i, passed := 0, all[0].probability
	for k := range few {
		place := float64(k)
		for passed < above(place+0.5) && i+1 < len(all) {
			i++
			passed += all[i].probability
		}
		few[k] = all[i]
		few[k].probability = above(place+1) - above(place)
	}
	return few
}

// sorted orders the outcomes by falling loss. It counts them into narrow bins, which is quicker than comparing them.
func (all outcomes) sorted() outcomes {
	const binBits = 15
	highest, lowest := math.Inf(-1), math.Inf(1)
	for i := range all {
		highest = max(highest, all[i].likelyLoss)
		lowest = min(lowest, all[i].likelyLoss)
	}
	// Positive numbers have the order of their bits, and those are nearly even in the logarithm.
	offset := 2 * max(-lowest, 0)
	top := math.Float64bits(highest + offset)
	span := top - math.Float64bits(lowest+offset)
	shift := max(bits.Len64(span)-binBits, 0)
	binOf := func(o outcome) uint64 { return (top - math.Float64bits(o.likelyLoss+offset)) >> shift }
	starts := make([]int32, span>>shift+2)
	for _, o := range all {
		starts[binOf(o)+1]++
	}
	for bin := 1; bin < len(starts); bin++ {
		starts[bin] += starts[bin-1]
	}
	sorted := make(outcomes, len(all))
	for _, o := range all {
		sorted[starts[binOf(o)]] = o
		starts[binOf(o)]++
	}
	return sorted
}
