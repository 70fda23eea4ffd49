package series

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
)

// maxBytes is far above any daily series, and stops an endless stream.
const maxBytes = 256 << 20

const saveAsCSV = "save the data as comma-separated UTF-8 text (CSV)"

// decode turns bytes into text with no byte-order mark and "\n" for line ends.
func decode(r io.Reader) (string, error) {
	var all strings.Builder
	if _, err := io.Copy(&all, io.LimitReader(r, maxBytes+1)); err != nil {
		return "", fmt.Errorf("cannot read the data: %w", err)
	}
	text := all.String()
	switch {
	case len(text) > maxBytes:
		return "", fmt.Errorf("the file is over %d MiB: keep only the dates and the column to be read", maxBytes>>20)
	case strings.HasPrefix(text, "\xff\xfe"), strings.HasPrefix(text, "\xfe\xff"):
		return "", errors.New("the file is in UTF-16: " + saveAsCSV)
	case strings.HasPrefix(text, "PK\x03\x04"), strings.HasPrefix(text, "\x1f\x8b"):
		return "", errors.New("the file is a workbook or is compressed: " + saveAsCSV)
	case strings.Contains(text, "\x00"):
		return "", errors.New("the file is binary, or in UTF-16: " + saveAsCSV)
	}
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimLeft(text, "\ufeff"))
	number := 0
	for line := range strings.Lines(text) {
		number++
		if !utf8.ValidString(line) {
			return "", fmt.Errorf("line %d is not UTF-8 (%.40q): %s", number, strings.TrimSpace(line), saveAsCSV)
		}
	}
	return text, nil
}
