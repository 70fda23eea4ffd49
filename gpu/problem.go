package gpu

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/model"
)

// Settings tune a [Likelihood] or an [Auto]. The zero value gives the defaults.
type Settings struct {
	// Grid is as for the CPU, which takes the sets that the device cannot.
	Grid      dnfcore.Settings
	Precision Precision
	// SmallBatchesOnCPU makes a Likelihood leave batches of under 64 sets to the CPU, as an Auto always does.
	SmallBatchesOnCPU bool
	// Device is the one that an Auto tries. The zero value means the first of [Devices], if that is a GPU.
	Device Device
	// Notify, if set, is told in a sentence when the choice of device changes.
	Notify func(message string)
}

func (s Settings) notify(message string) {
	if s.Notify != nil {
		s.Notify(message)
	}
}

// A problem is a model on a series, with its likelihood on the CPU.
type problem struct {
	model    *model.Model
	returns  []float64
	settings Settings
	cpu      model.Likelihood
}

func newProblem(m *model.Model, returns []float64, settings Settings) (problem, error) {
	cpu, err := dnfcore.NewLikelihood(m, returns, settings.Grid)
	return problem{m, slices.Clone(returns), settings, cpu}, err
}

// onCPU returns the likelihood of the first days.
func (p *problem) onCPU(days int) (model.Likelihood, error) {
	if days > len(p.returns) {
		return nil, fmt.Errorf("%d days were asked of a series of %d: make the likelihood from the whole series", days, len(p.returns))
	}
	if days == len(p.returns) {
		return p.cpu, nil
	}
	return dnfcore.NewLikelihood(p.model, p.returns[:max(days, 0)], p.settings.Grid)
}

// timed implements [processor] for the CPU.
func (p *problem) timed(ctx context.Context, days int, sets [][]float64) ([]model.Evaluation, time.Duration, error) {
	cpu, err := p.onCPU(days)
	if err != nil {
		return nil, 0, err
	}
	started := time.Now()
	results, err := cpu.Evaluate(ctx, sets)
	return results, time.Since(started), err
}
