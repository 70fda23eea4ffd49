package cli_test

import (
	"encoding/csv"
	"encoding/json"
	"strconv"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"
)

// cells FILE ROW COLUMN=PATH… checks that a row of a CSV file, counted from 1 below the
// header, has exactly the figures that those paths have in the JSON on standard output.
func cells(ts *testscript.TestScript, _ bool, arguments []string) {
	records, err := csv.NewReader(strings.NewReader(ts.ReadFile(arguments[0]))).ReadAll()
	ts.Check(err)
	row, err := strconv.Atoi(arguments[1])
	ts.Check(err)
	byColumn := map[string]string{}
	for i, name := range records[0] {
		byColumn[name] = records[row][i]
	}
	for _, pair := range arguments[2:] {
		column, path, _ := strings.Cut(pair, "=")
		if !json.Valid([]byte(byColumn[column])) {
			ts.Fatalf("column %s has %q, want a number", column, byColumn[column])
		}
		near(ts, false, []string{path, byColumn[column], "0"})
	}
}
