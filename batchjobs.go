package jumpvol

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/jumpvol/jumpvol/series"
)

// A job is one series, with the name of its run.
type job struct{ file, column, name string }

var unsafeInName = regexp.MustCompile(`[^\p{L}\p{N}_]+`)

// listJobs names the runs after the files and columns. Names that would clash,
// even in letter case alone, get a hash of their source.
func listJobs(files []string, options series.Options) (jobs []job) {
	const longestName = 50
	uses, seen := map[string]int{}, map[string]bool{}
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
			name := strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
			letters := []rune(cmp.Or(strings.Trim(unsafeInName.ReplaceAllString(name+"-"+column, "-"), "-"), "series"))
			name = string(letters[max(len(letters)-longestName, 0):])
			uses[strings.ToLower(name)]++
			jobs = append(jobs, job{file, column, name})
		}
	}
	for i, j := range jobs {
		if uses[strings.ToLower(j.name)] > 1 {
			sum := sha256.Sum256([]byte(filepath.Clean(j.file) + "\x00" + j.column))
			jobs[i].name += fmt.Sprintf("-%x", sum[:4])
		}
	}
	return jobs
}
