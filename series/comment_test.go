package series_test

import (
	"strings"
	"testing"
)

func TestNoRowOfDataIsSilentlyTakenForAComment(t *testing.T) {
	const restored, skipped = "is read as data", "is skipped as a comment"
	for _, c := range []struct {
		text    string
		returns int
		warning string
	}{
		{"x,Close\n1.5,100\n#N/A,101\n1.7,102\n1.2,103\n", 3, ""},
		{"x,Close\n1.5,100\n#N/A Invalid Security,101\n1.7,102\n1.2,103\n", 3, ""},
		{"x,Close\n#Error,100\n1.5,101\n1.7,102\n#GETTING_DATA,103\n", 3, ""},
		{"note,Close\na,100\n# halted,101\nb,102\nc,103\n", 3, restored},
		{"note,Close\n#first,100\na,101\nb,102\n//last,103\n", 3, restored},
		{"note,Date,Close\n,2021-01-04,100\n# halted,2021-01-05,101\n,2021-01-06,102\n", 2, restored},
		{"x,Close\n1.5,100\n#unknown,101\n1.7,102\n1.2,103\n", 2, skipped},
		{"Date,Close\n2021-01-04,100\n# no date,101\n2021-01-06,102\n", 1, skipped},
		// These are comments beyond question.
		{"Date,Close\n2021-01-04,100\n#2021-01-05,101\n2021-01-06,102\n# Source: a vendor, 2021\n", 1, ""},
		{"note,Date,Close\nABC,2021-01-04,100\n#ABC,2021-01-05,101\nABC,2021-01-06,102\n", 1, ""},
		{"#seed,42\nnote,Close\na,100\n# halted, then reopened\nb,102\nc,103\n", 2, ""},
	} {
		s, reading, err := read(c.text, options{})
		if err != nil || len(s.Returns) != c.returns {
			t.Errorf("%q: %d returns and the error %v, want %d", c.text, len(s.Returns), err, c.returns)
		}
		warnings := strings.Join(reading.Warnings, "\n")
		if !strings.Contains(warnings, c.warning) || c.warning == "" && strings.Contains(warnings, "comment") {
			t.Errorf("%q: the warnings are %q, want %q", c.text, warnings, c.warning)
		}
	}
	_, _, err := read("Close\n100\n#N/A Invalid Security\n102\n103\n", options{})
	wantError(t, err, "line 3", "--missing")
}
