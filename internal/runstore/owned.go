package runstore

// This file tells a run's own files from the user's, which may share their folder and even their names.

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/jumpvol/jumpvol/internal/ownfile"
)

// ErrExists says that a folder already holds a run.
var ErrExists = errors.New("already holds a run")

// manifestStart knows a manifest that has been cut short or edited, whose run --force must still replace.
var manifestStart = regexp.MustCompile(`^\s*\{\s*"format":\s*\d+,\s*"command":\s*"`)

// A folderOwner is the run in a folder, as far as its manifest can be read.
type folderOwner struct {
	dir      string
	exists   bool
	manifest Manifest
}

func ownerOf(dir string) folderOwner {
	o := folderOwner{dir: dir}
	text, _ := os.ReadFile(filepath.Join(dir, manifestFile)) // One that cannot be read is not ours to replace.
	_ = json.Unmarshal(text, &o.manifest)                    // It fills in what it can.
	o.exists = manifestStart.Match(text) || o.manifest.Format > 0 && o.manifest.Versions.Bayes != ""
	return o
}

// owns reports whether bayes wrote a file in the folder.
func (o folderOwner) owns(name string) bool {
	anything := ownfile.Kind(func([]byte) bool { return true })
	mayHaveLearnt, isDamaged := o.manifest.Command != Sample, o.manifest.Command == ""
	var kind ownfile.Kind
	switch {
	case name == ReportFile:
		kind = ownfile.Page
	case !o.exists:
	case name == manifestFile, name == checkpointFile:
		kind = anything
	case name == returnsFile:
		kind = func(head []byte) bool {
			return bytes.HasPrefix(bytes.TrimPrefix(head, []byte("date,")), []byte("log_return\n"))
		}
	case name == columnsFile && (len(o.manifest.Data.Columns) > 0 || isDamaged && o.manifest.Format == 0):
		kind = ownfile.Beginning("date,")
	case chainNumber(name) > 0:
		kind = func(head []byte) bool {
			return bytes.HasPrefix(head, []byte("# model = ")) && bytes.Contains(head, []byte("\n# bayes_version = "))
		}
	case !mayHaveLearnt:
	case name == daysFile, name == lawsFile, name == risksFile, name == roundingFile:
		kind = anything
	case name == trackFile:
		kind = func(head []byte) bool {
			return bytes.HasPrefix(head, []byte("date,")) && bytes.Contains(head, []byte(",log_predictive,pit,"))
		}
	case olderNumber(name) > 0:
		// A gob begins with the names of its fields, and every learner's state counts its days.
		kind = func(head []byte) bool { return bytes.Contains(head[min(sha256.Size, len(head)):], []byte("\x04Days")) }
	}
	return kind != nil && kind.Has(filepath.Join(o.dir, name))
}

// numberIn reads a name that is exactly the pattern around a number, or gives 0.
func numberIn(name, pattern string) (number int) {
	if _, err := fmt.Sscanf(name, pattern, &number); err != nil || name != fmt.Sprintf(pattern, number) {
		return 0
	}
	return number
}

func chainNumber(name string) int { return numberIn(name, chainPattern) }
func olderNumber(name string) int { return numberIn(name, olderPattern) }

// writes reports whether a run may write a file of that name, its report aside.
func (m Manifest) writes(name string) bool {
	switch number := chainNumber(name); {
	case name == manifestFile, name == returnsFile, name == checkpointFile:
		return true
	case name == columnsFile:
		return len(m.Data.Columns) > 0
	case m.Command == Sample:
		return number > 0 && (number == m.Settings.Chain || m.Settings.Chain == 0 && number <= m.Settings.Chains)
	}
	days := olderNumber(name)
	return slices.Contains([]string{daysFile, lawsFile, roundingFile, trackFile}, name) || days > 0 && KeepsOlder(days, days)
}

// A Plan is what is about to be written in a folder that [Acquire] has locked.
type Plan struct {
	Dir      string
	Manifest Manifest
	// Report says that the run will be followed by its report.
	Report bool
}

// Check refuses a plan that would replace a file of the user's.
func (p Plan) Check() error {
	_, err := p.ownFiles()
	return err
}

// ownFiles is [Plan.Check], and lists the files that bayes wrote.
func (p Plan) ownFiles() (names []string, _ error) {
	entries, err := os.ReadDir(p.Dir)
	if err != nil {
		return nil, fmt.Errorf("cannot read the run's folder: %w", err)
	}
	owner := ownerOf(p.Dir)
	source, _ := os.Stat(p.Manifest.Data.Source) // Many sources are no file.
	for _, entry := range entries {
		name, path := entry.Name(), filepath.Join(p.Dir, entry.Name())
		info, err := os.Stat(path)
		// Other data, read from the very file, would be lost, whoever first wrote it.
		holdsNewData := err == nil && source != nil && os.SameFile(info, source) && owner.manifest.Data.SHA256 != p.Manifest.Data.SHA256
		switch {
		case err != nil: // A link to nothing has nothing to lose.
		case owner.owns(name) && !holdsNewData:
			names = append(names, name)
		case holdsNewData && p.Manifest.writes(name):
			return nil, fmt.Errorf("%s holds the data, and so %w as it now stands: copy it elsewhere and read the copy, or choose another --out", path, ownfile.ErrForeign)
		case p.Manifest.writes(name) || name == ReportFile && p.Report:
			return nil, ownfile.Foreign(path)
		}
	}
	return names, nil
}

// clear takes away the old run's files. Its manifest stays until the new one replaces it, so that what is left is known for a run.
func (p Plan) clear(names []string) error {
	for _, name := range names {
		path := filepath.Join(p.Dir, name)
		var err error
		switch {
		case name == manifestFile, name == ReportFile:
		case filepath.Ext(name) == ".bin":
			err = os.Remove(path)
		case name == returnsFile:
			// Without a checkpoint nothing has been learnt from it, and the new run replaces it at once.
		case name == trackFile:
			err = ownfile.Retire(path, p.Manifest.writes(name), ownfile.Update)
		default:
			err = ownfile.Retire(path, p.Manifest.writes(name), ownfile.Replace)
		}
		if err != nil {
			return fmt.Errorf("cannot remove the old run: %w", err)
		}
	}
	return nil
}

// retireReport takes away the report of the run as it was.
func (p Plan) retireReport() error {
	if report := filepath.Join(p.Dir, ReportFile); ownfile.Page.Has(report) {
		return ownfile.Retire(report, p.Report, ownfile.Update)
	}
	return nil
}

// HasReport reports whether a run's folder has a report that is up to date.
func HasReport(dir string) bool {
	path := filepath.Join(dir, ReportFile)
	info, err := os.Stat(path)
	return err == nil && info.Size() > 0 && ownfile.Page.Has(path)
}
