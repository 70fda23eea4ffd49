package jumpvol

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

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
	return c.finish(ctx, merged, storage, nil)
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
	for i, part := range parts {
		wanted := merged.Settings
		wanted.Chain = i + 1
		if part.Settings != wanted || part.Seed != merged.Seed || len(parts) != wanted.Chains {
			return badInput(fmt.Errorf("--out needs chains 1 to %d of one command, each made with --chain: add the missing ones, or leave --out out", merged.Settings.Chains))
		}
		if isSamePath(part.Dir, storage.Out) {
			return badInput(fmt.Errorf("--out would replace %s, which is being merged: choose another folder", part.Dir))
		}
	}
	f, err := c.openFolder(storage, merged, replaceIt)
	if err != nil {
		return err
	}
	defer f.lock.Release()
	return f.store.Finish(merged.Draws, *merged.Outcome)
}
