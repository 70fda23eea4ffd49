package ownfile

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// Contents writes what a file is to hold.
type Contents func(io.Writer) error

// Bytes are contents that are at hand, in parts.
func Bytes(parts ...[]byte) Contents {
	return func(w io.Writer) error {
		for _, part := range parts {
			if _, err := w.Write(part); err != nil {
				return err
			}
		}
		return nil
	}
}

// Replace writes a file in one step, whatever it held, so that a crash or a full disk leaves either the old
// contents or the new. It keeps the file's mode, and writes through a symbolic link. The caller must be its only writer.
func Replace(path string, write Contents) error { return replace(path, "", write) }

// replace writes under a hidden name that has the tag in it, and then renames.
func replace(path, tag string, write Contents) error {
	target := targetOf(path)
	partial := filepath.Join(filepath.Dir(target), "."+filepath.Base(target)+tag+".partial")
	_ = os.Remove(partial) // A killed writer may have left one.
	err := writeLike(partial, target, write)
	if err == nil {
		err = system.replace(partial, target)
	}
	if err != nil {
		_ = os.Remove(partial) // It may not exist, and the first error is the one to report.
		return WriteError(path, err)
	}
	return nil
}

// targetOf follows symbolic links, also to a file that is not there yet.
func targetOf(path string) string {
	const mostLinks = 40
	for range mostLinks {
		link, err := os.Readlink(path)
		if err != nil {
			break
		}
		// The system takes a link's ".." from the real folder, where Join would cut the path as it was written.
		if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil && !filepath.IsAbs(link) {
			link = filepath.Join(dir, link)
		}
		path = link
	}
	return path
}

// writeLike makes a file with the mode and the group of another, if that exists.
func writeLike(path, other string, write Contents) error {
	old, statErr := os.Stat(other)
	mode := fs.FileMode(0o666)
	if statErr == nil {
		mode = old.Mode().Perm()
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	if statErr == nil {
		keepGroup(file, old)
		_ = file.Chmod(mode) // It only undoes the umask, and some file systems have no modes.
	}
	buffered := bufio.NewWriter(file)
	err = write(buffered)
	if err == nil {
		err = buffered.Flush()
	}
	return errors.Join(err, file.Sync(), file.Close())
}

// Update is [Replace] for a file that people read, and that several may write at once.
// One that has other hard links is written in place, so that they follow it.
func Update(path string, write Contents) error {
	if info, err := os.Stat(path); err != nil || hardLinks(info) == 1 {
		return replace(path, "."+rand.Text()[:8], write)
	}
	var text bytes.Buffer
	if err := write(&text); err != nil {
		return WriteError(path, err)
	}
	lock := flock.New(path, flock.SetFlag(os.O_RDWR))
	err := lock.Lock()
	if err == nil {
		err = errors.Join(os.WriteFile(path, text.Bytes(), 0o666), lock.Close())
	}
	if err != nil {
		return WriteError(path, err)
	}
	return nil
}

// ErrWrite marks a file that could not be written.
var ErrWrite = errors.New("cannot write")

// WriteError is an [ErrWrite] with its cure.
func WriteError(path string, cause error) error {
	if inner, ok := errors.AsType[*fs.PathError](cause); ok {
		cause = inner.Err
	}
	return fmt.Errorf("%w %s: %w. What was stored before is intact: make room or mend the folder, and repeat the command", ErrWrite, path, cause)
}
