package runstore

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
)

// NFS refuses an exclusive lock through a read-only descriptor. The link to a descriptor shows how it was opened.
func TestTheLockFileIsOpenForWriting(t *testing.T) {
	dir := testenv.Must(filepath.EvalSymlinks(t.TempDir()))
	defer testenv.Must(Acquire(dir)).Release()
	for _, link := range testenv.Must(filepath.Glob("/proc/self/fd/*")) {
		if target, _ := os.Readlink(link); target == filepath.Join(dir, lockFile) {
			if mode := testenv.Must(os.Lstat(link)).Mode(); mode&0o200 == 0 {
				t.Errorf("the lock file is open as %v", mode)
			}
			return
		}
	}
	t.Error("the lock file is not open")
}
