package jumpvol

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/internal/ownfile"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

// The kinds of a batch's tables.
var (
	summaryTable  = ownfile.Beginning("series,file,column,status,message,n,first,last,")
	forecastTable = ownfile.Beginning("series,file,column,status,last,volatility_median,")
)

// tableName is that of the file in which a batch, or a shard of it, stores its table.
func tableName(stem string, shard, shards int) string {
	if shards > 1 {
		return fmt.Sprintf("%s-%d-of-%d.csv", stem, shard, shards)
	}
	return stem + ".csv"
}

// A forecastFile is where [BatchLearn] stores its table. Without [Storage.Out] it is the zero value.
type forecastFile struct {
	path string
	lock *runstore.Lock
}

// beginForecastFile sets the last figures aside, and stores the table with its rows still to do. A batch
// that is then killed, or in which everything fails, neither loses old figures nor leaves them to pass for new.
func beginForecastFile(table *report.Forecasts, o BatchLearnOptions) (f forecastFile, err error) {
	if o.Out == "" {
		return f, nil
	}
	f.path = filepath.Join(o.Out, tableName("forecast", o.Shard, o.Shards))
	if err := cmp.Or(forecastTable.Check(f.path), forecastTable.Check(f.previous())); err != nil {
		return f, badInput(err)
	}
	// Shards share the folder, and each has a table of its own.
	if o.Shards > 1 {
		err = os.MkdirAll(o.Out, 0o777)
	} else {
		f.lock, err = lockFolder(o.Out)
	}
	if err == nil {
		err = f.keepPrevious()
	}
	if err == nil {
		err = f.write(table)
	}
	if err != nil {
		f.lock.Release()
	}
	return f, err
}

// keepPrevious copies the stored table, unless it is one of ours without any figures.
func (f forecastFile) keepPrevious() error {
	stored, err := os.ReadFile(f.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case report.LacksForecasts(bytes.NewReader(stored)):
		return nil
	}
	return forecastTable.Write(f.previous(), ownfile.Bytes(stored))
}

func (f forecastFile) previous() string { return strings.TrimSuffix(f.path, ".csv") + "-previous.csv" }

func (f forecastFile) write(table *report.Forecasts) error {
	if f.path == "" {
		return nil
	}
	return forecastTable.Write(f.path, table.Sheet().WriteCSV)
}

func (c *call) storeBatch(table *report.Batch, errs []error, o BatchOptions) error {
	if o.Out == "" {
		return nil
	}
	name := tableName("summary", o.Shard, o.Shards)
	// A mistyped option fails every series, and must not cost the results of the last call.
	haveAllFailed := len(errs) > 0 && !slices.ContainsFunc(errs, func(err error) bool { return !hasFailed(err) })
	if _, err := os.Stat(filepath.Join(o.Out, name)); err == nil && haveAllFailed {
		c.note(name + " is left as it was.")
		return nil
	}
	return summaryTable.Write(filepath.Join(o.Out, name), table.Sheet().WriteCSV)
}
