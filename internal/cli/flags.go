package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/dnfcore/paper"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/particle"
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
	terms          jumpvol.Terms
}

func (f *modelFlags) register(command *cobra.Command) {
	choiceFlag(command, &f.name, "model", "", "the model", model.Names()...)
	f.registerPeriods(command)
	f.registerTerms(command)
}

func (f *modelFlags) registerTerms(command *cobra.Command) {
	choiceFlag(command, &f.terms.Errors, "errors", "", "law of the return's shock (default: normal)", "normal", "t")
	choiceFlag(command, &f.terms.Mean, "mean", "", "mean of the return (default: none beyond the model's own)", "none", "constant", "ar1")
	f.registerColumns(command)
}

func (f *modelFlags) registerColumns(command *cobra.Command) {
	flags := command.Flags()
	flags.StringArrayVar(&f.terms.Regressors, "regressors", nil, "`list` of columns in the return's mean, each COLUMN or NAME=EXPRESSION, as level=lag(VIX)")
	flags.StringArrayVar(&f.terms.VarianceRegressors, "variance-regressors", nil, "`list` of columns in the log variance, as fear=lag(log(VIX))")
	flags.StringVar(&f.terms.Realized, "realized", "", "`column` of realized variances to observe too, or range for the day's high and low")
}

func (f modelFlags) hasTerms() bool {
	t := f.terms
	return t.Errors != "" || t.Mean != "" || t.Realized != "" || t.Regressors != nil || t.VarianceRegressors != nil
}

func (f *modelFlags) registerPeriods(command *cobra.Command) {
	command.Flags().Float64Var(&f.periodsPerYear, "periods-per-year", model.TradingDays, "returns in a year")
	f.periodsFlag = command.Flags().Lookup("periods-per-year")
	notZero(command, "periods-per-year", "give a positive number, such as 252 for trading days")
}

// with returns the model with the values of a flag, --fix or --params, as its fixed ones.
func (f modelFlags) with(flag string, lists []string) (jumpvol.Model, error) {
	fixed, err := parseAssignments(flag, lists)
	return jumpvol.Model{Name: f.name, Terms: f.terms, PeriodsPerYear: f.periodsPerYear, Fixed: fixed}, err
}

// known is [modelFlags.with] for a model that must exist, so that a mistake shows before any data are read.
func (f modelFlags) known(flag string, lists []string) (jumpvol.Model, error) {
	m, err := f.with(flag, lists)
	_, lookupErr := m.Lookup()
	return m, cmp.Or(lookupErr, err)
}

// priorFlags name a model and change its prior.
type priorFlags struct {
	modelFlags
	priors, fix []string
	keepZeros   bool
}

func (f *priorFlags) register(command *cobra.Command) {
	f.registerFix(command)
	command.Flags().StringArrayVar(&f.priors, "prior", nil, "replace a default prior, as 'kappa=lognormal(1.4,1)' (repeatable)")
}

func (f *priorFlags) registerFix(command *cobra.Command) {
	f.modelFlags.register(command)
	command.Flags().StringArrayVar(&f.fix, "fix", nil, "hold parameters fixed, as mu=0,rho=-0.7")
	command.Flags().BoolVar(&f.keepZeros, "keep-zeros", false, "estimate even if many returns are exactly zero, which may be very slow and mean little")
}

func (f priorFlags) model() (jumpvol.Model, error) {
	m, err := f.known("--fix", f.fix)
	m.Priors = f.priors
	return m, err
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

// filterFlags declares the flags that choose the way to a likelihood.
func filterFlags(command *cobra.Command, s *jumpvol.Filter) {
	choiceFlag(command, &s.Name, "filter", "", "the filter (default: the model's best)", limits.Filters()...)
	accuracyFlag(command, &s.Accuracy)
	flags, usual := command.Flags(), paper.Default()
	flags.IntVar(&s.Particles, "particles", 0, fmt.Sprintf("particles of sir, adapted and smooth (default %d; pmmh measures how many it needs)", particle.DefaultParticles))
	flags.IntVarP(&s.VarianceNodes, "variance-nodes", "N", 0, fmt.Sprintf("--filter paper: nodes for the variance (default %d)", usual.N))
	flags.IntVarP(&s.IntensityNodes, "intensity-nodes", "M", 0, fmt.Sprintf("--filter paper: nodes for the intensity (default %d)", usual.M))
	flags.IntVarP(&s.JumpNodes, "jump-nodes", "K", 0, fmt.Sprintf("--filter paper: nodes for the variance jump (default %d)", usual.K))
	flags.IntVarP(&s.MaxJumps, "max-jumps", "R", 0, fmt.Sprintf("--filter paper: most jumps in a day (default %d)", usual.R))
}
