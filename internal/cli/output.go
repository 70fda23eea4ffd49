package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/report"
)

// A result is what a call of the library gives.
type result interface {
	json.Marshaler
	WriteText(io.Writer) error
	WriteCSV(io.Writer) error
	Warnings() []string
}

// noCSV annotates a command that has no table of figures.
const noCSV = "no-csv"

// withoutCSV makes a command refuse --csv before it does any work.
func withoutCSV(command *cobra.Command) *cobra.Command {
	command.Annotations = map[string]string{noCSV: ""}
	return command
}

// checkFormat refuses a way to print that the command cannot follow.
func (a *app) checkFormat(command *cobra.Command) error {
	_, lacksCSV := command.Annotations[noCSV]
	switch {
	case a.csv && lacksCSV:
		return badInput(fmt.Errorf("%s has no table of figures to print as CSV: leave out --csv, or use --json", command.Name()))
	case a.csv && a.json:
		return badInput(errors.New("--csv and --json are two ways to print the result: keep one"))
	}
	return nil
}

// show prints a call's result if there is one, and passes its error on. The
// warnings follow at the command's end, where they are not scrolled away.
func show[R interface {
	comparable
	result
}](a *app, r R, err error) error {
	var none R
	if r == none {
		return err
	}
	return errors.Join(a.printResult(r), unlessUnconverged(err))
}

// unlessUnconverged drops the one error that the command reports by warnings alone.
func unlessUnconverged(err error) error {
	if errors.Is(err, jumpvol.ErrNotConverged) {
		return nil
	}
	return err
}

func (a *app) printResult(r result) error {
	a.warnings.add(r.Warnings()...)
	switch {
	case a.json:
		return printJSON(a, r)
	case a.csv:
		return r.WriteCSV(a.stdout)
	}
	return r.WriteText(a.stdout)
}

// print writes a table of the command's own, as JSON or for a terminal.
func (a *app) print(section report.Section) error {
	if a.json {
		return printJSON(a, section)
	}
	return report.Write(a.stdout, section)
}

// printJSON writes a result as an object whose last key, "warnings", has all of the invocation's.
func printJSON[T any](a *app, result T) error {
	object, err := report.JSON(result, a.warnings.all)
	if err != nil {
		return err
	}
	return jsonfloat.Write(a.stdout, object)
}
