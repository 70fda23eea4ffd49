package sampler

// Defaults for a [Plan]'s zero fields.
const (
	DefaultChains   = 4
	DefaultMaxDraws = 25000
)

// A Plan says how much a batch sampler is to draw. The zero value gives the defaults.
type Plan struct {
	// Seed decides the result, whatever the number of threads.
	Seed   uint64
	Chains int
	// Only, unless zero, runs just that chain, counted from 1, and gives exactly
	// the draws that it would have among the others. It needs Draws.
	Only int
	// Draws is the number of draws per chain. Zero means as many as Goal
	// needs, up to MaxDraws.
	Draws, MaxDraws int
	Goal            Goal
	// Warmup is the length of warm-up per chain. Zero leaves it to the sampler.
	Warmup int
}
