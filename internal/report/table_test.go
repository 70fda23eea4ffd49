package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
)

func TestAFoldingTableFitsAndLosesNoCell(t *testing.T) {
	for digits := 1; digits <= 20; digits++ {
		table := Table{Header: strings.Fields("parameter a b c d e f g h i"), TextColumns: 1, Folds: true}
		number := strings.Repeat("7", digits)
		table.Add(append([]string{"kappa"}, slices.Repeat([]string{number}, 9)...)...)
		var text strings.Builder
		testenv.Must(0, table.Write(&text))
		for line := range strings.SplitSeq(text.String(), "\n") {
			if len(line) > terminalWidth {
				t.Errorf("with %d digits a line has %d columns:\n%s", digits, len(line), &text)
			}
		}
		if strings.Count(text.String(), number) != 9 {
			t.Errorf("with %d digits, cells are lost:\n%s", digits, &text)
		}
	}
}
