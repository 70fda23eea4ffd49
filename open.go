package jumpvol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/jumpvol/jumpvol/internal/report"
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
	return c.deliver(ctx, stored, Storage{}, nil)
}

// Merge opens runs of one posterior as one, and checks that: the parts need not have
// converged alone. To be stored, they must be all the chains of one [Sample].
func Merge(ctx context.Context, dirs []string, o OpenOptions, storage Storage) (*Run, error) {
	c, err := newCall(o.Options)
	if err != nil {
		return nil, err
	}
	if len(dirs) == 0 || storage.Resume {
		return nil, badInput(errors.New("merging takes one or more runs, and cannot be resumed: name their folders, and leave out Resume"))
	}
	parts := make([]*runstore.Run, len(dirs))
	for i, dir := range dirs {
		if parts[i], err = o.read(dir); err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(parts, func(a, b *runstore.Run) int { return a.Settings.Chain - b.Settings.Chain })
	merged, err := c.merge(parts)
	if err != nil {
		return nil, err
	}
	if storage.Out != "" {
		if err := c.storeMerged(merged, parts, storage); err != nil {
			return nil, err
		}
	}
	return c.deliver(ctx, merged, storage, nil)
}

func (c *call) merge(parts []*runstore.Run) (*runstore.Run, error) {
	if len(parts) == 1 && parts[0].Command == runstore.Learn {
		return parts[0], nil
	}
	merged, dropped, err := runstore.Merge(parts)
	if err != nil {
		return nil, badInput(err)
	}
	if dropped > 0 {
		c.note(fmt.Sprintf("The chains differ in length and were cut to the shortest, which leaves out %d draws.", dropped))
	}
	// The same returns may have come from files that raised different warnings.
	ofData := []string{}
	for _, part := range parts {
		ofData = report.AppendNew(ofData, part.Data.Warnings...)
	}
	merged.Data.Warnings = ofData
	if len(parts) > 1 {
		merged.Dir = "" // No folder holds it yet.
	}
	return merged, nil
}

// storeMerged takes only all the chains of one command, so that the result is the run that its manifest describes.
func (c *call) storeMerged(merged *runstore.Run, parts []*runstore.Run, storage Storage) error {
	if merged.Command == runstore.Learn {
		return badInput(fmt.Errorf("%s is a learn run, which cannot be merged: leave --out out", merged.Dir))
	}
	target, _ := os.Stat(storage.Out) // A folder that is not there is none of the parts.
	for i, part := range parts {
		wanted := merged.Settings
		if wanted.Chain = i + 1; part.Settings != wanted || part.Seed != merged.Seed || len(parts) != wanted.Chains {
			return badInput(fmt.Errorf("--out needs chains 1 to %d of one command, each made with --chain: add the missing ones, or leave --out out", merged.Settings.Chains))
		}
		if info, err := os.Stat(part.Dir); err == nil && os.SameFile(info, target) {
			return badInput(fmt.Errorf("--out would replace %s, which is being merged: choose another folder", part.Dir))
		}
	}
	f, err := c.openFolder(storage, merged, replaceIt)
	if err != nil {
		return err
	}
	defer f.close()
	return f.store.Finish(merged.Draws, *merged.Outcome)
}
