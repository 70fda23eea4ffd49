package series_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/series"
)

func TestColumnsListsWhatReadAccepts(t *testing.T) {
	for text, want := range map[string][]string{
		"Date,Open,Close,Volume\nD1,5,6,7\nD2,6,7,8\n": {""},
		"5\n6\n": {""},
		",Date,A,Note,B\n0,D1,,x,5\n1,D2,7,y,6\n2,D3,8,z,\n":                {"A", "B"},
		"A,B\n,5\n7,6\n9,8\n8,\n":                                           {"A", "B"},
		"Date,A,B\n2021-03-29,5,6\nD1,6,7\nD2,7\nD3,6\n":                    {"A", "B"},
		"D1,5,7\nD2,6,9\n":                                                  {"2", "3"},
		"Date,a,A,,2\nD1,5,7,4,3\nD2,6,9,5,4\n":                             {"#2", "3", "4", "2"},
		"Price,Close,Close,Low,Low\nTicker,A,B,A,B\nD1,3,5,2,2\nD2,4,6,2,2": {"Close A", "Close B"},
	} {
		text = fill(text)
		got, err := series.Columns("-", strings.NewReader(text), options{})
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %q, %v; want %q", text, got, err, want)
		}
		for _, name := range got {
			if _, _, err := read(text, options{Column: name}); err != nil {
				t.Errorf("%q, column %q: %v", text, name, err)
			}
		}
	}
}

func TestABrokenColumnSpoilsNoOther(t *testing.T) {
	text := fill("Date,A,B\nD1,oops,P1\nD2,6,P2\nD3,7x,P3\n")
	if got, err := series.Columns("-", strings.NewReader(text), options{}); err != nil || !slices.Equal(got, []string{"A", "B"}) {
		t.Errorf("got %q, %v", got, err)
	}
	wantClean(t, text, options{Column: "B"}, true)
	_, _, err := read(text, options{Column: "A"})
	wantError(t, err, "line 2", "oops")
}
