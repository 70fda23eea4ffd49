package report

import (
	"testing"

	"github.com/jumpvol/jumpvol/internal/encoding/daily"
)

func TestBayesFactorsAreDescribedOnAnyNumberOfDays(t *testing.T) {
	factors := [][]float64{{-1}, {-4}, {-3}, {-2}, {-2.5}}
	for days, want := range map[int]string{
		1: "-1.0 on 1.",
		2: "-1.0 on 1; -4.0 on 2; its largest step is -3.0 on 2.",
		5: "-1.0 on 1; -4.0 on 2; -3.0 on 3; -2.5 on 5; its largest step is -3.0 on 2.",
	} {
		path := daily.Table{Names: []string{"b"}, Rows: factors[:days]}.Columns()
		notes := Models{Runs: []Model{{Run: "a"}, {Run: "b"}}, Path: &path}.Notes()
		if len(notes) != 2 || notes[1] != "b against the best learn run: "+want {
			t.Errorf("on %d days the notes are %q, want %q", days, notes, want)
		}
	}
}
