package series_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/series"
)

func FuzzRead(f *testing.F) {
	for _, text := range exports {
		f.Add(fill(text), uint16(0))
	}
	for _, text := range endings {
		f.Add(fill(text), uint16(0))
	}
	f.Add("Date,\x1b[2JClose\u202e\n2021-01-04,5\n2021-01-05,\a6\n", uint16(1))
	f.Add(workbook("Date", 14, false, "ABC"), uint16(0))
	f.Add("a b\n1 2\n\n# c\n,0\n", uint16(128))
	f.Add("1,5\n-2,5\n", uint16(30))
	f.Add(fill("date,id,close\nD1,A,5\nD1,B,0\nD2,A,-999\nD2,B,7\nD3,A,6\n"), uint16(0xf00))
	f.Add(dated("date,close", walk(100, 1)[:12]), uint16(0x100))
	f.Fuzz(wantErrorOrSoundSeries)
}

// FuzzWorkbook changes the XML inside a workbook. A change to the archive itself
// seldom gets past its checksums.
func FuzzWorkbook(f *testing.F) {
	const styles = `<numFmts><numFmt numFmtId="164" formatCode="d/m/yy;@"/></numFmts><cellXfs><xf/><xf numFmtId="164"/><xf numFmtId="14"/></cellXfs>`
	for _, text := range []string{clean, exports["serials"], exports["yfinance"], exports["date in parts"], endings["yearly table"]} {
		rows, sharedStrings := sheetOf(fill(text))
		f.Add(strings.ReplaceAll(rows, "<row><c>", `<row><c s="1">`), sharedStrings, styles, uint16(0))
	}
	f.Add(`<row r="2"><c r="B2" t="inlineStr"><is><t>Close</t></is></c></row><row r="4"><c r="A4" t="d" s="2"><v>2021-01-04</v></c><c r="B4"><f>1</f><v>5</v></c></row>`,
		"<si><r><t>_x000D_</t></r></si>", styles, uint16(2))
	f.Fuzz(func(t *testing.T, rows, sharedStrings, styles string, flags uint16) {
		wantErrorOrSoundSeries(t, packWorkbook(rows, sharedStrings, styles), flags)
	})
}

func wantErrorOrSoundSeries(t *testing.T, file string, flags uint16) {
	ifSet := func(bit int, value string) string { return []string{"", value}[flags>>bit&1] }
	s, reading, err := read(file, options{
		Values: series.Values(flags % 4), DateOrder: series.DateOrder(flags / 4 % 4), Decimal: series.DecimalMark(flags / 16 % 4 % 3),
		Percent: flags>>6&1 == 1, Column: ifSet(7, "2"), From: ifSet(8, "2001-01-05"), To: ifSet(9, "2021-03-31"), Missing: ifSet(10, "0,x"), Where: ifSet(11, "2=A"),
	})
	said := reading.String() + strings.Join(reading.Warnings, "")
	if err != nil {
		said = err.Error()
	}
	// The workbook reader turns a panic into an error, which would hide one of ours.
	if strings.ContainsFunc(said, unicode.IsControl) || !utf8.ValidString(said) || strings.Contains(said, "damaged (runtime error") {
		t.Errorf("%q is not fit to print", said)
	}
	infinite := slices.ContainsFunc(s.Returns, func(r float64) bool { return math.IsNaN(r) || math.IsInf(r, 0) })
	if err == nil && (len(s.Returns) == 0 || infinite || s.Dates != nil && len(s.Dates) != len(s.Returns) || !slices.IsSortedFunc(s.Dates, time.Time.Compare)) {
		t.Errorf("got %v", s)
	}
}

// Bytes changed at random seldom make a new layout; cells drawn at random do.
func TestRandomLayoutsDoNotPanic(t *testing.T) {
	cell := rapid.SampledFrom([]string{
		"", "Date", "Close", "Year", "Month", "Ticker", "Total", "a b", "#", "# x", "---", "0", "1", "2", "1,5", "1.234", "44285", "2021-01-04", "5/1/21", "Jan 6", "2021", "16:00", "NA", `"`,
	})
	testenv.Property(t, 2000, func(t *rapid.T) {
		separator := rapid.SampledFrom([]string{",", ";", " ", "\t"}).Draw(t, "separator")
		var text string
		for _, cells := range rapid.SliceOfN(rapid.SliceOfN(cell, 1, 4), 1, 6).Draw(t, "rows") {
			text += strings.Join(cells, separator) + "\n"
		}
		names, err := series.Columns("-", strings.NewReader(text), options{})
		if (err == nil) != (len(names) > 0) {
			t.Fatalf("%q: got %q, %v", text, names, err)
		}
		for _, name := range names {
			if s, _, err := read(text, options{Column: name}); err == nil && len(s.Returns) == 0 || err != nil && strings.Contains(err.Error(), "there is no column") {
				t.Fatalf("%q, column %q: got %v, %v", text, name, s, err)
			}
		}
	})
}
