package runstore

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
)

// partialSuffix marks a file that is still being written.
const partialSuffix = ".partial"

// WriteFile replaces a file in one step, so that a crash or a full disk leaves
// either the old contents or the new.
func WriteFile(path string, write func(io.Writer) error) error {
	partial := path + partialSuffix
	file, err := os.Create(partial)
	if err == nil {
		buffered := bufio.NewWriter(file)
		if err = write(buffered); err == nil {
			err = buffered.Flush()
		}
		if err = errors.Join(err, file.Sync(), file.Close()); err == nil {
			err = os.Rename(partial, path)
		}
	}
	if err != nil {
		_ = os.Remove(partial) // It may not exist, and the first error is the one to report.
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}
