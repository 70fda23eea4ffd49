package cli

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/series"
)

// readParamsFile reads a table headed by parameter names. It passes over comments,
// an unnamed index column and columns such as lp__, so that a chain file serves.
func readParamsFile(path string, m *model.Model, common map[string]float64) ([][]float64, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // Nothing was written.
	// NumPy starts a header with #.
	nameOf := func(heading string) string { return strings.ToLower(strings.TrimLeft(heading, "# ")) }
	records, err := series.ReadRecords(file, series.Options{}, func(cells []string) bool {
		return slices.ContainsFunc(cells, func(cell string) bool {
			_, err := m.Index(nameOf(cell))
			return err == nil
		})
	})
	if errors.Is(err, series.ErrNoHeader) {
		return nil, fmt.Errorf("%w: head them by the parameters of %s, which are %s", err, m.Name(), strings.Join(m.ParameterNames(), ", "))
	}
	if err != nil {
		return nil, err
	}
	// The results go by the rows' order, so none may be left out.
	if others := slices.Concat(records.Skipped, records.Totals, records.Remarks); len(others) > 0 {
		return nil, fmt.Errorf("line %d is not a row of numbers: mend it, or remove it", slices.Min(others))
	}
	lines := records.Lines()
	named := make([]map[string]float64, len(lines))
	for i := range named {
		named[i] = maps.Clone(common)
	}
	for column, heading := range records.Header {
		if name := nameOf(heading); name != "" && !strings.HasSuffix(name, "__") {
			if err := readParameter(records, column, name, m, named); err != nil {
				return nil, err
			}
		}
	}
	sets := make([][]float64, len(lines))
	for i, line := range lines {
		if sets[i], err = m.Set(named[i]); err != nil {
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
	}
	return sets, records.CheckFirstColumn()
}

// readParameter adds a column's value to each row's.
func readParameter(records *series.Records, column int, name string, m *model.Model, rows []map[string]float64) error {
	if _, err := m.Index(name); err != nil {
		return err
	}
	if _, twice := rows[0][name]; twice {
		return fmt.Errorf("%s is given twice, in the header or by --params: keep one", name)
	}
	values, err := records.Numbers(column)
	if err != nil {
		return err
	}
	for i, value := range values {
		if math.IsNaN(value) {
			return fmt.Errorf("line %d has no value of %s: fill it in, or remove the row", records.Lines()[i], name)
		}
		rows[i][name] = value
	}
	return nil
}
