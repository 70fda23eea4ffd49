package cli

import (
	"os"
	"runtime/debug"
)

// collectSooner lets the heap grow by half between collections, where Go would let it double, unless
// the user has set GOGC. A learner makes garbage so fast that its peak memory is mostly that headroom.
func collectSooner() (restore func()) {
	const percent = 50
	if os.Getenv("GOGC") != "" {
		return func() {}
	}
	previous := debug.SetGCPercent(percent)
	return func() { debug.SetGCPercent(previous) }
}
