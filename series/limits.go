package series

import (
	"fmt"
	"io"
)

// The limits are far above any daily series. They stop an endless stream, and a
// small file that unpacks into a huge one.
const (
	maxBytes     = 256 << 20 // of a file, and of what it unpacks to
	maxLineBytes = 1 << 20
	maxRows      = 2_000_000
	maxColumns   = 16_384
	maxCells     = 20_000_000
)

// topRows is how many rows are looked at to tell what a table or a sheet holds.
const topRows = 200

const trimFile = "keep only the dates and the columns to be read"

var errTooLarge = fmt.Errorf("the data are over the limit of %d MiB: %s", maxBytes>>20, trimFile)

func readAll(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxBytes+1))
	if err != nil {
		return nil, fmt.Errorf("cannot read the data (%w): check that the file is complete", err)
	}
	if len(data) > maxBytes {
		return nil, errTooLarge
	}
	return data, nil
}

// A grid collects the rows of a file that are not blank, within the limits.
type grid struct {
	rows  []row
	cells int
}

func (g *grid) add(line int, cells []string) error {
	blank := true
	for i := range cells {
		cells[i] = tidy(cells[i])
		blank = blank && cells[i] == ""
	}
	g.cells += len(cells)
	switch {
	case len(cells) > maxColumns:
		return fmt.Errorf("line %d is over the limit of %d columns: put each date on a row of its own, and %s", line, maxColumns, trimFile)
	case g.cells > maxCells:
		return fmt.Errorf("the file is over the limit of %d cells: %s", maxCells, trimFile)
	case !blank:
		g.rows = append(g.rows, row{line, cells})
	}
	return nil
}
