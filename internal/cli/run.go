package cli

import (
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/cputime"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/priors"
)

// runFlags are those of a command that makes runs.
type runFlags struct {
	data     dataFlags
	prior    priorFlags
	output   outputFlags
	settings runstore.Settings
}

// cpuSeconds includes those of the finished run that this one extends.
func cpuSeconds(run *runstore.Run, started time.Duration) float64 {
	seconds := (cputime.Used() - started).Seconds()
	if run.Outcome != nil {
		seconds += run.Outcome.CPUSeconds
	}
	return seconds
}

// newRun reads what every inference starts from: a prior and enough data.
func (a *app) newRun(command, name string, data dataFlags, priorFlags priorFlags, settings runstore.Settings) (*runstore.Run, error) {
	prior, err := a.prior(priorFlags)
	if err != nil {
		return nil, err
	}
	s, reading, err := a.read(name, data)
	if err != nil {
		return nil, err
	}
	if err := s.CheckEstimable(); err != nil {
		return nil, badInput(err)
	}
	if err := checkZeros(s.Returns, prior, settings.Method); err != nil && !priorFlags.keepZeros {
		return nil, badInput(err)
	}
	return &runstore.Run{Prior: prior, Series: s, Manifest: runstore.Manifest{
		Command: command, Problem: runstore.ProblemOf(prior), Data: runstore.DataOf(s, reading),
		Seed: a.seed, Settings: settings, Versions: versions(),
	}}, nil
}

// checkZeros refuses data that are best explained by a variance that keeps
// leaping to zero. A zero return then has no bound to its density, and with
// enough of them no ordinary mode is left. The conjugate methods search for none.
func checkZeros(returns []float64, prior *priors.Prior, method string) error {
	const mostShare, fewest = 0.1, 10
	zeros := floats.Count(func(y float64) bool { return y == 0 }, returns)
	canLeap := slices.Contains(prior.Names(), "sigma") || slices.Contains(prior.Names(), "sigma_v")
	if zeros < fewest || float64(zeros) <= mostShare*float64(len(returns)) || !canLeap || slices.Contains([]string{"gibbs", "storvik", "practical"}, method) {
		return nil
	}
	return fmt.Errorf("%d of the %d returns are exactly zero, as in a thinly traded or pegged price. No model here allows that: its likelihood "+
		"grows without bound as the variance goes to zero, so estimates would not converge. Give --drop-repeats (and --periods-per-year "+
		"for the days that remain), or use weekly prices; --keep-zeros tries anyway", zeros, len(returns))
}
