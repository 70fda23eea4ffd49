package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/mle"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
)

// A choice is a flag that takes one of a few words.
type choice struct {
	value *string
	words []string
}

func choiceFlag(command *cobra.Command, value *string, name, initial, usage string, words ...string) {
	choiceFlagIn(command, command.Flags(), value, name, initial, usage, words...)
}

func choiceFlagIn(command *cobra.Command, flags *pflag.FlagSet, value *string, name, initial, usage string, words ...string) {
	*value = initial
	flags.Var(choice{value, words}, name, usage+": "+strings.Join(words, ", "))
	// It fails only for a flag that is missing or already has completions.
	_ = command.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

func (c choice) String() string { return *c.value }
func (c choice) Type() string   { return "word" }

func (c choice) Set(text string) error {
	if text = strings.ToLower(text); !slices.Contains(c.words, text) {
		return fmt.Errorf("choose one of %s", strings.Join(c.words, ", "))
	}
	*c.value = text
	return nil
}

// withWord returns the value that a choice's word stands for, or zero if the flag was left out.
func withWord[T fmt.Stringer](word string, values ...T) (chosen T) {
	for _, value := range values {
		if value.String() == word {
			chosen = value
		}
	}
	return chosen
}

// modelFlags name a model.
type modelFlags struct {
	name           string
	periodsPerYear float64
	periodsFlag    *pflag.Flag
}

func (f *modelFlags) register(command *cobra.Command) {
	choiceFlag(command, &f.name, "model", "", "the model", model.Names()...)
	f.registerPeriods(command)
}

func (f *modelFlags) registerPeriods(command *cobra.Command) {
	command.Flags().Float64Var(&f.periodsPerYear, "periods-per-year", model.TradingDays, "returns in a year")
	f.periodsFlag = command.Flags().Lookup("periods-per-year")
}

// openRun opens a run, and refuses a --periods-per-year that is not the run's own.
func (a *app) openRun(ctx context.Context, dir string, f modelFlags) (*runstore.Run, error) {
	runs, err := a.openRuns(ctx, dir)
	if err != nil {
		return nil, err
	}
	run := runs[0]
	if f.periodsFlag.Changed && f.periodsPerYear != run.PeriodsPerYear {
		return nil, badInput(fmt.Errorf("%s has %g returns a year: leave out --periods-per-year, or make the run again with it", dir, run.PeriodsPerYear))
	}
	return run, nil
}

func (f *modelFlags) lookup() (*model.Model, error) {
	if f.name == "" {
		return nil, badInput(fmt.Errorf("--model is missing: choose one of %s", strings.Join(model.Names(), ", ")))
	}
	m, err := model.Lookup(f.name, f.periodsPerYear)
	return m, badInput(err)
}

// priorFlags name a model and change its prior.
type priorFlags struct {
	modelFlags
	priors, fix []string
	keepZeros   bool
	// isBayesian is false for a command without --prior.
	isBayesian bool
}

func (f *priorFlags) register(command *cobra.Command) {
	f.registerFix(command)
	f.isBayesian = true
	command.Flags().StringArrayVar(&f.priors, "prior", nil, "replace a default prior, as 'kappa=lognormal(1.4,1)' (repeatable)")
}

func (f *priorFlags) registerFix(command *cobra.Command) {
	f.modelFlags.register(command)
	command.Flags().StringArrayVar(&f.fix, "fix", nil, "hold parameters fixed, as mu=0,rho=-0.7")
	command.Flags().BoolVar(&f.keepZeros, "keep-zeros", false, "estimate even if many returns are exactly zero, which may be very slow and mean little")
}

// prior builds the prior, and says how each --prior was understood.
func (a *app) prior(f priorFlags) (*priors.Prior, error) {
	m, err := f.lookup()
	if err != nil {
		return nil, err
	}
	fixed, err := parseAssignments("--fix", f.fix)
	if err != nil {
		return nil, err
	}
	if !f.isBayesian {
		prior, err := mle.DefaultPrior(m, fixed)
		return prior, badInput(err)
	}
	prior, err := runstore.Problem{Model: m.Name(), PeriodsPerYear: m.PeriodsPerYear(), Priors: f.priors, Fixed: fixed}.Prior()
	if err != nil {
		return nil, badInput(err)
	}
	for _, text := range f.priors {
		if statement, err := priors.Parse(text); err == nil {
			a.note("Prior: " + statement.String())
		}
	}
	return prior, nil
}

// papersLetters lets a flag that a paper calls N be written --N as well as -N.
func papersLetters(_ *pflag.FlagSet, name string) pflag.NormalizedName {
	long := map[string]string{
		"N": "variance-nodes", "M": "intensity-nodes", "K": "jump-nodes", "R": "max-jumps", "G": "paths", "I": "iterations", "k": "lag",
	}
	return pflag.NormalizedName(cmp.Or(long[name], name))
}

func accuracyFlag(command *cobra.Command, accuracy *float64) {
	command.Flags().Float64Var(accuracy, "accuracy", 1,
		fmt.Sprintf("accuracy of the grid, from %g to %d; time grows about in proportion", dnfcore.MinAccuracy, dnfcore.MaxAccuracy))
}

func paramsFlag(command *cobra.Command, params *[]string) {
	command.Flags().StringArrayVar(params, "params", nil, "every parameter's value, as mu=0.05,kappa=5,…")
}

// parseAssignments reads the NAME=VALUE,… lists of a repeatable flag.
func parseAssignments(flag string, lists []string) (map[string]float64, error) {
	values := map[string]float64{}
	for _, list := range lists {
		for pair := range strings.SplitSeq(list, ",") {
			name, text, _ := strings.Cut(pair, "=")
			name = strings.ToLower(strings.TrimSpace(name))
			value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
			if err != nil {
				return nil, badInput(fmt.Errorf("%s: cannot read %q: write NAME=NUMBER with a decimal point, and commas between, as in mu=0.05,kappa=5", flag, pair))
			}
			if _, twice := values[name]; twice {
				return nil, badInput(fmt.Errorf("%s gives %s twice: keep one", flag, name))
			}
			values[name] = value
		}
	}
	return values, nil
}

// parseParams reads --params as a whole parameter set.
func parseParams(m *model.Model, lists []string) ([]float64, error) {
	if len(lists) == 0 {
		return nil, badInput(errors.New("--params is missing: give " + strings.Join(m.ParameterNames(), "=…,") + "=…"))
	}
	named, err := parseAssignments("--params", lists)
	if err != nil {
		return nil, err
	}
	values, err := m.Set(named)
	return values, badInput(err)
}
