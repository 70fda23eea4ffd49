package cli

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/internal/encoding/daily"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/model"
)

const maxSimulatedDays = 1_000_000

func (a *app) simulateCommand() *cobra.Command {
	var flags modelFlags
	var params []string
	var days int
	command := &cobra.Command{
		Use: "simulate --model M --params …", Short: "Simulate a series and its true states, as CSV",
		Example: "  bayes simulate --model sv --params mu=0.05,kappa=5,theta=0.03,sigma=0.5,rho=-0.7 --days 2520 > sv.csv",
		Args:    takes(0, 0, "no arguments"),
	}
	flags.register(command)
	paramsFlag(command, &params)
	command.Flags().IntVar(&days, "days", 1260, "number of returns")
	command.RunE = a.action(func(context.Context, []string) error {
		m, err := flags.lookup()
		if err != nil {
			return err
		}
		values, err := parseParams(m, params)
		if err != nil {
			return err
		}
		if days < 1 || days > maxSimulatedDays {
			return badInput(fmt.Errorf("--days is %d: choose between 1 and %d", days, maxSimulatedDays))
		}
		dynamics, err := m.Dynamics(values)
		if err != nil {
			return badInput(err)
		}
		path, err := model.Simulate(dynamics, days, rng.New(a.seed))
		if err != nil {
			return badInput(err)
		}
		table := daily.Table{
			Dates: calendar(days, m.PeriodsPerYear()),
			Names: []string{"log_return", "volatility", "intensity", "jumps", "return_jump", "variance_jump"},
		}
		for _, p := range path {
			table.Rows = append(table.Rows, []float64{p.Return, p.Volatility, p.Intensity, float64(p.Jumps), p.ReturnJump, p.VarianceJump})
		}
		if a.json {
			return printJSON(a, table.Columns())
		}
		return table.WriteCSV(a.stdout)
	})
	return command
}

// calendar makes up dates from 3 January 2000: weekdays for trading days, and
// evenly spaced days otherwise. It is nil where dates cannot tell the periods apart.
func calendar(periods int, periodsPerYear float64) []time.Time {
	const daysPerYear = 365.25
	if periodsPerYear > daysPerYear+1 || float64(periods)/periodsPerYear > 7000 {
		return nil
	}
	dates := make([]time.Time, periods)
	for i := range dates {
		offset := i * max(int(math.Round(daysPerYear/periodsPerYear)), 1)
		if periodsPerYear > 240 && periodsPerYear < 270 {
			offset = i + 2*(i/5)
		}
		dates[i] = time.Date(2000, time.January, 3+offset, 0, 0, 0, 0, time.UTC)
	}
	return dates
}
