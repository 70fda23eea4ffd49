package runstore

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/series"
)

// ErrNoRun says that a folder holds no run.
var ErrNoRun = errors.New("is not a run")

// HoldsRun reports whether a folder has a manifest, be it sound or not.
func HoldsRun(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, manifestFile))
	return err == nil
}

// Peek reads the manifest of a run that may not have finished. The families are models that need not be registered.
func Peek(dir string, families ...model.Family) (*Run, error) {
	r := &Run{Dir: dir}
	text, err := os.ReadFile(filepath.Join(dir, manifestFile))
	info, statErr := os.Stat(dir)
	isFile := statErr == nil && !info.IsDir()
	if errors.Is(err, fs.ErrNotExist) || isFile {
		return nil, fmt.Errorf("%s %w: it has no %s; name a folder that --out wrote", dir, ErrNoRun, manifestFile)
	}
	if err != nil {
		return nil, err
	}
	// The format comes first, because a newer one may give other keys other types.
	var header struct {
		Format int `json:"format"`
	}
	if err := json.Unmarshal(text, &header); err != nil {
		return nil, r.damaged(manifestFile, err)
	}
	switch {
	case header.Format > Format:
		return nil, fmt.Errorf("%s is in format %d, which is newer than this release's %d: upgrade bayes", dir, header.Format, Format)
	case header.Format < 1:
		return nil, r.damaged(manifestFile, errors.New("it gives no format"))
	}
	if err := r.parseManifest(text, families); errors.Is(err, model.ErrAbsent) {
		return nil, fmt.Errorf("%s cannot be opened: %w", dir, err)
	} else if err != nil {
		return nil, r.damaged(manifestFile, err)
	}
	r.Settings.Accuracy = cmp.Or(r.Settings.Accuracy, 1) // The first release stored a 0 that stood for 1.
	return r, nil
}

func (r *Run) parseManifest(text []byte, families []model.Family) (err error) {
	if err := json.Unmarshal(text, &r.Manifest); err != nil {
		return err
	}
	if r.Prior, err = r.rebuild(families); err != nil {
		return err
	}
	if r.Definition == nil { // A model that was registered in an init may have been stored without one.
		r.Definition = DefinitionOf(r.Prior.Model())
	}
	if r.Command != Sample && r.Command != Learn {
		return fmt.Errorf("it names the unknown command %q", r.Command)
	}
	if s := r.Settings; min(s.Chains, s.Chain, s.Draws, s.MaxDraws, s.Warmup, s.Particles, s.Iterations, s.Lag) < 0 {
		return fmt.Errorf("its settings %+v have a negative count", s)
	}
	return nil
}

// Open reads a finished run, and checks its files against one another.
func Open(dir string, families ...model.Family) (*Run, error) {
	r, err := Peek(dir, families...)
	if err != nil {
		return nil, err
	}
	if r.Outcome == nil {
		return nil, fmt.Errorf("%s has not finished: repeat its command, as bayes %s --resume", dir, r.Command)
	}
	if err := r.openData(); err != nil {
		return nil, err
	}
	if r.Command == Learn {
		if err := r.read(daysFile, r.readAllDays); err != nil {
			return nil, err
		}
		_, err := r.readForecasts()
		return r, err
	}
	r.Draws.Names = r.Prior.Names()
	for _, number := range r.Outcome.Chains {
		if err := r.read(chainFile(number), r.readChain); err != nil {
			return nil, err
		}
	}
	if hashOfDraws(r.Draws) != r.Outcome.DrawsSHA256 || len(r.Draws.Chains) == 0 && r.Prior.Dim() > 0 {
		return nil, r.damaged("its chain files", fmt.Errorf("their draws are not those that %s records", manifestFile))
	}
	r.SetDraws(r.Draws)
	return r, nil
}

// openData reads a finished run's returns and columns, and checks them.
func (r *Run) openData() error {
	if err := r.read(returnsFile, r.readReturns); err != nil {
		return err
	}
	if hashOf(r.Series.Returns) != r.Data.SHA256 {
		return r.damaged(returnsFile, fmt.Errorf("its returns are not those that %s records", manifestFile))
	}
	found := DataOf(r.Series, series.Reading{})
	hasSameSpan := found.N == r.Data.N && found.First == r.Data.First && found.Last == r.Data.Last
	if !hasSameSpan || !slices.IsSortedFunc(r.Series.Dates, time.Time.Compare) {
		return r.damaged(returnsFile, fmt.Errorf("its dates are not those that %s records", manifestFile))
	}
	return r.openColumns()
}

func (r *Run) damaged(file string, cause error) error {
	return fmt.Errorf("the run %s is damaged in %s: %w; restore the file, or make the run again, as bayes %s --force", r.Dir, file, cause, cmp.Or(r.Command, Sample))
}

func (r *Run) read(name string, parse func(io.Reader) error) error {
	file, err := os.Open(filepath.Join(r.Dir, name))
	if err == nil {
		err = errors.Join(parse(file), file.Close())
	}
	if err != nil {
		return r.damaged(name, err)
	}
	return nil
}

// readReturns is strict, unlike package series, which guesses at people's files.
func (r *Run) readReturns(file io.Reader) error {
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		return err
	}
	for _, row := range rows[min(1, len(rows)):] {
		y, err := strconv.ParseFloat(row[len(row)-1], 64)
		if err != nil {
			return err
		}
		r.Series.Returns = append(r.Series.Returns, y)
		if len(row) > 1 {
			date, err := time.Parse(time.DateOnly, row[0])
			if err != nil {
				return err
			}
			r.Series.Dates = append(r.Series.Dates, date)
		}
	}
	if len(r.Series.Returns) == 0 {
		return errors.New("it has no returns")
	}
	return nil
}

func (r *Run) readChain(file io.Reader) error {
	names, chain, err := posterior.ReadChain(file)
	if err != nil {
		return err
	}
	if !slices.Equal(names, r.Draws.Names) || len(chain.Values) == 0 {
		return fmt.Errorf("it has %d draws of %v, where draws of %v belong", len(chain.Values), names, r.Draws.Names)
	}
	for i, free := range chain.Values {
		if err := r.Prior.Model().Check(r.Prior.Set(free)); err != nil {
			return fmt.Errorf("draw %d: %w", i+1, err)
		}
	}
	r.Draws.Chains = append(r.Draws.Chains, chain)
	return nil
}
