// Package report turns results into what people read: tables and warnings.
package report

import (
	"io"
	"math"
	"strconv"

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
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// Write draws the table for a terminal.
func (t Table) Write(w io.Writer) error {
	alignment := tw.CellAlignment{PerColumn: tw.MakeAlign(len(t.Header), tw.AlignRight)}
	for i := range t.TextColumns {
		alignment.PerColumn[i] = tw.AlignLeft
	}
	table := tablewriter.NewTable(w,
		tablewriter.WithRenderer(renderer.NewBlueprint(tw.Rendition{
			Borders: tw.BorderNone, Symbols: tw.NewSymbols(tw.StyleASCII),
			Settings: tw.Settings{Separators: tw.Separators{BetweenColumns: tw.Off}},
		})),
		tablewriter.WithHeaderAutoFormat(tw.Off),
		tablewriter.WithHeaderAlignmentConfig(alignment), tablewriter.WithRowAlignmentConfig(alignment),
	)
	table.Header(t.Header)
	if err := table.Bulk(t.Rows); err != nil {
		return err
	}
	return table.Render()
}

// Fixed writes a number with the given decimals, or a dash if there is none.
func Fixed(x float64, decimals int) string {
	if math.IsNaN(x) {
		return "-"
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

// Beside writes a number to the decimal place of the third digit of its uncertainty.
func Beside(x, uncertainty float64) string {
	if !(uncertainty > 1e-9 && uncertainty < 1e9) {
		if math.IsNaN(x) {
			return "-"
		}
		return strconv.FormatFloat(x, 'g', 6, 64)
	}
	return Fixed(x, max(2-int(math.Floor(math.Log10(uncertainty))), 0))
}
