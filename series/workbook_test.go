package series_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"html"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/series"
)

// workbook has a sheet of notes, and the clean series on each of the other sheets,
// with its prices shown rounded.
func workbook(heading string, dateFormat int, from1904 bool, sheets ...string) string {
	book := excelize.NewFile()
	must := func(err error) { testenv.Must(0, err) }
	must(book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
	must(book.SetCellStr("Sheet1", "A1", "Notes"))
	serial := 44285.0
	if from1904 {
		serial -= 1462
	}
	for _, sheet := range sheets {
		testenv.Must(book.NewSheet(sheet))
		must(book.SetCellStr(sheet, "A1", "Daily prices"))
		must(book.SetSheetRow(sheet, "B3", &[]string{heading, "Close"}))
		for i, price := range []float64{1234.5, 1250.25, 999} {
			must(book.SetSheetRow(sheet, testenv.Must(excelize.CoordinatesToCellName(2, 4+i)), &[]float64{serial + float64(i), price}))
		}
		must(book.SetCellStyle(sheet, "B4", "B6", testenv.Must(book.NewStyle(&excelize.Style{NumFmt: dateFormat}))))
		must(book.SetCellStyle(sheet, "C4", "C6", testenv.Must(book.NewStyle(&excelize.Style{NumFmt: 3}))))
	}
	return testenv.Must(book.WriteToBuffer()).String()
}

// packWorkbook makes the least workbook that holds the given XML.
func packWorkbook(rows, sharedStrings, styles string) string {
	const (
		main      = ` xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
		relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	)
	link := func(kind, target string) string {
		return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="rId1" Type="` +
			relations + "/" + kind + `" Target="` + target + `"/></Relationships>`
	}
	var file bytes.Buffer
	w := zip.NewWriter(&file)
	for _, part := range [][2]string{
		{"_rels/.rels", link("officeDocument", "xl/workbook.xml")},
		{"xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/sheet1.xml")},
		{"xl/workbook.xml", `<workbook` + main + ` xmlns:r="` + relations + `"><sheets><sheet name="A" sheetId="1" r:id="rId1"/></sheets></workbook>`},
		{"xl/worksheets/sheet1.xml", "<worksheet" + main + "><sheetData>" + rows + "</sheetData></worksheet>"},
		{"xl/sharedStrings.xml", "<sst" + main + ">" + sharedStrings + "</sst>"},
		{"xl/styles.xml", "<styleSheet" + main + ">" + styles + "</styleSheet>"},
	} {
		testenv.Must(testenv.Must(w.CreateHeader(&zip.FileHeader{Name: part[0]})).Write([]byte(part[1])))
	}
	testenv.Must(0, w.Close())
	return file.String()
}

// sheetOf writes comma-separated text as the XML of rows and of shared strings.
func sheetOf(text string) (rows, sharedStrings string) {
	var shared int
	for line := range strings.Lines(text) {
		rows += "<row>"
		for cell := range strings.SplitSeq(line, ",") {
			cell = strings.TrimSpace(cell)
			if _, err := strconv.ParseFloat(cell, 64); err == nil || cell == "" {
				rows += "<c><v>" + cell + "</v></c>"
				continue
			}
			rows += fmt.Sprintf(`<c t="s"><v>%d</v></c>`, shared)
			sharedStrings += "<si><t>" + html.EscapeString(cell) + "</t></si>"
			shared++
		}
		rows += "</row>"
	}
	return rows, sharedStrings
}

func asWorkbook(text string) string {
	rows, sharedStrings := sheetOf(text)
	return packWorkbook(rows, sharedStrings, "")
}

func TestASheetThatIsCutShortIsRefused(t *testing.T) {
	rows, sharedStrings := sheetOf(clean)
	wantClean(t, packWorkbook(rows, sharedStrings, ""), options{}, true)
	_, _, err := read(packWorkbook(rows[:len(rows)-30], sharedStrings, ""), options{})
	wantError(t, err, "cut short")
}

func TestWorkbooks(t *testing.T) {
	const general, shortDate, dayAndMonth, monthAndYear, dateAndTime = 0, 14, 16, 17, 22
	for _, from1904 := range []bool{false, true} {
		wantClean(t, workbook("Date", general, from1904, "ABC"), options{}, true)
		for _, format := range []int{shortDate, dayAndMonth, monthAndYear, dateAndTime} {
			wantClean(t, workbook("when", format, from1904, "ABC"), options{}, true)
		}
	}
	two := workbook("Date", shortDate, false, "ABC", "XYZ")
	for _, sheet := range []string{"xyz", "3"} {
		if r := wantClean(t, two, options{Sheet: sheet}, true); !strings.Contains(r.String(), `sheet "XYZ"`) {
			t.Error(r)
		}
	}
	for _, sheet := range []string{"", "other"} {
		_, _, err := read(two, options{Sheet: sheet})
		wantError(t, err, "ABC", "XYZ", "--sheet")
	}
	_, _, err := read(clean, options{Sheet: "ABC"})
	wantError(t, err, "leave out --sheet")
}

func BenchmarkReadWorkbook(b *testing.B) {
	for _, rows := range []int{1e3, 1e4, 1e5} {
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			book := excelize.NewFile()
			for i := range rows {
				testenv.Must(0, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &[]string{day(i).Format(time.DateOnly), fmt.Sprint(1000 + i)}))
			}
			file := testenv.Must(book.WriteToBuffer()).String()
			for b.Loop() {
				if _, _, err := read(file, options{}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/value")
		})
	}
}

func TestASheetThatCannotBeReadIsNotPassedOver(t *testing.T) {
	book := testenv.Must(excelize.OpenReader(strings.NewReader(workbook("Date", 14, false, "Prices"))))
	testenv.Must(0, book.AddChartSheet("Chart", &excelize.Chart{Type: excelize.Line, Series: []excelize.ChartSeries{{Values: "Prices!$C$4:$C$6"}}}))
	if _, _, err := read(testenv.Must(book.WriteToBuffer()).String(), options{}); err != nil {
		t.Fatalf("with a sheet that is a chart: %v", err)
	}
	testenv.Must(book.NewSheet("Wide"))
	testenv.Must(0, book.SetSheetRow("Wide", "A1", &[]int{1, 2, 3, 4, 5, 6}))
	series.LowerLimits(t, 1<<20, 1<<10, 100, 5, 1000)
	_, _, err := read(testenv.Must(book.WriteToBuffer()).String(), options{})
	wantError(t, err, `"Prices", "Wide"`, "--sheet")
}
