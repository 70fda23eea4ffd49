package report

import (
	"math"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/internal/encoding/daily"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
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

func TestEvidenceIsStrongOnlyIfTheLateEvidenceAgrees(t *testing.T) {
	for _, c := range []struct {
		lateFactors []float64
		says        string
	}{
		{[]float64{-5, -9}, "strong evidence"},
		{[]float64{-2, -9}, "its lead over b is 2.0"},
		{[]float64{-5, 1}, "its lead over c is -1.0"},
		{[]float64{math.NaN(), -9}, "no late evidence"},
	} {
		m := Models{Runs: []Model{
			{Run: "a"},
			{Run: "b", LogBayesFactor: -6, LateLogBayesFactor: jsonfloat.Value(c.lateFactors[0])},
			{Run: "c", LogBayesFactor: -8, LateLogBayesFactor: jsonfloat.Value(c.lateFactors[1])},
		}}
		if got := m.Finding(); !strings.Contains(got, c.says) || strings.Contains(got, "strong") != (c.says == "strong evidence") {
			t.Errorf("got %q, want %q", got, c.says)
		}
	}
}
