package series_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/series"
)

func TestLimits(t *testing.T) {
	var claim bytes.Buffer
	w := zip.NewWriter(&claim)
	testenv.Must(w.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: 1 << 30}))
	testenv.Must(0, w.Close())
	for limit, text := range map[string]string{
		"2000000 lines": strings.Repeat("1\n", 2_000_001),
		"1 MiB":         strings.Repeat("1", 1<<20+1),
		"16384 columns": strings.Repeat("1;", 20_000),
		"256 MiB":       claim.String(),
	} {
		_, _, err := read(text, options{})
		wantError(t, err, "limit of "+limit)
	}
}

func TestTheLimitsAreThoseOfTheManual(t *testing.T) {
	if got := series.Limits(); !slices.Equal(got, []int{256 << 20, 1 << 20, 2_000_000, 16_384, 20_000_000}) {
		t.Error(got)
	}
	wantSaid(t, string(testenv.Must(os.ReadFile("../docs/data.md"))), "| 256 MiB | 2,000,000 | 1 MiB | 16,384 | 20,000,000 |")
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestEachLimitHoldsForTextAndWorkbooks(t *testing.T) {
	const mebibyte = 1 << 20
	series.LowerLimits(t, 2*mebibyte, mebibyte, 100, 10, 500)
	prices := func(rows, columns int) string {
		return "Close" + strings.Repeat(",x", columns-1) + "\n" + strings.Repeat("5"+strings.Repeat(",5", columns-1)+"\n", rows-1)
	}
	for _, form := range []func(string) string{strings.Clone, gzipped, asWorkbook} {
		for _, c := range []struct{ within, beyond, limit string }{
			{prices(100, 1), prices(101, 1), "100 lines"},
			{prices(3, 10), prices(3, 11), "10 columns"},
			{prices(50, 10), prices(51, 10), "500 cells"},
		} {
			if _, _, err := read(form(c.within), options{}); err != nil {
				t.Errorf("at the limit of %s: %v", c.limit, err)
			}
			_, _, err := read(form(c.beyond), options{})
			wantError(t, err, "limit of "+c.limit)
		}
	}
	large := strings.Repeat(" ", 2*mebibyte+1)
	for _, file := range []string{large, gzipped(large), zipped(large), packWorkbook(large, "", "")} {
		_, _, err := read(file, options{})
		wantError(t, err, "limit of 2 MiB")
	}
	_, _, err := series.Read(endless{}, options{})
	wantError(t, err, "limit of 2 MiB")
}

func TestAWorkbookIsRefusedBeforeItsTextExpands(t *testing.T) {
	long := strings.Repeat("x", 30_000)
	const sharedCell = `<c t="s"><v>0</v></c>`
	longFormat := `<numFmts><numFmt numFmtId="164" formatCode="&quot;` + long + `&quot;0"/></numFmts><cellXfs><xf/><xf numFmtId="164"/></cellXfs>`
	for name, file := range map[string]string{
		"down the rows": packWorkbook(strings.Repeat("<row>"+sharedCell+"</row>", 10_000), "<si><t>"+long+"</t></si>", ""),
		"along one row": packWorkbook("<row>"+strings.Repeat(sharedCell, 10_000)+"</row>", "<si><r><t>"+long+"</t></r></si>", ""),
		"by a format":   packWorkbook("<row>"+strings.Repeat(`<c s="1"><v>5</v></c>`, 10_000)+"</row>", "", longFormat),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, _, err := read(file, options{})
		runtime.ReadMemStats(&after)
		wantError(t, err, "limit of 256 MiB")
		if used := after.TotalAlloc - before.TotalAlloc; used > 50<<20 {
			t.Errorf("%s: %d bytes were allocated", name, used)
		}
	}
}

// BenchmarkRead shows that the time for a cell does not grow with the file.
func BenchmarkRead(b *testing.B) {
	for _, size := range [][2]int{{1e3, 1}, {1e4, 1}, {1e5, 1}, {1e6, 1}, {100, 100}, {100, 1000}, {100, 10_000}} {
		rows, columns := size[0], size[1]
		b.Run(fmt.Sprintf("%dx%d", rows, columns), func(b *testing.B) {
			var text strings.Builder
			text.WriteString("Datum" + strings.Repeat(";Kurs", columns) + "\n")
			for i := range rows {
				price := strings.Replace(fmt.Sprintf(";%.2f", 100+math.Sin(float64(i)/9)), ".", ",", 1)
				text.WriteString(day(i).Format("02.01.2006") + strings.Repeat(price, columns) + "\n")
			}
			for b.Loop() {
				if _, _, err := read(text.String(), options{Column: "2"}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows*columns), "ns/value")
		})
	}
}
