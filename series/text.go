package series

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var (
	markupStart = regexp.MustCompile(`(?i)^\s*<(!doctype|!--|\?xml|html|head|body|table|meta|div)\b`)
	jsonStart   = regexp.MustCompile(`^\s*(\{\s*["}]|\[\s*([\[{"]|-?[\d.]+\s*,))`)
)

// decode turns bytes into text with no byte-order mark and "\n" for line ends.
func decode(data []byte, stated string, format *Format) (string, error) {
	code, name, err := chooseEncoding(data, stated)
	if err != nil {
		return "", err
	}
	format.Encoding = name
	if code != nil {
		if data, err = code.NewDecoder().Bytes(data); err != nil {
			return "", fmt.Errorf("the file is not in %s (%w): give the right --encoding", name, err)
		}
	}
	// DOS programs end a file with Ctrl-Z.
	text := strings.TrimRight(strings.TrimLeft(string(data), "\ufeff"), "\x1a")
	switch start := text[:min(len(text), 1024)]; {
	case strings.Contains(text, "\x00"):
		return "", errors.New("the file is binary or damaged, as it holds zero bytes: " + saveAsCSV)
	case markupStart.MatchString(start):
		return "", errors.New("the file is HTML or XML, perhaps the error page of a download: download it again, or " + saveAsCSV)
	case jsonStart.MatchString(start):
		return "", errors.New("the file is JSON, which is not read: " + saveAsCSV)
	}
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text), nil
}

// chooseEncoding gives nil for valid UTF-8. Code pages agree on digits and
// separators, so the wrong one can garble a name but cannot change a number.
func chooseEncoding(data []byte, stated string) (code encoding.Encoding, name string, err error) {
	if stated != "" {
		if code, err = htmlindex.Get(stated); err != nil {
			return nil, "", fmt.Errorf("--encoding %q is not known: give a name such as utf-8, windows-1251 or shift_jis", stated)
		}
	}
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	// In UTF-16, every other byte of a digit is zero.
	var zeros [2]int
	sample := data[:min(len(data), 4096)]
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	zerosAt := func(i int) bool { return 4*zeros[i] > len(sample) && zeros[i] > 8*zeros[1-i] }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "UTF-32", nil
	case starts("\xff\xfe"), zerosAt(1):
		return utf.UTF16(utf.LittleEndian, utf.IgnoreBOM), "UTF-16LE", nil
	case starts("\xfe\xff"), zerosAt(0):
		return utf.UTF16(utf.BigEndian, utf.IgnoreBOM), "UTF-16BE", nil
	case starts("\ufeff"):
		return utf.UTF8, "UTF-8", nil
	case code != nil:
		return code, strings.TrimSpace(stated), nil
	case utf8.Valid(data):
		return nil, "UTF-8", nil
	}
	return charmap.Windows1252, assumedEncoding, nil
}

const assumedEncoding = "Windows-1252 (assumed)"

// adviseEncoding adds to an error that quotes text which may have been garbled.
func adviseEncoding(err error, format Format) error {
	if format.Encoding != assumedEncoding || !strings.ContainsFunc(err.Error(), func(r rune) bool { return r > unicode.MaxASCII }) {
		return err
	}
	return fmt.Errorf("%w; the file is not Unicode, so if its words look garbled, first give --encoding, such as gbk, big5, shift_jis, euc-kr or windows-1251", err)
}

// tidy trims a cell and makes it safe to print: spaces and full-width forms become
// plain ones, invisible marks go, and a control character becomes U+FFFD.
func tidy(cell string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case ' ' <= r && r <= '~':
			return r
		case '！' <= r && r <= '～':
			return r - '！' + '!'
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r):
			return utf8.RuneError
		case unicode.Is(unicode.Cf, r):
			return -1
		}
		return r
	}, cell))
}
