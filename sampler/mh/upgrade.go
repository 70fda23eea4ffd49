package mh

import (
	"context"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
)

// upgrade completes a state that was saved without a map, as those of format 1 are.
//
// Its proposal stays, since any will do. Its chains stay if their draws have the
// densities that were saved with them. They do not where the floor under the first
// variance matters, for there format 1 has another likelihood, in other coordinates.
func (r *run) upgrade(ctx context.Context) error {
	const tolerance = 0.05 // nats
	if err := r.mapPosterior(ctx); err != nil {
		return err
	}
	if r.target.Guide != nil { // A noisy likelihood cannot be compared.
		return nil
	}
	var saved []density.Point
	var coordinates [][]float64
	for _, w := range r.Walks {
		for i, d := range w.Draws {
			if i == 0 || !slices.Equal(d.Coordinates, w.Draws[i-1].Coordinates) {
				saved = append(saved, d.Point)
				coordinates = append(coordinates, d.Coordinates)
			}
		}
	}
	points, err := r.evaluate(ctx, coordinates)
	for i, p := range points {
		if !(math.Abs(p.LogDensity-saved[i].LogDensity) <= tolerance) {
			r.Walks = nil
		}
	}
	return err
}

// hasOldScreen reports whether a state of format 1 has a screen by a polynomial, or one that lacks its ratio.
func (a *adaptation) hasOldScreen() bool { return a.Screen != nil && a.Screen.Ratio == 0 }

// upgradeScreen replaces a polynomial by a surface, and tunes the screen anew. The
// chains stay, since every draw holds the density of the proposal that it came from.
func (r *run) upgradeScreen() {
	a := &r.Adaptation
	if !a.hasNetworks() {
		a.Screen = nil
		a.renewSurface(r.target.Prior)
	}
	if a.Screen == nil {
		a.Pool = nil // Its weights were not kept up under the screen.
		return
	}
	r.tuneScreen(rng.New(r.Seed, streamUpgrade))
}
