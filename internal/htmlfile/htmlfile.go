// Package htmlfile writes a page to the file that the flag --out names.
package htmlfile

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/jumpvol/jumpvol/internal/runstore"
)

// IsName reports whether a path ends as a page's does. Any other may be that of the user's data.
func IsName(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return extension == ".html" || extension == ".htm"
}

// Write makes the file's folder if need be, and replaces the file in one step.
func Write(path string, write func(io.Writer) error) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return fmt.Errorf("cannot make the folder of %s: %w; choose another --out", path, err)
	}
	return runstore.WriteFile(path, write)
}
