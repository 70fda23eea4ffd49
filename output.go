package jumpvol

import (
	"io"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/internal/report"
)

// An output is embedded in every result. It has the warnings, and the command's two ways to print.
type output struct {
	warnings []string
	text     func(io.Writer) error
	json     func() ([]byte, error)
}

// outputOf gives a result the call's warnings. Its text and its JSON are made when they are asked for.
func outputOf[T any](c *call, text func(io.Writer) error, object func() T) output {
	warnings := slices.Clone(c.warnings)
	return output{warnings: warnings, text: text, json: func() ([]byte, error) { return report.JSON(object(), warnings) }}
}

// tableOutput is the output of a result that is one section.
func (c *call) tableOutput(section report.Section) output {
	return outputOf(c, func(w io.Writer) error { return report.Write(w, section) }, func() report.Section { return section })
}

// Warnings are the reasons to doubt the result, each with what to do. They include
// those of the data, and of any run that the result follows from.
func (o output) Warnings() []string { return slices.Clone(o.warnings) }

// WriteText writes what the command prints on standard output, which leaves out the warnings.
func (o output) WriteText(w io.Writer) error { return o.text(w) }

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
