package page

import (
	"slices"
	"testing"
)

func TestAFaultIsNamedOnceAndLosesNoFigure(t *testing.T) {
	for _, c := range []struct {
		group []runWarning
		want  []string
	}{
		{
			[]runWarning{split("a", "too few: 3. Add more"), split("b", "too few: 3. Add more")},
			[]string{"a, b: too few: 3. Add more"},
		},
		{
			[]runWarning{split("a", "too few: 3. Add more"), split("b", "too few: 4.5. Add more. Or stop")},
			[]string{"a, b: too few.\nFor a: 3.\nFor b: 4.5. Or stop.\nFor each: Add more"},
		},
		{
			[]runWarning{split("a", "too few: 3"), split("a", "too few: 4")},
			[]string{"a: too few: 3", "a: too few: 4"},
		},
	} {
		if got := condense(c.group); !slices.Equal(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
