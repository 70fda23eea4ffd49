package series

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"slices"
	"strings"
)

const saveAsCSV = "save the data as CSV or .xlsx"

// load turns a file of any known format into a table.
func load(r io.Reader, o Options, reading *Reading) (table, error) {
	rows, from1904, err := loadRows(r, o, &reading.Format, nil)
	if err != nil {
		return table{}, err
	}
	t, err := findTable(rows, reading)
	t.from1904 = from1904
	return t, err
}

// loadRows gives the rows that are not blank, and whether date serials count from 1904.
func loadRows(r io.Reader, o Options, format *Format, isHeader func([]string) bool) (rows []row, from1904 bool, err error) {
	data, err := readAll(r)
	if err != nil {
		return nil, false, err
	}
	if data, err = unpack(data, format); err != nil {
		return nil, false, err
	}
	if isZip(data) {
		return loadWorkbook(data, o, format)
	}
	if o.Sheet != "" {
		return nil, false, fmt.Errorf("the file is not an .xlsx workbook, so it has no sheet %q: leave out --sheet", o.Sheet)
	}
	if err := refuseForeign(data); err != nil {
		return nil, false, err
	}
	text, err := decode(data, o.Encoding, format)
	if err != nil {
		return nil, false, err
	}
	rows, err = splitText(text, o.Decimal, format, isHeader)
	return rows, false, err
}

func isZip(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// unpack removes one layer of gzip or zip. It leaves a workbook as it is.
func unpack(data []byte, format *Format) ([]byte, error) {
	var packed io.Reader
	var err error
	switch {
	case bytes.HasPrefix(data, []byte("\x1f\x8b")):
		format.Compression = "gzip"
		packed, err = gzip.NewReader(bytes.NewReader(data))
	case isZip(data):
		var files []*zip.File
		if files, err = zipFiles(data); err != nil || isWorkbook(files) {
			return data, err
		}
		if len(files) != 1 {
			return nil, fmt.Errorf("the file is a zip archive of %s, or a workbook other than .xlsx: unpack it and name one file, or %s", count(len(files), "file"), saveAsCSV)
		}
		format.Compression = "zip"
		packed, err = files[0].Open()
	default:
		return data, nil
	}
	if err != nil {
		return nil, fmt.Errorf("cannot unpack the %s file (%w): unpack it yourself, or download it again", format.Compression, err)
	}
	return readAll(packed)
}

// zipFiles lists an archive, without its folders and what macOS adds to it.
func zipFiles(data []byte) ([]*zip.File, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("the workbook or zip archive is damaged (%w): save or download it again", err)
	}
	var size uint64
	for _, f := range archive.File {
		size += min(f.UncompressedSize64, uint64(limit.bytes)+1)
		if size > uint64(limit.bytes) {
			return nil, fmt.Errorf("once unpacked, %w", tooLarge())
		}
	}
	return slices.DeleteFunc(archive.File, func(f *zip.File) bool {
		return f.FileInfo().IsDir() || strings.HasPrefix(f.Name, "__MACOSX/")
	}), nil
}

func isWorkbook(files []*zip.File) bool {
	return slices.ContainsFunc(files, func(f *zip.File) bool { return strings.EqualFold(f.Name, "xl/workbook.xml") })
}

// refuseForeign names the binary formats that are not read.
func refuseForeign(data []byte) error {
	for _, f := range []struct{ magic, name string }{
		{"\xd0\xcf\x11\xe0", "an old .xls workbook, or one with a password"},
		{"PAR1\x15", "in Parquet"},
		{"ARROW1\x00", "in Arrow (Feather)"},
		{"\x89HDF", "in HDF5"},
		{"%PDF-", "a PDF"},
		{"SQLite format", "an SQLite database"},
		{"X\n\x00\x00", "an R object"},
		{"RDX3\n", "an R workspace"},
		{"BZh91AY", "compressed with bzip2"},
		{"\xfd7zXZ", "compressed with xz"},
		{"\x28\xb5\x2f\xfd", "compressed with zstd"},
		{"7z\xbc\xaf", "a 7-Zip archive"},
	} {
		if bytes.HasPrefix(data, []byte(f.magic)) {
			return fmt.Errorf("the file is %s, which is not read: %s", f.name, saveAsCSV)
		}
	}
	return nil
}
