// Package report turns results into what people read: tables and warnings.
package report

import (
	"io"
	"slices"
	"unicode/utf8"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"
)

// A Table is text in rows and columns.
type Table struct {
	Header []string
	Rows   [][]string
	// TextColumns is how many leading columns hold text. The others hold numbers.
	TextColumns int
	// Folds lets the table close up, or go on in a second one, to fit a terminal.
	Folds bool
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// AddShort appends a row, with empty cells for any columns that it lacks.
func (t *Table) AddShort(cells []string) {
	t.Add(append(cells, make([]string, len(t.Header)-len(cells))...)...)
}

// terminalWidth is the width that a table which folds keeps to.
const terminalWidth = 80

// Write draws the table for a terminal.
func (t Table) Write(w io.Writer) error {
	const roomyGap, tightGap = 2, 1
	columns := len(t.Header)
	switch {
	case !t.Folds || t.width(columns, roomyGap) <= terminalWidth:
		return t.draw(w, tw.PaddingDefault)
	case t.width(columns, tightGap) <= terminalWidth:
		return t.draw(w, tw.Padding{Left: " ", Overwrite: true})
	}
	fitting := columns - 1
	for fitting > t.TextColumns+1 && t.width(fitting, roomyGap) > terminalWidth {
		fitting--
	}
	first, rest := t.splitAt(fitting)
	if err := first.draw(w, tw.PaddingDefault); err != nil {
		return err
	}
	if _, err := io.WriteString(w, "\n"); err != nil {
		return err
	}
	rest.Folds = len(rest.Header) > t.TextColumns+1
	return rest.Write(w)
}

// width is that of the first columns, with a gap for each.
func (t Table) width(columns, gap int) (width int) {
	for i, heading := range t.Header[:columns] {
		widest := utf8.RuneCountInString(heading)
		for _, row := range t.Rows {
			widest = max(widest, utf8.RuneCountInString(row[i]))
		}
		width += widest + gap
	}
	return width
}

// splitAt returns the table before a column, and from it on. Both have the columns of text.
func (t Table) splitAt(column int) (first, rest Table) {
	after := func(cells []string) []string { return slices.Concat(cells[:t.TextColumns], cells[column:]) }
	first = Table{Header: t.Header[:column], TextColumns: t.TextColumns}
	rest = Table{Header: after(t.Header), TextColumns: t.TextColumns}
	for _, row := range t.Rows {
		first.Add(row[:column]...)
		rest.Add(after(row)...)
	}
	return first, rest
}

func (t Table) draw(w io.Writer, padding tw.Padding) error {
	alignment := tw.CellAlignment{PerColumn: tw.MakeAlign(len(t.Header), tw.AlignRight)}
	for i := range t.TextColumns {
		alignment.PerColumn[i] = tw.AlignLeft
	}
	table := tablewriter.NewTable(w,
		tablewriter.WithRenderer(renderer.NewBlueprint(tw.Rendition{
			Borders: tw.BorderNone, Symbols: tw.NewSymbols(tw.StyleASCII),
			Settings: tw.Settings{Separators: tw.Separators{BetweenColumns: tw.Off}},
		})),
		tablewriter.WithHeaderAutoFormat(tw.Off), tablewriter.WithPadding(padding),
		tablewriter.WithHeaderAlignmentConfig(alignment), tablewriter.WithRowAlignmentConfig(alignment),
	)
	table.Header(t.Header)
	if err := table.Bulk(t.Rows); err != nil {
		return err
	}
	return table.Render()
}
