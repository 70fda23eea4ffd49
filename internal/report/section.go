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
