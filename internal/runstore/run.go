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
	"sync"
	"time"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/series"
)

// ErrNoRun says that a folder holds no run.
var ErrNoRun = errors.New("is not a run")

// A Run is a run's folder, as read.
type Run struct {
	// Dir is empty for a run that is not stored. Label may then name it.
	Dir, Label string
	Manifest
	Prior *priors.Prior
	// [Open] sets Series, and Draws or Days as the command was sample or learn.
	// The days come without their draws; see [Run.DrawsOn].
	Series series.Series
	Draws  posterior.Draws
	Days   []sampler.Day
	// Forecasts has an entry for each of the days, which is zero if none was stored; see [Run.ForecastsOf].
	Forecasts []forecast.OneDay
	// LastDay, if set, has a learner's whole posterior on the last day, as equally likely
	// draws. NextCases then describe the day after it.
	LastDay   [][]float64
	NextCases []sampler.Case
	// NoLastDay says why they could not be read.
	NoLastDay error

	// records stands for days.bin in a run that is not stored.
	records       []byte
	summaries     func() []posterior.Summary
	transforms    []float64
	transformsErr error
}

// Name is what tables and messages call the run.
func (r *Run) Name() string { return cmp.Or(r.Dir, r.Label, r.Model) }

// SetDraws gives the run its chains, which must not change afterwards.
func (r *Run) SetDraws(draws posterior.Draws) {
	r.Draws, r.summaries = draws, sync.OnceValue(draws.Summaries)
	r.transforms, r.transformsErr = nil, nil
}

// Summaries are those of the draws that [Run.SetDraws] was given. They are slow
// to work out, so all callers share one slice.
func (r *Run) Summaries() []posterior.Summary {
	if r.summaries == nil {
		return nil
	}
	return r.summaries()
}

// HoldsRun reports whether a folder has a manifest, be it sound or not.
func HoldsRun(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, manifestFile))
	return err == nil
}

// Peek reads the manifest of a run that may not have finished. The families are models that need not be registered.
func Peek(dir string, families ...model.Family) (*Run, error) {
	r := &Run{Dir: dir}
	text, err := os.ReadFile(filepath.Join(dir, manifestFile))
	if info, statErr := os.Stat(dir); errors.Is(err, fs.ErrNotExist) || statErr == nil && !info.IsDir() {
		return nil, fmt.Errorf("%s %w: it has no %s; name a folder that --out wrote", dir, ErrNoRun, manifestFile)
	} else if err != nil {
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
	if err = json.Unmarshal(text, &r.Manifest); err == nil {
		r.Prior, err = r.rebuild(families)
	}
	if err == nil && r.Command != Sample && r.Command != Learn {
		err = fmt.Errorf("it names the unknown command %q", r.Command)
	} else if s := r.Settings; err == nil && min(s.Chains, s.Chain, s.Draws, s.MaxDraws, s.Warmup, s.Particles, s.Iterations, s.Lag) < 0 {
		err = fmt.Errorf("its settings %+v have a negative count", s)
	}
	if err != nil {
		return nil, r.damaged(manifestFile, err)
	}
	r.Settings.Accuracy = cmp.Or(r.Settings.Accuracy, 1) // The first release stored a 0 that stood for 1.
	return r, nil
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
		return r, cmp.Or(r.read(daysFile, r.readAllDays), r.readForecasts())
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
	if found := DataOf(r.Series, series.Reading{}); found.N != r.Data.N || found.First != r.Data.First || found.Last != r.Data.Last ||
		!slices.IsSortedFunc(r.Series.Dates, time.Time.Compare) {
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
