package report

import (
	"io"
	"strings"
)

// A Section is a result as people read it.
type Section interface {
	Title() string
	Table() Table
	Notes() []string
}

// A Comparison is a section about several runs.
type Comparison interface {
	Section
	// Finding is its answer in plain words.
	Finding() string
}

// writeAll prints sections for a terminal, with a blank line between them.
func writeAll(w io.Writer, sections ...Section) error {
	for i, s := range sections {
		if i > 0 {
			if _, err := io.WriteString(w, "\n"); err != nil {
				return err
			}
		}
		if err := Write(w, s); err != nil {
			return err
		}
	}
	return nil
}

// Write prints a section for a terminal.
func Write(w io.Writer, s Section) error {
	var text strings.Builder
	text.WriteString(s.Title() + "\n\n")
	if table := s.Table(); len(table.Rows) > 0 {
		if err := table.Write(&text); err != nil {
			return err
		}
		text.WriteString("\n")
	}
	for _, note := range s.Notes() {
		text.WriteString(note + "\n")
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// A Text is a section that is given whole.
type Text struct {
	Heading string
	Cells   Table
	Lines   []string
}

// Title implements [Section].
func (t Text) Title() string { return t.Heading }

// Table implements [Section].
func (t Text) Table() Table { return t.Cells }

// Notes implements [Section].
func (t Text) Notes() []string { return t.Lines }
