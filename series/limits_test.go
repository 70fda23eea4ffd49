package series_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math"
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

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestAnEndlessStreamAndTooManyCellsAreRefused(t *testing.T) {
	_, _, err := series.Read(endless{}, options{})
	wantError(t, err, "limit of 256 MiB")
	_, _, err = read(strings.Repeat("1"+strings.Repeat(";", 16_000)+"\n", 1300), options{})
	wantError(t, err, "limit of 20000000 cells")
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
