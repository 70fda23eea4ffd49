// Package comparisons holds examples for the search for comparisons that let a
// NaN pass. It must find the lines that are marked, and no others.
package comparisons

import (
	"math"
	"testing"
)

func examples(t *testing.T, got, want, worst float64, count int, err error) {
	if math.Abs(got-want) > 0.1 { // passes NaN
		t.Error()
	}
	if err != nil || (count > 0 && got <= want) { // passes NaN
		t.Fatalf("")
	}
	if !(count > 0 && !(got > want)) { // passes NaN
		t.FailNow()
	}
	if !(got > want) { // passes NaN
		t.Log()
	} else {
		t.Error()
	}
	switch {
	case got < 0: // passes NaN
		t.Error()
	}
	if math.Abs(got) > worst { // passes NaN
		worst = math.Abs(got)
	}

	if !(math.Abs(got-want) <= 0.1) || count > 3 {
		t.Error()
	}
	if got < want {
		t.Log(err.Error())
	} else {
		t.Error()
	}
}
