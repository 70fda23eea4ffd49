package jumpvol

import (
	"cmp"
	"context"

	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
)

// OpenOptions tune [Open] and [Merge].
type OpenOptions struct {
	Options
	// Family is the run's model, if that is your own and is not registered. Without its
	// model a run has its summary, draws and evidence, and the rest gives [model.ErrAbsent].
	Family model.Family
}

// families lists the run's own model, if it has one that is sound.
func (o OpenOptions) families() ([]model.Family, error) {
	if o.Family == nil {
		return nil, nil
	}
	_, err := model.New(o.Family, model.TradingDays)
	return []model.Family{o.Family}, badInput(err)
}

func (o OpenOptions) read(dir string) (*runstore.Run, error) {
	families, err := o.families()
	if err != nil {
		return nil, err
	}
	run, err := runstore.Open(cmp.Or(dir, "."), families...)
	return run, badInput(err)
}

// Open reads a finished run from its folder, and checks it. If it has not
// converged, it comes with an error that wraps [ErrNotConverged].
func Open(ctx context.Context, dir string, o OpenOptions) (*Run, error) {
	c, err := newCall(o.Options)
	if err != nil {
		return nil, err
	}
	stored, err := o.read(dir)
	if err != nil {
		return nil, err
	}
	return c.finish(ctx, stored, Storage{}, nil)
}
