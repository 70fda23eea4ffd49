package ownfile

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"
)

// recording returns a file system whose first renames fail, and the calls that it has had.
func recording(isWindows bool, failures int, failure error) (fileSystem, *[]string) {
	var calls []string
	return fileSystem{
		isWindows: isWindows,
		rename: func(string, string) error {
			calls = append(calls, "rename")
			if len(calls) <= failures {
				return failure
			}
			return nil
		},
		syncFolder: func(dir string) error { calls = append(calls, "sync "+dir); return nil },
		sleep:      func(time.Duration) {},
	}, &calls
}

func TestReplacingAFile(t *testing.T) {
	for _, c := range []struct {
		name      string
		isWindows bool
		failures  int
		failure   error
		wantError error
		wantCalls []string
	}{
		{"the folder is synced after the rename", false, 0, nil, nil, []string{"rename", "sync run"}},
		{"a refusal on Unix is final", false, 1, fs.ErrPermission, fs.ErrPermission, []string{"rename"}},
		{"Windows waits for a reader", true, 2, fs.ErrPermission, nil, slices.Repeat([]string{"rename"}, 3)},
		{"Windows waits out a sharing violation", true, 1, syscall.Errno(32), nil, slices.Repeat([]string{"rename"}, 2)},
		{"Windows gives up in the end", true, 1000, fs.ErrPermission, fs.ErrPermission, slices.Repeat([]string{"rename"}, 14)},
		{"Windows does not wait for other faults", true, 1, fs.ErrNotExist, fs.ErrNotExist, []string{"rename"}},
	} {
		f, calls := recording(c.isWindows, c.failures, c.failure)
		if err := f.replace("new", filepath.Join("run", "old")); !errors.Is(err, c.wantError) || !slices.Equal(*calls, c.wantCalls) {
			t.Errorf("%s: got %v after %v", c.name, err, *calls)
		}
	}
}
