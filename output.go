package jumpvol

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/internal/report"
)

// An output is embedded in every result. It has the warnings, and the command's three ways to print.
type output struct {
	warnings []string
	text     func(io.Writer) error
	csv      func(io.Writer) error
	json     func() ([]byte, error)
}

// outputOf gives a result the call's warnings. Its text, CSV and JSON are made when they are asked for.
func outputOf[T any](c *call, text, csv func(io.Writer) error, object func() T) output {
	warnings := slices.Clone(c.warnings)
	return output{warnings: warnings, text: text, csv: csv, json: func() ([]byte, error) { return report.JSON(object(), warnings) }}
}

// tableOutput is the output of a result that is one section. It has a CSV if the section is a [report.Tabular].
func (c *call) tableOutput(section report.Section) output {
	return c.lazyTableOutput(func() report.Section { return section })
}

// lazyTableOutput is [call.tableOutput] for a section that takes a while to make.
func (c *call) lazyTableOutput(section func() report.Section) output {
	text := func(w io.Writer) error { return report.Write(w, section()) }
	csv := func(w io.Writer) error {
		tabular, ok := section().(report.Tabular)
		if !ok {
			return badInput(errors.New("this result has no table to write as CSV: take it as text or JSON"))
		}
		return tabular.Sheet().WriteCSV(w)
	}
	return outputOf(c, text, csv, section)
}

// Warnings say what may be wrong with the result, and what to do. They include
// those of the data, and of any run that the result follows from.
func (o output) Warnings() []string { return slices.Clone(o.warnings) }

// WriteText writes what the command prints on standard output, which leaves out the warnings.
func (o output) WriteText(w io.Writer) error { return o.text(w) }

// WriteCSV writes what the command prints with --csv: one table, with decimals at full
// precision, and without the warnings. See docs/commands.md. [ReportFiles] have none, and give an error.
func (o output) WriteCSV(w io.Writer) error { return o.csv(w) }

// String is what the command prints, with the warnings below it.
func (o output) String() string {
	var text strings.Builder
	if err := o.text(&text); err != nil {
		return err.Error()
	}
	for _, warning := range o.warnings {
		text.WriteString("warning: " + warning + "\n")
	}
	return text.String()
}

// MarshalJSON gives the object that the command prints with --json.
func (o output) MarshalJSON() ([]byte, error) { return o.json() }
