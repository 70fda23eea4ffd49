package dnfcore

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
)

// MarshalBinary saves the filter's state.
func (f *Filter) MarshalBinary() ([]byte, error) {
	var buffer bytes.Buffer
	if err := gob.NewEncoder(&buffer).Encode(saved{f.setup(), saveProgress(&f.progress)}); err != nil {
		return nil, fmt.Errorf("saving the filter: %w", err)
	}
	return buffer.Bytes(), nil
}

// UnmarshalBinary restores a saved state into a filter that [NewFilter] made
// with the same dynamics and accuracy. It then goes on exactly as the saved one.
func (f *Filter) UnmarshalBinary(data []byte) error {
	if f.engine.table.dynamics == nil {
		return errors.New("a saved filter needs its dynamics: restore it into a filter from NewFilter")
	}
	var s saved
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&s); err != nil {
		return fmt.Errorf("the saved filter is damaged: %w", err)
	}
	if s.Setup != f.setup() {
		return fmt.Errorf("the filter was saved for %s, not %s: restore it with the same parameters and accuracy", s.Setup, f.setup())
	}
	p := s.Progress.restore()
	if p.DeepUntil == 0 {
		p.Spared = 0 // It is not in use, and stored filters may hold that of the dynamics before a reset.
	}
	if p.Refinements < 0 || p.Refinements > maxRefinements {
		return errors.New("the saved filter is damaged: it names no grid")
	}
	if p.Refinements != f.Refinements {
		if err := f.engine.reset(f.engine.whole, f.engine.resolution, p.Refinements); err != nil {
			return err
		}
	}
	f.engine.setIntensityLevel(min(max(p.IntensityLevel, 0), maxIntensityLevel))
	if !f.engine.holds(&p.Now) || !f.engine.holds(&p.Newer) || !f.engine.holds(&p.Older) || !(p.Depth >= 1 && p.Depth <= maxDepth && p.Spared >= 0 && p.Spared <= 2*p.Depth) {
		f.engine.setIntensityLevel(f.IntensityLevel)
		return errors.New("the saved filter is damaged: its windows do not fit its grid")
	}
	f.progress, f.engine.counts, f.coarser = *p, 0, nil
	return nil
}

// holds reports whether the engine can advance a prediction that came from outside.
func (e *engine) holds(b *prediction) bool {
	const farthestBlock = 1 << 50
	w := b.Window
	if g := e.intensity.grid; g != nil && len(b.Joint) != len(b.Blocks)*g.Strips() {
		return false
	}
	return b.Days >= 0 && w.Grade.Level >= 0 && w.Grade.Level < 64 && w.Grade.Knee >= 0 && len(b.Blocks) > 0 && len(b.Blocks) == w.blocks() &&
		int64(max(w.End, -w.First)) < farthestBlock && (w.First >= 0 || !e.table.finest.Reflects())
}
