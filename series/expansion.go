package series

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
)

// An expansion adds up the text that a workbook's cells refer to. A string or a
// number format is stored once, and copied into every cell that uses it.
type expansion struct {
	stringBytes []int // of each shared string
	copies      int   // the most times that a format shows a cell's text
	formatBytes int   // of the longest format
	total       int
}

// checkExpansion refuses a workbook whose text would pass the limit. It runs before
// the library, which expands a whole row at once, and which takes a sheet that
// is cut short for a complete one.
func checkExpansion(files []*zip.File) error {
	e := expansion{copies: 1}
	for _, scan := range []func(*zip.File) error{e.scanDefinitions, e.scanCells} {
		for _, f := range files {
			if err := scan(f); err != nil {
				return err
			}
		}
	}
	return nil
}

func (e *expansion) scanDefinitions(f *zip.File) error {
	name := path.Base(strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/")))
	if name != "sharedstrings.xml" && name != "styles.xml" {
		return nil
	}
	if name == "sharedstrings.xml" && e.stringBytes != nil {
		return damagedWorkbook(errors.New("it has two tables of strings"))
	}
	inString := false
	return scanXML(f, func(token xml.Token) error {
		switch token := token.(type) {
		case xml.StartElement:
			if token.Name.Local == "si" {
				inString = true
				e.stringBytes = append(e.stringBytes, 0)
			}
			format := attribute(token, "formatCode")
			e.copies = max(e.copies, strings.Count(format, "@"))
			e.formatBytes = max(e.formatBytes, len(format))
		case xml.CharData:
			if inString {
				e.stringBytes[len(e.stringBytes)-1] += len(token)
			}
		case xml.EndElement:
			inString = inString && token.Name.Local != "si"
		}
		if len(e.stringBytes) > limit.cells {
			return tooManyCells()
		}
		return nil
	})
}

// scanCells looks at every part, as a sheet may have any name.
func (e *expansion) scanCells(f *zip.File) error {
	var inSheet, inCell, shared bool
	var content []byte
	var rows int
	err := scanXML(f, func(token xml.Token) error {
		switch token := token.(type) {
		case xml.StartElement:
			switch token.Name.Local {
			case "sheetData":
				inSheet = true
			case "row":
				rows++
			case "c":
				inCell, shared = true, attribute(token, "t") == "s"
				content = content[:0]
			case "v":
				content = content[:0]
			}
		case xml.CharData:
			if inCell {
				content = append(content, token...)
			}
		case xml.EndElement:
			inSheet = inSheet && token.Name.Local != "sheetData"
			if inCell && token.Name.Local == "c" {
				inCell = false
				return e.addCell(string(content), shared, rows <= topRows)
			}
		}
		return nil
	})
	if err == nil && inSheet {
		return damagedWorkbook(errors.New("a sheet is cut short"))
	}
	return err
}

// addCell counts a cell's text. Only the top rows are ever formatted.
func (e *expansion) addCell(content string, shared, formatted bool) error {
	size := len(content)
	if i := atoi(strings.TrimSpace(content)); shared && 0 <= i && i < len(e.stringBytes) {
		size = e.stringBytes[i]
	}
	if formatted && content != "" {
		size = size*e.copies + e.formatBytes
	}
	e.total += size
	if e.total > limit.bytes {
		return fmt.Errorf("with the text of every cell written out, %w", tooLarge())
	}
	return nil
}

// scanXML visits the tokens of a part, as far as it is XML.
func scanXML(f *zip.File, visit func(xml.Token) error) error {
	part, err := f.Open()
	if err != nil {
		return damagedWorkbook(err)
	}
	defer part.Close() //nolint:errcheck // Nothing was written.
	decoder := xml.NewDecoder(part)
	decoder.CharsetReader = func(label string, r io.Reader) (io.Reader, error) {
		code, err := htmlindex.Get(label)
		if err != nil {
			return nil, err
		}
		return code.NewDecoder().Reader(r), nil
	}
	for {
		token, _ := decoder.Token()
		if token == nil {
			return nil
		}
		if err := visit(token); err != nil {
			return err
		}
	}
}

func attribute(element xml.StartElement, name string) (value string) {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			value = a.Value
		}
	}
	return value
}
