package report

import (
	"encoding/csv"
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestASheetKeepsTextAsTextAndNumbersExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`[ \t]?[-=+@a1",é]{0,4}`).Draw(t, "text")
		number := rapid.Float64Range(-1e300, 1e300).Draw(t, "number")
		sheet := Sheet{Header: []string{"text", "number", "nan", "infinite"}}
		sheet.Add(textCells(text), numberCells(number, math.NaN(), math.Inf(-1)))
		var written strings.Builder
		if err := sheet.WriteCSV(&written); err != nil {
			t.Fatal(err)
		}
		records, err := csv.NewReader(strings.NewReader(written.String())).ReadAll()
		if err != nil || len(records) != 2 {
			t.Fatalf("read %q, %v", records, err)
		}
		row := records[1]
		if strings.TrimPrefix(row[0], "'") != text || strings.IndexAny(strings.TrimSpace(row[0]), "=+-@") == 0 {
			t.Errorf("%q became %q", text, row[0])
		}
		if read, err := strconv.ParseFloat(row[1], 64); err != nil || read != number || row[2] != "" || row[3] != "" {
			t.Errorf("%v, NaN and -Inf became %q", number, row[1:])
		}
	})
}

func TestAMisshapenSheetIsNotWritten(t *testing.T) {
	for name, sheet := range map[string]Sheet{
		"repeated name": {Header: []string{"a", "a"}},
		"short row":     {Header: []string{"a", "b"}, Rows: [][]Cell{textCells("x")}},
	} {
		var written strings.Builder
		if err := sheet.WriteCSV(&written); err == nil || written.Len() > 0 {
			t.Errorf("%s: wrote %q with the error %v", name, written.String(), err)
		}
	}
}

func TestLevelNames(t *testing.T) {
	for level, want := range map[float64]string{0.9: "90", 0.99: "99", 0.975: "97_5", 0.57: "57", 0.05: "5", 0.9999001: "99_99001"} {
		if got := levelName(level); got != want {
			t.Errorf("%v is named %q, want %q", level, got, want)
		}
	}
}
