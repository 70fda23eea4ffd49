// Package rng gives seeded random streams that do not depend on one another,
// so that results are the same however work is divided among threads.
package rng

import (
	"math/rand/v2"

	exprand "golang.org/x/exp/rand" //nolint:staticcheck // Deprecated upstream, but stored runs rely on its exact sequence.
)

// New returns the stream that a seed and a path of labels name. Different
// paths under one seed give independent streams.
func New(seed uint64, path ...uint64) *rand.Rand {
	key := mix(seed)
	for _, label := range path {
		key = mix(key + mix(label))
	}
	source := &exprand.PCGSource{}
	source.Seed(key)
	return rand.New(source)
}

// mix is the SplitMix64 step (Steele, Lea and Flood 2014): a bijection that
// sends neighbouring integers far apart.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
