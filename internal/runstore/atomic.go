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
	err := writeAndSync(partial, write)
	if err == nil {
		err = system.replace(partial, path)
	}
	if err != nil {
		_ = os.Remove(partial) // It may not exist, and the first error is the one to report.
		return writeError(path, err)
	}
	return nil
}

// WriteBytes is [WriteFile] for contents that are at hand. It writes the parts one after another.
func WriteBytes(path string, parts ...[]byte) error {
	return WriteFile(path, func(w io.Writer) error {
		for _, part := range parts {
			if _, err := w.Write(part); err != nil {
				return err
			}
		}
		return nil
	})
}

func writeAndSync(path string, write func(io.Writer) error) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(file)
	err = write(buffered)
	if err == nil {
		err = buffered.Flush()
	}
	return errors.Join(err, file.Sync(), file.Close())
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
