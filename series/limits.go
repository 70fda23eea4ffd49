package series

import (
	"fmt"
	"io"
)

// limits are far above any daily series. They stop an endless stream, and a small
// file that unpacks into a huge one.
type limits struct {
	bytes     int // of a file, of what it unpacks to, and of the text in its cells
	lineBytes int
	rows      int
	columns   int
	cells     int
}

// limit is changed only by tests.
var limit = limits{bytes: 256 << 20, lineBytes: 1 << 20, rows: 2_000_000, columns: 16_384, cells: 20_000_000}

// topRows is how many rows are looked at to tell what a table or a sheet holds.
const topRows = 200

const trimFile = "keep only the dates and the columns to be read"

func tooLarge() error {
	return fmt.Errorf("the data are over the limit of %d MiB: %s", limit.bytes>>20, trimFile)
}

func tooManyCells() error {
	return fmt.Errorf("the file is over the limit of %d cells: %s", limit.cells, trimFile)
}

func tooManyRows() error {
	return fmt.Errorf("the file is over the limit of %d lines: keep one row for each date", limit.rows)
}

func readAll(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, int64(limit.bytes)+1))
	if err != nil {
		return nil, fmt.Errorf("cannot read the data (%w): check that the file is complete", err)
	}
	if len(data) > limit.bytes {
		return nil, tooLarge()
	}
	return data, nil
}

// A grid collects the rows of a file that are not blank, within the limits.
type grid struct {
	rows  []row
	cells int
	bytes int
}

func (g *grid) add(line int, cells []string) error {
	blank := true
	for i := range cells {
		g.bytes += len(cells[i])
		cells[i] = tidy(cells[i])
		blank = blank && cells[i] == ""
	}
	g.cells += len(cells)
	switch {
	case len(cells) > limit.columns:
		return fmt.Errorf("line %d is over the limit of %d columns: put each date on a row of its own, and %s", line, limit.columns, trimFile)
	case g.cells > limit.cells:
		return tooManyCells()
	case g.bytes > limit.bytes:
		return tooLarge()
	case !blank:
		g.rows = append(g.rows, row{line, cells})
	}
	return nil
}
