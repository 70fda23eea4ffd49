package runstore

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/jumpvol/jumpvol/internal/ownfile"
)

// An Undo can put a finished learn run back as it was before an update.
type Undo struct {
	dir string
	// files has nil for one that was not there.
	files map[string][]byte
	// daysSize is the size to which days.bin is cut back, unless files has it.
	daysSize int64
}

// Remember reads what an update may change. It gives nil for a run that has not finished.
// An update that goes back rewrites days.bin, where any other only adds to that large file.
func (r *Run) Remember(goesBack bool) (*Undo, error) {
	if r.Outcome == nil {
		return nil, nil
	}
	_, recordSize := recordSizes(r.Prior.Dim())
	u := &Undo{dir: r.Dir, files: map[string][]byte{}, daysSize: recordSize * int64(r.Data.N)}
	names := []string{manifestFile, returnsFile, roundingFile, lawsFile, checkpointFile}
	if len(r.Data.Columns) > 0 {
		names = append(names, columnsFile)
	}
	if HasReport(r.Dir) {
		names = append(names, ReportFile)
	}
	if goesBack {
		names = append(names, daysFile)
	}
	for _, name := range names {
		text, err := os.ReadFile(filepath.Join(r.Dir, name))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		u.files[name] = text
	}
	return u, nil
}

// Restore writes the checkpoint and the manifest last, so that if it is killed the run can still be resumed.
func (u *Undo) Restore() error {
	if err := os.RemoveAll(filepath.Join(u.dir, checkpointFile)); err != nil {
		return err
	}
	if _, isWhole := u.files[daysFile]; !isWhole {
		if err := os.Truncate(filepath.Join(u.dir, daysFile), u.daysSize); err != nil {
			return err
		}
	}
	for _, name := range []string{daysFile, lawsFile, roundingFile, columnsFile, returnsFile, checkpointFile, manifestFile, ReportFile} {
		var err error
		switch text, isKept := u.files[name]; {
		case !isKept:
		case text == nil:
			err = os.RemoveAll(filepath.Join(u.dir, name))
		case name == ReportFile:
			err = ownfile.Update(filepath.Join(u.dir, name), ownfile.Bytes(text))
		default:
			err = ownfile.Replace(filepath.Join(u.dir, name), ownfile.Bytes(text))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
