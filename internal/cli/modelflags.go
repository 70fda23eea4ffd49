package cli

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/model"
)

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
	command.Flags().Float64Var(&f.periodsPerYear, "periods-per-year", 0, "returns in a year (default: what the dates imply, or without dates 252)")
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
	command.Flags().BoolVar(&f.keepZeros, "keep-zeros", false, "estimate even if many returns are exactly zero, and keep runs of them, which may be very slow and mean little")
}

func (f priorFlags) model() (jumpvol.Model, error) {
	m, err := f.known("--fix", f.fix)
	m.Priors = f.priors
	return m, err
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
