package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/charfn"
	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/dnfcore/paper"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/particle"
)

const maxParticles = 10_000_000

// filterNames lists the filters, each model's best first.
var filterNames = []string{"dnf", "cf", "paper", "sir", "adapted", "smooth"}

var particleMethods = map[string]particle.Method{"sir": particle.Bootstrap, "adapted": particle.Adapted, "smooth": particle.Smooth}

// filterFlags declares the flags that choose the way to a likelihood.
func filterFlags(command *cobra.Command, s *runstore.Settings) {
	choiceFlag(command, &s.Filter, "filter", "", "the filter (default: the model's best)", filterNames...)
	accuracyFlag(command, &s.Accuracy)
	flags, usual := command.Flags(), paper.Default()
	flags.IntVar(&s.Particles, "particles", 0, fmt.Sprintf("particles of sir, adapted and smooth (default %d; pmmh measures how many it needs)", particle.DefaultParticles))
	flags.IntVarP(&s.N, "variance-nodes", "N", 0, fmt.Sprintf("--filter paper: nodes for the variance (default %d)", usual.N))
	flags.IntVarP(&s.M, "intensity-nodes", "M", 0, fmt.Sprintf("--filter paper: nodes for the intensity (default %d)", usual.M))
	flags.IntVarP(&s.K, "jump-nodes", "K", 0, fmt.Sprintf("--filter paper: nodes for the variance jump (default %d)", usual.K))
	flags.IntVarP(&s.R, "max-jumps", "R", 0, fmt.Sprintf("--filter paper: most jumps in a day (default %d)", usual.R))
}

// A purpose says what a likelihood is for.
type purpose int

const (
	// checked values are reported as they are.
	checked purpose = iota
	// searching needs bounded time, and is checked afterwards.
	searching
	// finer checks a sampler's draws. It is always on the CPU, so it checks a device too.
	finer
)

// onCPU builds the named filter's likelihood.
func (a *app) onCPU(m *model.Model, returns []float64, s runstore.Settings, p purpose) (model.DailyLikelihood, error) {
	switch s.Filter {
	case "dnf":
		return dnfcore.NewLikelihood(m, returns, a.grid(s, p))
	case "cf":
		return charfn.NewLikelihood(m, returns, a.threads)
	case "paper":
		return paper.NewLikelihood(m, returns, paper.Settings{N: s.N, M: s.M, K: s.K, R: s.R, Threads: a.threads})
	default:
		return particle.NewLikelihood(m, returns, particle.Settings{Method: particleMethods[s.Filter], Particles: s.Particles, Seed: a.seed, Threads: a.threads})
	}
}

func (a *app) grid(s runstore.Settings, p purpose) dnfcore.Settings {
	settings := dnfcore.Settings{Accuracy: s.Accuracy, Threads: a.threads, Unchecked: p == searching}
	if p == finer {
		return settings.Finer()
	}
	return settings
}

// chooseFilter fills in the model's best filter, and refuses one that does not
// fit the model, or flags that belong to another.
func (a *app) chooseFilter(m *model.Model, s *runstore.Settings) error {
	fitting := slices.DeleteFunc(slices.Clone(filterNames), func(name string) bool {
		_, err := a.onCPU(m, []float64{0}, runstore.Settings{Filter: name}, checked)
		return errors.Is(err, model.ErrWrongFilter)
	})
	if s.Filter == "" {
		s.Filter = fitting[0]
	}
	var err error
	switch _, hasParticles := particleMethods[s.Filter]; {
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
		err = a.onCPUOnly("--filter " + s.Filter)
	}
	return badInput(err)
}

// likelihood builds a chosen filter's likelihood, on the device that --device asks for.
func (a *app) likelihood(m *model.Model, returns []float64, s runstore.Settings, p purpose) (model.Likelihood, error) {
	// The CPU's checks of the settings come first, so that a device's errors are its own.
	onCPU, err := a.onCPU(m, returns, s, p)
	if err != nil || s.Filter != "dnf" || p == finer || a.device == "cpu" {
		return onCPU, badInput(err)
	}
	// A fit's standard errors come from small differences between values, so its batches all stay on the device.
	isSampler := p == searching && s.Method != ""
	return a.onDevice(m, returns, a.grid(s, p), isSampler)
}
