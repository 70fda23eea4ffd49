package ownfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"time"
)

// A fileSystem is what replacing a file needs of the operating system.
type fileSystem struct {
	isWindows  bool
	rename     func(from, to string) error
	syncFolder func(dir string) error
	sleep      func(time.Duration)
}

var system = fileSystem{isWindows: runtime.GOOS == "windows", rename: os.Rename, syncFolder: syncFolder, sleep: time.Sleep}

// replace renames a file over another, and makes the new name outlast a power cut.
func (f fileSystem) replace(from, to string) error {
	if f.isWindows { // It cannot sync a folder.
		return f.renameWhenFree(from, to)
	}
	if err := f.rename(from, to); err != nil {
		return err
	}
	return f.syncFolder(filepath.Dir(to))
}

// renameWhenFree waits up to about eight seconds for readers, such as a virus
// scanner or bayes summary, since Windows refuses to replace a file that is open.
func (f fileSystem) renameWhenFree(from, to string) error {
	const sharingViolation, longestPause = syscall.Errno(32), 4096 * time.Millisecond
	for pause := time.Millisecond; ; pause *= 2 {
		err := f.rename(from, to)
		isInUse := errors.Is(err, fs.ErrPermission) || errors.Is(err, sharingViolation)
		if !isInUse || pause > longestPause {
			return err
		}
		f.sleep(pause)
	}
}

func syncFolder(dir string) error {
	folder, err := os.Open(dir)
	if err == nil {
		err = errors.Join(folder.Sync(), folder.Close())
	}
	// Some network file systems cannot sync a folder, and one may be writable but not readable.
	if errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) || errors.Is(err, fs.ErrPermission) {
		return nil
	}
	return err
}
