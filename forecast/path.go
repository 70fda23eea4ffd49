package forecast

import (
	"cmp"

	"github.com/jumpvol/jumpvol/charfn"
	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
)

// stretchDays is how many days a filter describes at a time.
const stretchDays = 1024

// A path is what one parameter set, or a mixture of them, says of a stretch of days.
// Either of its lists may be empty.
type path struct {
	first        int
	explanations []model.Explanation
	transforms   []float64
}

// A follower gives the path of another stretch at each call. The stretches are the same for every set.
type follower func() (path, error)

// follow filters the days from first on. Without explain, only the transforms are sure to be given.
func (p Posterior) follow(d model.Dynamics, first int, explain bool) (follower, error) {
	if model.IsDiscreteTime(d) {
		return p.followOnGrid(d, first, explain)
	}
	return p.followByTransform(d, first)
}

func (p Posterior) followOnGrid(d model.Dynamics, first int, explain bool) (follower, error) {
	f, err := dnfcore.NewFilter(d, p.Grid)
	if err == nil {
		err = f.Skim(p.Returns[:first])
	}
	return func() (path, error) {
		result := path{first: f.Days()}
		for t := result.first; t < min(result.first+stretchDays, len(p.Returns)); t++ {
			result.transforms = append(result.transforms, f.CDF(p.Returns[t]))
			if err := f.Run(p.Returns[:t+1]); err != nil {
				return path{}, err
			}
			if explain {
				x, _ := f.Explain()
				result.explanations = append(result.explanations, x)
			}
		}
		f = f.Clone() // It waits for the other sets without its caches.
		return result, nil
	}, err
}

func (p Posterior) followByTransform(d model.Dynamics, first int) (follower, error) {
	core, days := model.Split(d)
	f, err := charfn.NewFilter(core)
	for t := 0; t < first && err == nil; t++ {
		_, err = f.Step(days.At(p.Returns, t).Return)
	}
	return func() (path, error) {
		result := path{first: first}
		for end := min(first+stretchDays, len(p.Returns)); first < end; first++ {
			residual := days.At(p.Returns, first).Return
			transform, cdfErr := f.CDF(residual)
			_, x, stepErr := f.StepAndExplain(residual)
			if err := cmp.Or(stepErr, cdfErr); err != nil {
				return path{}, err
			}
			result.explanations = append(result.explanations, x)
			result.transforms = append(result.transforms, transform)
		}
		f = f.Clone()
		return result, nil
	}, err
}

// followBack smooths the days, and gives no transforms.
func (p Posterior) followBack(d model.Dynamics) (follower, error) {
	smoother, err := dnfcore.NewSmoother(d, p.Returns, p.Grid)
	return func() (result path, _ error) {
		result.first, result.explanations = smoother.Back()
		return result, nil
	}, err
}

// add mixes in another path of the same days.
func (sum *path) add(one path, weight float64) {
	if sum.explanations == nil {
		*sum = path{one.first, make([]model.Explanation, len(one.explanations)), make([]float64, len(one.explanations))}
	}
	for t, x := range one.explanations {
		sum.explanations[t].Add(x, weight)
	}
	for t, transform := range one.transforms {
		sum.transforms[t] += weight * transform
	}
}

// describe fills in the days of a mixture whose weights sum to 1/scale.
func (sum *path) describe(days []Day, scale float64) {
	for t, x := range sum.explanations {
		days[t] = Day{
			posterior.Describe(posterior.Weigh(x.Volatilities, x.Probabilities)), scale * x.Intensity, min(scale*x.JumpProbability, 1),
			scale * x.Jumps, scale * x.ReturnJump, scale * x.VarianceJump, min(scale*sum.transforms[t], 1),
		}
	}
}
