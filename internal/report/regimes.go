package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/posterior"
)

// A Regime is the part of a posterior on one side of a [posterior.Valley].
type Regime struct {
	Share   float64                    `json:"share"`
	Medians map[string]jsonfloat.Value `json:"medians"`

	draws [][]float64
}

// checkPosterior asks whether a table of the posterior can be read at face value.
func checkPosterior(run *runstore.Run) Checks {
	const enough = 1000
	sets := run.Prior.Sets(run.FinalDraws().Spaced(enough))
	checks := checkJumps(run, sets, "hold their rate down with --fix or a bounded --prior"+withAnyModel(run))
	if run.Prior.Dim() > 0 {
		checks = append(checks, checkRegimes(run))
	}
	return checks
}

// regimesOf returns two regimes, the larger first, or none.
func regimesOf(run *runstore.Run) []Regime {
	draws := run.FinalDraws()
	unconstrained := posterior.Draws{Names: draws.Names, Chains: make([]posterior.Chain, len(draws.Chains))}
	total := 0
	for c, chain := range draws.Chains {
		for _, free := range chain.Values {
			unconstrained.Chains[c].Values = append(unconstrained.Chains[c].Values, run.Prior.Unconstrain(run.Prior.Set(free)))
		}
		total += len(chain.Values)
	}
	valley, found := unconstrained.Valley()
	if !found {
		return []Regime{}
	}
	regimes := make([]Regime, 2)
	for c, chain := range unconstrained.Chains {
		for t, point := range chain.Values {
			side := &regimes[0]
			if point[valley.Parameter] > valley.At {
				side = &regimes[1]
			}
			side.draws = append(side.draws, draws.Chains[c].Values[t])
		}
	}
	for i := range regimes {
		r := &regimes[i]
		r.Share, r.Medians = float64(len(r.draws))/float64(total), map[string]jsonfloat.Value{}
		for k, name := range draws.Names {
			r.Medians[name] = jsonfloat.Value(median(r.column(k)))
		}
	}
	if regimes[0].Share < regimes[1].Share {
		slices.Reverse(regimes)
	}
	return regimes
}

func (r Regime) column(k int) []float64 {
	values := make([]float64, len(r.draws))
	for t, draw := range r.draws {
		values[t] = draw[k]
	}
	return values
}

func checkRegimes(run *runstore.Run) Check {
	const name = "the posterior's shape"
	if len(run.FinalDraws().Spaced(1)) == 0 {
		return notMade(name, "the run has no draws. Run it again")
	}
	regimes := regimesOf(run)
	if len(regimes) == 0 {
		return passed(name)
	}
	differing := differingParameters(run.Prior.Names(), regimes[0], regimes[1])
	var accounts []string
	for _, r := range regimes {
		var values []string
		for _, parameter := range differing {
			values = append(values, parameter+" = "+Beside(float64(r.Medians[parameter]), math.Abs(float64(r.Medians[parameter]))))
		}
		account := fmt.Sprintf("%.0f%% of it lies around %s", 100*r.Share, strings.Join(values, ", "))
		if jumpsOf(run, run.Prior.Sets(r.draws)).areOrdinary() {
			account += ", with jumps no larger than an ordinary day"
		}
		accounts = append(accounts, account)
	}
	return failed(name, "the posterior has two regimes: "+strings.Join(accounts, "; ")+". A mean between them describes neither. "+
		"Forecasts and smiles weigh both; to study one, choose it with a bounded --prior or with --fix"+withAnyModel(run))
}

// differingParameters names those that tell the regimes apart: the one that does so
// best, and any other in which a draw of one regime is the higher four times in five.
func differingParameters(names []string, a, b Regime) (differing []string) {
	const least = 0.3
	separations := make([]float64, len(names))
	for k := range names {
		others, higher := slices.Sorted(slices.Values(b.column(k))), []float64{}
		for _, x := range a.column(k) {
			rank, _ := slices.BinarySearch(others, x)
			higher = append(higher, float64(rank)/float64(len(others)))
		}
		separations[k] = math.Abs(stat.Mean(higher, nil) - 0.5)
	}
	for k, name := range names {
		if separations[k] >= min(least, slices.Max(separations)) {
			differing = append(differing, name)
		}
	}
	return differing
}
