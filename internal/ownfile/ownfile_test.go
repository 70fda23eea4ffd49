//go:build unix

package ownfile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
)

var ours = Beginning("ours")

func contentOf(path string) string { return string(testenv.Must(os.ReadFile(path))) }

func TestAFileKeepsItsModeAndLinks(t *testing.T) {
	dir := t.TempDir()
	file, soft, hard := filepath.Join(dir, "file"), filepath.Join(dir, "soft"), filepath.Join(dir, "hard")
	testenv.Must(0, os.Symlink("file", soft))
	testenv.Must(0, ours.Write(soft, Bytes([]byte("ours 1"))))
	testenv.Must(0, os.Chmod(file, 0o660))
	testenv.Must(0, Retire(soft, false, Update))
	testenv.Must(0, ours.Write(soft, Bytes([]byte("ours 2"))))
	testenv.Must(0, os.Link(file, hard))
	testenv.Must(0, ours.Write(soft, Bytes([]byte("ours 3"))))
	if mode := testenv.Must(os.Stat(file)).Mode(); mode != 0o660 || contentOf(hard) != "ours 3" || testenv.Must(os.Readlink(soft)) != "file" {
		t.Errorf("the mode is %v, and the hard link has %q", mode, contentOf(hard))
	}
}

func TestAnotherFileIsNotReplaced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	testenv.Must(0, os.WriteFile(path, []byte("theirs"), 0o600))
	if err := ours.Write(path, Bytes()); !errors.Is(err, ErrForeign) || contentOf(path) != "theirs" {
		t.Errorf("got %v", err)
	}
}

func TestWritersAtOnceDoNotCollide(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "file")
	var writers sync.WaitGroup
	for _, letter := range "abcdefgh" {
		writers.Go(func() {
			if err := ours.Write(path, Bytes([]byte("ours"), []byte(strings.Repeat(string(letter), 1<<20)))); err != nil {
				t.Error(err)
			}
		})
	}
	writers.Wait()
	if text := contentOf(path)[4:]; strings.Count(text, text[:1]) != 1<<20 || len(testenv.Must(os.ReadDir(dir))) != 1 {
		t.Error("the file is not one writer's, or others are left")
	}
}
