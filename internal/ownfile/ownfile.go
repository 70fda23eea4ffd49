// Package ownfile writes and removes files, and only those that bayes wrote. It knows them by how they begin, never by their names.
package ownfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// A Kind tells, from a file's first bytes, whether some release wrote it.
type Kind func(head []byte) bool

const headBytes = 4096

// Beginning is the kind of file that starts with a text.
func Beginning(text string) Kind {
	return func(head []byte) bool { return bytes.HasPrefix(head, []byte(text)) }
}

// Page is the kind of every HTML page.
var Page Kind = func(head []byte) bool {
	const policy = `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">`
	return bytes.HasPrefix(head, []byte("<!DOCTYPE html>")) && bytes.Contains(head, []byte(policy)) && bytes.Contains(head, []byte(`<link rel="icon" href="data:,">`))
}

// IsPageName reports whether a path ends as a page's does.
func IsPageName(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return extension == ".html" || extension == ".htm"
}

// ErrForeign says that a file is in the way, and is not one to replace.
var ErrForeign = errors.New("is in the way, and is not a file that bayes wrote")

// Foreign is an [ErrForeign] with its cure.
func Foreign(path string) error {
	return fmt.Errorf("%s %w: move it, or choose another --out", path, ErrForeign)
}

// Has reports whether there is a file of this kind. An empty one is of every kind, since it has nothing to lose.
func (k Kind) Has(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close() //nolint:errcheck // Nothing was written.
	head, err := io.ReadAll(io.LimitReader(file, headBytes))
	return err == nil && (len(head) == 0 || k(head))
}

// Check refuses a path that holds something else. Call it before long work, whose result [Kind.Write] would refuse.
func (k Kind) Check(path string) error {
	if _, err := os.Stat(path); err != nil || k.Has(path) {
		return nil //nolint:nilerr // If there is no file, writing says what is wrong with the path.
	}
	return Foreign(path)
}

// Write is [Update] for a path that passes [Kind.Check]. It makes the folder if need be.
func (k Kind) Write(path string, write Contents) error {
	if err := k.Check(path); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return fmt.Errorf("cannot make the folder of %s: %w; choose another --out", path, err)
	}
	return Update(path, write)
}

// Retire takes away a file of ours that is out of date. A link, or a file that will
// be written again, is only emptied by the function given, so that its mode and links last.
func Retire(path string, comesBack bool, empty func(string, Contents) error) error {
	info, err := os.Lstat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case comesBack || info.Mode()&fs.ModeSymlink != 0:
		return empty(path, Bytes())
	}
	return os.Remove(path)
}
