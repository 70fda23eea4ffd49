package cli

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/series"
)

func (a *app) dataCommand() *cobra.Command {
	var data dataFlags
	var frequency modelFlags
	command := &cobra.Command{Use: "data DATA", Short: "Show how a file is read", Args: oneData}
	data.register(command)
	frequency.registerPeriods(command)
	frequency.registerColumns(command)
	command.RunE = a.action(func(_ context.Context, arguments []string) error {
		read, err := a.read(arguments[0], data, jumpvol.Model{Terms: frequency.terms})
		if err != nil {
			return err
		}
		s, reading := series.Series{Dates: read.Dates, Returns: read.Returns}, read.Reading()
		a.note(reading.String())
		a.warn(reading.Warnings...)
		result := dataResult{
			Data: runstore.DataOf(s, reading), Values: reading.Values.String(), Format: reading.Format, Returns: s.Returns,
			reading: reading.String(), PeriodsPerYear: reading.PeriodsPerYear,
		}
		for _, date := range s.Dates {
			result.Dates = append(result.Dates, date.Format(time.DateOnly))
		}
		return a.print(result)
	})
	return command
}

type dataResult struct {
	runstore.Data
	PeriodsPerYear float64       `json:"periods_per_year"`
	Values         string        `json:"values"`
	Format         series.Format `json:"format"`
	Dates          []string      `json:"dates"`
	Returns        []float64     `json:"returns"`

	reading string
}

func (d dataResult) Title() string { return d.reading }

func (d dataResult) Table() report.Table {
	t := report.Table{Header: []string{"return", "date", "log return"}, TextColumns: 2}
	add := func(label string, i int) {
		date := fmt.Sprint("no. ", i+1)
		if d.Dates != nil {
			date = d.Dates[i]
		}
		t.Add(label, date, report.Fixed(d.Returns[i], 6))
	}
	add("first", 0)
	add("last", d.N-1)
	add("lowest", floats.MinIdx(d.Returns))
	add("highest", floats.MaxIdx(d.Returns))
	return t
}

func (d dataResult) Notes() []string {
	mean, sd := stat.PopMeanStdDev(d.Returns, nil)
	zeros := floats.Count(func(y float64) bool { return y == 0 }, d.Returns)
	return []string{
		"Format: " + d.Format.String() + ".",
		fmt.Sprintf("At %g returns a year, the mean is %.1f%% and the volatility %.1f%%. Returns of exactly zero: %d.",
			d.PeriodsPerYear, 100*mean*d.PeriodsPerYear, 100*sd*math.Sqrt(d.PeriodsPerYear), zeros),
	}
}
