package forecast

import (
	"errors"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/sampler"
)

// An outcome is one value of the parameters and of the next state.
type outcome struct {
	law         *model.Predictive
	state       model.State
	probability float64
	// likelyLoss is the loss at two standard deviations, without jumps.
	likelyLoss float64
}

// outcomes have probabilities that sum to one.
type outcomes []outcome

func outcomesOf(m *model.Model, cases []sampler.Case, past []float64) (outcomes, error) {
	count := 0
	for _, c := range cases {
		count += len(c.States)
	}
	twoDeviations := 2 / math.Sqrt(m.PeriodsPerYear())
	all := make(outcomes, 0, count)
	total := 0.0
	for _, c := range cases {
		d, err := m.Dynamics(c.Values)
		if err != nil {
			return nil, err
		}
		law := model.PredictiveOf(model.After(d, past), 0, 0)
		for i, state := range c.States {
			likelyLoss := twoDeviations*law.Volatility(state) - law.MeanTerm()
			all = append(all, outcome{law: &law, state: state, probability: c.Probabilities[i], likelyLoss: likelyLoss})
			total += c.Probabilities[i]
		}
	}
	if !(total > 0) || slices.ContainsFunc(all, func(o outcome) bool { return math.IsNaN(o.likelyLoss) }) {
		return nil, errors.New("the learner has no law of the next state: check the data and their units")
	}
	for i := range all {
		all[i].probability /= total
	}
	return all, nil
}

// Risks are found from so many outcomes. The risk of a jump does not go with the
// likely loss, so it takes more, which are affordable where the law is in closed form.
const usualStrata, strataWithJumps = 256, 1024

func (all outcomes) strataFor(m *model.Model) int {
	// A small sample has more error of its own than further strata would remove.
	const leastPerStratum = 16
	core, _ := model.Split(m.Example())
	if discrete, ok := core.(model.Discrete); ok && discrete.MaxJumps() > 0 {
		return min(max(len(all)/leastPerStratum, usualStrata), strataWithJumps)
	}
	return usualStrata
}

// stratified lets a few outcomes stand for all. They are put in order of their likely loss, which
// decides most of a risk, and cut into strata that narrow towards the top, where the losses
// come from. Each stratum is given the outcome at its middle.
func (all outcomes) stratified(strata int) outcomes {
	if len(all) <= strata {
		return all
	}
	narrowest := 1 / float64(strata*strata)
	order := all.byFallingLoss()
	// above is the probability of the outcomes above a place, which is counted in strata from the top.
	above := func(place float64) float64 { return place * place * narrowest }
	few := make(outcomes, strata)
	i, passed := 0, all[order[0]].probability
	for k := range few {
		place := float64(k)
		for passed < above(place+0.5) && i+1 < len(order) {
			i++
			passed += all[order[i]].probability
		}
		few[k] = all[order[i]]
		few[k].probability = above(place+1) - above(place)
	}
	return few
}

// byFallingLoss orders the outcomes by counting them into narrow bins, which is quicker than a sort.
func (all outcomes) byFallingLoss() []int32 {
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
	binOf := func(i int) uint64 { return (top - math.Float64bits(all[i].likelyLoss+offset)) >> shift }
	starts := make([]int32, span>>shift+2)
	for i := range all {
		starts[binOf(i)+1]++
	}
	for bin := 1; bin < len(starts); bin++ {
		starts[bin] += starts[bin-1]
	}
	order := make([]int32, len(all))
	for i := range all {
		order[starts[binOf(i)]] = int32(i)
		starts[binOf(i)]++
	}
	return order
}

func (all outcomes) logDensity(y float64) float64 {
	terms := make([]float64, len(all))
	for i, o := range all {
		terms[i] = math.Log(o.probability) + o.law.LogDensity(o.state, y)
	}
	return floats.LogSumExp(terms)
}
