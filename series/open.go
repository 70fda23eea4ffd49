package series

import (
	_ "embed" // for the built-in series
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
)

// djia is described, and its source credited, in builtin/README.md.
//
//go:embed builtin/djia.csv
var djia string

// Open reads the series that name stands for: the path of a file, "-" for
// stdin, or "builtin:djia" for the Dow Jones Industrial Average from 1980 to
// 2012. Its errors start with the name. See [Read] for the format.
func Open(name string, stdin io.Reader, o Options) (Series, Reading, error) {
	source := sourceName(name)
	r, err := locate(name, stdin)
	if err != nil {
		return Series{}, Reading{}, fmt.Errorf("%s: %w", source, err)
	}
	defer r.Close() //nolint:errcheck // Nothing was written.
	s, reading, err := Read(r, o)
	if err != nil {
		return Series{}, Reading{}, fmt.Errorf("%s: %w", source, err)
	}
	reading.Source = source
	return s, reading, nil
}

func sourceName(name string) string {
	if name == "-" {
		return "standard input"
	}
	return name
}

func locate(name string, stdin io.Reader) (io.ReadCloser, error) {
	const cure = "give the path of a CSV or .xlsx file, - for standard input, or builtin:djia"
	switch {
	case name == "-" && stdin == nil:
		return nil, errors.New("there is none: give the path of a CSV file")
	case name == "-":
		return io.NopCloser(stdin), nil
	case strings.EqualFold(name, "builtin:djia"):
		return io.NopCloser(strings.NewReader(djia)), nil
	case strings.HasPrefix(name, "builtin:"):
		return nil, errors.New("no such built-in series: the only one is builtin:djia")
	}
	if info, err := os.Stat(name); err == nil && info.IsDir() {
		return nil, errors.New("this is a folder: " + cure)
	}
	file, err := os.Open(name)
	if err != nil {
		// Open puts the name first, so the path would be said twice.
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		return nil, fmt.Errorf("%w: %s", err, cure)
	}
	return file, nil
}
