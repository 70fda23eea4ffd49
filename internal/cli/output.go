package cli

import (
	"encoding/json"
	"errors"
	"io"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/report"
)

// A result is what a call of the library gives.
type result interface {
	json.Marshaler
	WriteText(io.Writer) error
	Warnings() []string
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
	if a.json {
		return printJSON(a, r)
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
