package jumpvol

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/series"
)

// A job is one series, with the name of its run.
type job struct {
	file, column, name string
	// err, if any, says why there is nothing to read.
	err error
}

func (j job) read(o series.Options, keepZeros bool) (Data, error) {
	if j.err != nil {
		return Data{}, j.err
	}
	o.Column = cmp.Or(j.column, o.Column)
	data, err := Read(j.file, nil, o)
	data.KeepZeros = keepZeros
	return data, err
}

// listJobs finds the series in files and folders, and names their runs in out.
func (c *call) listJobs(paths []string, options series.Options, out string) (jobs []job) {
	seen := map[string]bool{}
	for _, path := range paths {
		files, err := c.dataFiles(path, options, out)
		if err != nil {
			jobs = append(jobs, job{file: path, name: runName(path, ""), err: badInput(err)})
		}
		for _, file := range files {
			if seen[filepath.Clean(file)] {
				continue
			}
			seen[filepath.Clean(file)] = true
			columns, err := series.Columns(file, nil, options)
			if err != nil {
				columns = []string{""} // Reading it will fail again, as this file's result.
			}
			for _, column := range columns {
				jobs = append(jobs, job{file: file, column: column, name: runName(file, column)})
			}
		}
	}
	separateNames(jobs, out)
	return jobs
}

// dataExtensions include formats that the reader refuses, so that such a file fails and is not passed over.
var dataExtensions = []string{".csv", ".tsv", ".txt", ".dat", ".xlsx", ".gz", ".zip", ".xls", ".parquet"}

// dataFiles lists a folder's data files in the order of their names. Any other path stands for itself.
func (c *call) dataFiles(path string, options series.Options, out string) (files []string, err error) {
	if !isFolder(path) {
		return []string{path}, nil
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	joined := strings.Split(options.With, "\n")
	for _, entry := range entries {
		name := entry.Name()
		file := filepath.Join(path, name)
		isHidden := strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") // The second marks a workbook as open.
		isJoined := slices.ContainsFunc(joined, func(other string) bool { return isSamePath(file, other) })
		isOwnTable := isSamePath(path, out) && (summaryTable.Has(file) || forecastTable.Has(file))
		switch {
		case isHidden || isJoined || isOwnTable || isFolder(file):
		case slices.Contains(dataExtensions, strings.ToLower(filepath.Ext(name))):
			files = append(files, file)
		default:
			c.note(file + " is not taken for data, by its extension. To include it, name it beside its folder.")
		}
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("the folder %s has no data files, such as .csv or .xlsx: name the folder that holds them, or the files", path)
	}
	return files, nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// isSamePath reports whether two paths lead to one file or folder that exists.
func isSamePath(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

var unsafeInName = regexp.MustCompile(`[^\p{L}\p{N}_]+`)

// runName names a run after its file and column.
func runName(file, column string) string {
	const longestName = 50
	name := strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
	name = unsafeInName.ReplaceAllString(name+"-"+column, "-")
	name = strings.Trim(name, "-")
	letters := []rune(cmp.Or(name, "series"))
	return string(letters[max(len(letters)-longestName, 0):])
}

// separateNames adds a hash of their source to names that would clash, even in letter
// case alone. A series keeps the run that it has in out, whichever files come or go.
func separateNames(jobs []job, out string) {
	uses := map[string]int{}
	for _, j := range jobs {
		uses[strings.ToLower(j.name)]++
	}
	for i, j := range jobs {
		sum := sha256.Sum256([]byte(filepath.Clean(j.file) + "\x00" + j.column))
		hashed := fmt.Sprintf("%s-%x", j.name, sum[:4])
		clashes := uses[strings.ToLower(j.name)] > 1
		hasHashedRun := peekRun(out, hashed) != nil
		if hasHashedRun || clashes && !j.made(peekRun(out, j.name)) {
			jobs[i].name = hashed
		}
	}
}

// made reports whether there is a run, and it is of the job's file and column.
func (j job) made(run *runstore.Run) bool {
	return run != nil && filepath.Clean(run.Data.Source) == filepath.Clean(j.file) && (j.column == "" || j.column == run.Data.Column)
}
