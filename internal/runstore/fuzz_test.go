package runstore_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

var storedFiles = []string{"mh/run.json", "mh/returns.csv", "mh/chain-1.csv", "ibis/run.json", "ibis/days.bin"}

func stored(file string) string { return filepath.Join("..", "cli", "testdata", "format1", file) }

// openWith opens a copy of a stored run in which one file has other contents.
func openWith(t *testing.T, file string, contents []byte) (*runstore.Run, error) {
	dir := t.TempDir()
	testenv.Must(0, os.CopyFS(dir, os.DirFS(filepath.Dir(stored(file)))))
	testenv.Must(0, os.WriteFile(filepath.Join(dir, filepath.Base(file)), contents, 0o600))
	return runstore.Open(dir)
}

func TestDamageIsNamed(t *testing.T) {
	for _, c := range []struct{ file, old, new, want string }{
		{"mh/run.json", `"format": 1`, `"format": 4`, "newer"},
		{"mh/run.json", `"n": 22`, `"n": 23`, "damaged"},
		{"mh/run.json", `"sample"`, `"other"`, "damaged"},
		{"mh/run.json", `"method": "mh"`, `"method": "mh", "chain": -1`, "damaged"},
		{"mh/returns.csv", "1987-10-19", "1987-12-19", "damaged"},
		{"mh/returns.csv", "-0.256", "-0.356", "damaged"},
		{"mh/chain-1.csv", "3\n", "1111\n", "damaged"},
		{"ibis/days.bin", "\x3f", "\x40", "damaged"},
	} {
		contents := bytes.ReplaceAll(testenv.Must(os.ReadFile(stored(c.file))), []byte(c.old), []byte(c.new))
		if _, err := openWith(t, c.file, contents); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func FuzzOpen(f *testing.F) {
	for i, file := range storedFiles {
		f.Add(uint8(i), testenv.Must(os.ReadFile(stored(file))))
	}
	f.Fuzz(func(t *testing.T, which uint8, contents []byte) {
		run, err := openWith(t, storedFiles[int(which)%len(storedFiles)], contents)
		if err != nil {
			return
		}
		report.Warnings(run)
		if p, err := run.Posterior(2, dnfcore.Settings{}); err != nil || len(p.Sets) == 0 || len(p.Returns) != run.Data.N {
			t.Errorf("a run opened, and its posterior is %+v, %v", p, err)
		}
	})
}
