package forecast

import (
	"cmp"
	"fmt"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
)

// stretchDays is how many days a filter describes at a time.
const stretchDays = 1024

// A stretch is what one parameter set, or a mixture of them, says of the days from first on.
// Either of its lists may be empty.
type stretch struct {
	first        int
	explanations []model.Explanation
	transforms   []float64
}

// A follower gives another stretch at each call. The stretches have the same days for every set.
type follower func() (stretch, error)

// follow filters the days from first on. Without explain, only the transforms are sure to be given.
func (p Posterior) follow(d model.Dynamics, first int, explain bool) (follower, error) {
	if model.IsDiscreteTime(d) {
		return p.followOnGrid(d, first, explain)
	}
	return p.followByFourier(d, first)
}

func (p Posterior) followOnGrid(d model.Dynamics, first int, explain bool) (follower, error) {
	f, err := p.gridFilterAt(d, first)
	if err != nil {
		return nil, err
	}
	return func() (stretch, error) {
		result := stretch{first: f.Days()}
		end := min(result.first+stretchDays, len(p.Returns))
		for t := result.first; t < end; t++ {
			result.transforms = append(result.transforms, f.CDF(p.Returns[t]))
			if err := f.Run(p.Returns[:t+1]); err != nil {
				return stretch{}, err
			}
			if !explain {
				continue
			}
			x, ok := f.Explain()
			if !ok {
				return stretch{}, fmt.Errorf("%w: it has no description of return %d", model.ErrUnresolved, t+1)
			}
			result.explanations = append(result.explanations, x)
		}
		f = f.Clone() // It waits for the other sets without its caches.
		return result, nil
	}, nil
}

func (p Posterior) followByFourier(d model.Dynamics, first int) (follower, error) {
	f, err := p.fourierFilterAt(d, first)
	if err != nil {
		return nil, err
	}
	_, days := model.Split(d)
	return func() (stretch, error) {
		result := stretch{first: first}
		end := min(first+stretchDays, len(p.Returns))
		for t := first; t < end; t++ {
			residual := days.At(p.Returns, t).Return
			transform, cdfErr := f.CDF(residual)
			_, x, stepErr := f.StepAndExplain(residual)
			if err := cmp.Or(stepErr, cdfErr); err != nil {
				return stretch{}, err
			}
			result.explanations = append(result.explanations, x)
			result.transforms = append(result.transforms, transform)
		}
		first = end
		f = f.Clone()
		return result, nil
	}, nil
}

// followBack smooths the days, and gives no transforms.
func (p Posterior) followBack(d model.Dynamics) (follower, error) {
	smoother, err := dnfcore.NewSmoother(d, p.Returns, p.Grid)
	if err != nil {
		return nil, err
	}
	return func() (stretch, error) {
		first, explanations := smoother.Back()
		return stretch{first: first, explanations: explanations}, nil
	}, nil
}

// add mixes in another stretch of the same days.
func (sum *stretch) add(one stretch, weight float64) {
	if sum.explanations == nil {
		sum.first = one.first
		sum.explanations = make([]model.Explanation, len(one.explanations))
		sum.transforms = make([]float64, len(one.explanations))
	}
	for t, x := range one.explanations {
		sum.explanations[t].Add(x, weight)
	}
	for t, transform := range one.transforms {
		sum.transforms[t] += weight * transform
	}
}

// describe fills in the days of a mixture whose weights sum to 1/scale.
func (sum *stretch) describe(days []Day, scale float64) {
	for t, x := range sum.explanations {
		days[t] = Day{
			Volatility:      posterior.Describe(posterior.Weigh(x.Volatilities, x.Probabilities)),
			Intensity:       scale * x.Intensity,
			JumpProbability: min(scale*x.JumpProbability, 1),
			Jumps:           scale * x.Jumps,
			ReturnJump:      scale * x.ReturnJump,
			VarianceJump:    scale * x.VarianceJump,
			Transform:       min(scale*sum.transforms[t], 1),
		}
	}
}
