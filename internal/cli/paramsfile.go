package cli

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"strconv"
	"strings"

	"github.com/jumpvol/jumpvol/model"
)

// readParamsFile reads a CSV headed by parameter names. It passes over comments,
// an unnamed index column and columns such as lp__, so that a chain file serves.
func readParamsFile(path string, m *model.Model, common map[string]float64) ([][]float64, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	reader := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(text, []byte("\ufeff"))))
	reader.Comment = '#'
	header, err := reader.Read()
	if errors.Is(err, io.EOF) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	var sets [][]float64
	for {
		row, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return sets, nil
		}
		if err != nil {
			return nil, err
		}
		values, err := parseParamsRow(m, header, row, common)
		if err != nil {
			line, _ := reader.FieldPos(0)
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
		sets = append(sets, values)
	}
}

func parseParamsRow(m *model.Model, header, row []string, common map[string]float64) ([]float64, error) {
	named := maps.Clone(common)
	for i, name := range header {
		name = strings.ToLower(strings.TrimSpace(name))
		if name == "" || strings.HasSuffix(name, "__") {
			continue
		}
		if _, err := m.Index(name); err != nil {
			return nil, err
		}
		if _, twice := named[name]; twice {
			return nil, fmt.Errorf("%s is given twice, in the header or by --params: keep one", name)
		}
		value, err := strconv.ParseFloat(strings.TrimSpace(row[i]), 64)
		if err != nil {
			return nil, fmt.Errorf("%s is %q: write a number with a decimal point", name, row[i])
		}
		named[name] = value
	}
	return m.Set(named)
}
