package jumpvol

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/charfn"
	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/dnfcore/paper"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/particle"
)

// A Filter chooses the way to a likelihood. The zero value is the model's best.
type Filter struct {
	// Name is "dnf", "cf", "paper", "sir", "adapted" or "smooth"; see docs/other-filters.md.
	Name string
	// Accuracy is that of the grid of dnf. Zero means 1.
	Accuracy float64
	// Particles is for sir, adapted and smooth.
	Particles int
	// These are the grid of the filter "paper": its N, M, K and R.
	VarianceNodes, IntensityNodes, JumpNodes, MaxJumps int
}

func (f Filter) settings() runstore.Settings {
	return runstore.Settings{
		Filter: f.Name, Accuracy: cmp.Or(f.Accuracy, 1), Particles: f.Particles,
		N: f.VarianceNodes, M: f.IntensityNodes, K: f.JumpNodes, R: f.MaxJumps,
	}
}

const maxParticles = 10_000_000

// filterNames lists the filters, each model's best first.
var filterNames = limits.Filters()

var particleMethods = map[string]particle.Method{"sir": particle.Bootstrap, "adapted": particle.Adapted, "smooth": particle.Smooth}

// A purpose says what a likelihood is for.
type purpose int

const (
	// checked values are reported as they are.
	checked purpose = iota
	// searching needs bounded time, and is checked afterwards.
	searching
	// sampling is searching for a run's own chains, whose small batches are quicker on the CPU.
	sampling
	// finer checks a sampler's draws. It is always on the CPU, so it checks a device too.
	finer
	// drafting serves a sampler's searches and warm-up.
	drafting
)

// onCPU builds the named filter's likelihood.
func (c *call) onCPU(m *model.Model, returns []float64, s runstore.Settings, p purpose) (model.DailyLikelihood, error) {
	switch s.Filter {
	case "dnf":
		return dnfcore.NewLikelihood(m, returns, c.grid(s, p))
	case "cf":
		return charfn.NewLikelihood(m, returns, c.Threads)
	case "paper":
		return paper.NewLikelihood(m, returns, paper.Settings{N: s.N, M: s.M, K: s.K, R: s.R, Threads: c.Threads})
	default:
		return particle.NewLikelihood(m, returns, particle.Settings{Method: particleMethods[s.Filter], Particles: s.Particles, Seed: c.seed, Threads: c.Threads})
	}
}

func (c *call) grid(s runstore.Settings, p purpose) dnfcore.Settings {
	settings := dnfcore.Settings{Accuracy: s.Accuracy, Threads: c.Threads, Unchecked: p != checked && p != finer}
	switch p {
	case finer:
		return settings.Finer()
	case drafting:
		return settings.Draft()
	default:
		return settings
	}
}

// chooseFilter fills in the model's best filter, and refuses one that does not
// fit the model, or flags that belong to another.
func (c *call) chooseFilter(m *model.Model, s *runstore.Settings) error {
	fitting := slices.DeleteFunc(slices.Clone(filterNames), func(name string) bool {
		_, err := c.onCPU(m, []float64{0}, runstore.Settings{Filter: name}, checked)
		return errors.Is(err, model.ErrWrongFilter)
	})
	if len(fitting) == 0 {
		return badInput(fmt.Errorf("no filter fits the model %s: give its dynamics the methods of model.General", m.Name()))
	}
	if s.Filter == "" {
		s.Filter = fitting[0]
	}
	var err error
	switch _, hasParticles := particleMethods[s.Filter]; {
	case !slices.Contains(fitting, s.Filter) && !m.Terms().IsZero():
		err = fmt.Errorf("--filter %s does not fit the model %s with these terms: use %s", s.Filter, m.Name(), strings.Join(fitting, ", "))
	case !slices.Contains(fitting, s.Filter):
		err = fmt.Errorf("--filter %s does not fit the model %s: use %s", s.Filter, m.Name(), strings.Join(fitting, ", "))
	case s.Particles != 0 && !hasParticles:
		err = fmt.Errorf("--filter %s has no particles: leave --particles out, or choose sir, adapted or smooth", s.Filter)
	case s.Particles > maxParticles:
		err = fmt.Errorf("--particles is %d: the limit is %d", s.Particles, maxParticles)
	case s.Filter != "paper" && (s.N != 0 || s.M != 0 || s.K != 0 || s.R != 0):
		err = errors.New("-N, -M, -K and -R belong to --filter paper: add that, or use --accuracy")
	case s.Filter != "dnf" && s.Accuracy != 1:
		err = fmt.Errorf("--accuracy belongs to --filter dnf, not %s: leave it out", s.Filter)
	case s.Filter != "dnf":
		err = c.onCPUOnly("--filter " + s.Filter)
	}
	return badInput(err)
}

// likelihood builds a chosen filter's likelihood, on the device that --device asks for.
func (c *call) likelihood(m *model.Model, returns []float64, s runstore.Settings, p purpose) (model.Likelihood, error) {
	// The CPU's checks of the settings come first, so that a device's errors are its own.
	onCPU, err := c.onCPU(m, returns, s, p)
	if err != nil || s.Filter != "dnf" {
		return onCPU, badInput(err)
	}
	if c.Device == "gpu" {
		return c.onDevice(m, returns, c.grid(s, p), p == sampling)
	}
	c.stayOnCPU(m)
	return onCPU, nil
}
