package jumpvol

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"time"

	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/series"
)

// ReadFor is [Read] for data with which [Learn] is to resume the run in the folder dir. What the
// model and the options leave out is taken from that run, but for To. It reads the model's columns
// too. If the folder holds no run yet, the model and the options stand as they are.
func ReadFor(dir, name string, stdin io.Reader, m Model, o series.Options) (Data, error) {
	stored, err := peekLearnt(dir, m)
	if err != nil {
		return Data{}, err
	}
	o.PeriodsPerYear = cmp.Or(o.PeriodsPerYear, m.PeriodsPerYear)
	if stored != nil {
		m = m.namedAs(stored)
		o = stored.CompleteOptions(o)
	}
	if _, err := m.Lookup(); err != nil {
		return Data{}, err
	}
	if o, err = m.ReadOptions(o); err != nil {
		return Data{}, err
	}
	if stored == nil {
		return Read(name, stdin, o)
	}
	return readOverlap(name, stdin, o, stored.Data)
}

// A lateStart is the reader's error for a regressor that lies before the first row of its file.
type lateStart interface {
	error
	// ReadableFrom is the earliest first day that could mend it.
	ReadableFrom() time.Time
}

// readOverlap passes over the first days of a shortened file if they lack a regressor, since the run has them.
func readOverlap(name string, stdin io.Reader, o series.Options, stored runstore.Data) (Data, error) {
	var seen bytes.Buffer
	fromTheTop := func() io.Reader {
		if stdin == nil {
			return nil
		}
		return io.MultiReader(bytes.NewReader(seen.Bytes()), io.TeeReader(stdin, &seen))
	}
	data, firstErr := Read(name, fromTheTop(), o)
	later := o
	var from time.Time
	for err := firstErr; err != nil; {
		late, isLate := errors.AsType[lateStart](err)
		if !isLate {
			return Data{}, err
		}
		from = laterOf(late.ReadableFrom(), from.AddDate(0, 0, 1))
		later.From = from.Format(time.DateOnly)
		if later.From > stored.Last {
			return Data{}, firstErr
		}
		data, err = Read(name, fromTheTop(), later)
	}
	data.options = o
	return data, nil
}
