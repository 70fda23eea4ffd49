package series

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// loadWorkbook reads the sheet that o names, or else the only one with a series.
func loadWorkbook(data []byte, o Options, format *Format) (rows []row, from1904 bool, err error) {
	// The library trusts some of the indices in a file.
	defer func() {
		if cause := recover(); cause != nil {
			err = damagedWorkbook(fmt.Errorf("%v", cause))
		}
	}()
	files, err := zipFiles(data)
	if err != nil {
		return nil, false, err
	}
	if err := checkExpansion(files); err != nil {
		return nil, false, err
	}
	// With equal limits, nothing is unpacked to temporary files.
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: int64(limit.bytes), UnzipXMLSizeLimit: int64(limit.bytes)})
	if err != nil {
		return nil, false, damagedWorkbook(err)
	}
	defer book.Close() //nolint:errcheck // Nothing was written.
	properties, err := book.GetWorkbookProps()
	if err != nil {
		return nil, false, damagedWorkbook(err)
	}
	from1904 = properties.Date1904 != nil && *properties.Date1904
	sheet, err := chooseSheet(book, o.Sheet)
	if err != nil {
		return nil, false, err
	}
	format.Sheet = tidy(sheet)
	rows, err = sheetRows(book, sheet, from1904)
	return rows, from1904, err
}

func damagedWorkbook(cause error) error {
	return fmt.Errorf("the workbook is damaged (%.100s): open it in a spreadsheet, and %s", tidy(cause.Error()), saveAsCSV)
}

func chooseSheet(book *excelize.File, request string) (string, error) {
	sheets := book.GetSheetList()
	if request != "" {
		if i := slices.IndexFunc(sheets, func(s string) bool { return strings.EqualFold(tidy(s), tidy(request)) }); i >= 0 {
			return sheets[i], nil
		}
		if n, err := strconv.Atoi(request); err == nil && 1 <= n && n <= len(sheets) {
			return sheets[n-1], nil
		}
		return "", fmt.Errorf("there is no sheet %q: give --sheet one of %s", request, listNames(sheets))
	}
	if len(sheets) == 1 {
		return sheets[0], nil
	}
	// A sheet of notes may have a number or two, but not a run of them.
	var filled []string
	for _, sheet := range sheets {
		rows, err := readRows(book, sheet, topRows, true)
		rows = slices.DeleteFunc(rows, func(r row) bool { return !slices.ContainsFunc(r.cells, isNumber) })
		// A sheet that cannot be read may be the one with the series.
		if err != nil || len(rows) >= 3 {
			filled = append(filled, sheet)
		}
	}
	switch {
	case len(sheets) == 0:
		return "", damagedWorkbook(errors.New("it has no sheets"))
	case len(filled) == 1:
		return filled[0], nil
	case len(filled) > 1:
		sheets = filled
	}
	return "", fmt.Errorf("several sheets could hold the series (%s): choose one with --sheet", listNames(sheets))
}

// sheetRows gives numbers as they are stored and not as they are shown, except
// that the serials in a column shown as dates become dates.
func sheetRows(book *excelize.File, sheet string, from1904 bool) ([]row, error) {
	rows, err := readRows(book, sheet, math.MaxInt, true)
	if err != nil {
		return nil, err
	}
	shown, err := readRows(book, sheet, topRows, false)
	if err != nil {
		return nil, err
	}
	var width int
	for _, r := range rows {
		width = max(width, len(r.cells))
	}
	if width*len(rows) > limit.cells {
		return nil, tooManyCells()
	}
	// Dates must outnumber numbers, as a title may have a date above the prices.
	votes := make([]int, width)
	for _, r := range shown {
		for i, cell := range r.cells[:min(width, len(r.cells))] {
			if isNumber(cell) && !isDate(cell) {
				votes[i]--
			} else if isDate(cell) || isDate(cell+"-2000") { // It may be shown without its year.
				votes[i]++
			}
		}
	}
	for k, r := range rows {
		for i, cell := range r.cells {
			if date, ok := serialDate(cell, from1904); ok && votes[i] > 0 {
				r.cells[i] = date.Format(time.DateOnly)
			}
		}
		rows[k].cells = pad(r.cells, width)
	}
	return rows, nil
}

func readRows(book *excelize.File, sheet string, most int, raw bool) ([]row, error) {
	rows, err := book.Rows(sheet)
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	defer rows.Close() //nolint:errcheck // Nothing was written.
	var g grid
	for line := 1; len(g.rows) < most && rows.Next(); line++ {
		if line > limit.rows {
			return nil, tooManyRows()
		}
		cells, err := rows.Columns(excelize.Options{RawCellValue: raw})
		if err != nil {
			return nil, damagedWorkbook(err)
		}
		if err := g.add(line, cells); err != nil {
			return nil, err
		}
	}
	if err := rows.Error(); err != nil {
		return nil, damagedWorkbook(err)
	}
	return g.rows, nil
}
