package runstore

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// lockFile is empty and is never removed: another process may have it open.
const lockFile = ".lock"

// ErrBusy says that a run is being written.
var ErrBusy = errors.New("is being written by another process")

// A Lock keeps other processes from writing a run. The system releases it when
// its process ends in any way, so it is never stale.
type Lock struct{ file *flock.Flock }

// Acquire makes the folder if need be, and locks it.
func Acquire(dir string) (*Lock, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fmt.Errorf("cannot make the run's folder: %w; choose another --out", err)
	}
	// NFS grants an exclusive lock only on a file that is open for writing.
	file := flock.New(filepath.Join(dir, lockFile), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	locked, err := file.TryLock()
	if err != nil {
		return nil, fmt.Errorf("cannot lock %s: %w; choose a writable --out on a file system that has locks", dir, err)
	}
	if !locked {
		return nil, fmt.Errorf("%s %w: wait for that or stop it, or choose another --out", dir, ErrBusy)
	}
	return &Lock{file}, nil
}

// Release lets others write the run. It does nothing for nil.
func (l *Lock) Release() {
	if l != nil {
		_ = l.file.Close() // If that fails, the end of the process does it.
	}
}
