package runstore

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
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
			err = system.replace(partial, path)
		}
	}
	if err != nil {
		_ = os.Remove(partial) // It may not exist, and the first error is the one to report.
		return writeError(path, err)
	}
	return nil
}

// ErrWrite marks a file that could not be written.
var ErrWrite = errors.New("cannot write")

func writeError(path string, cause error) error {
	var inner *fs.PathError
	if errors.As(cause, &inner) {
		cause = inner.Err
	}
	return fmt.Errorf("%w %s: %w. What was stored before is intact: make room or mend the folder, and repeat the command", ErrWrite, path, cause)
}
