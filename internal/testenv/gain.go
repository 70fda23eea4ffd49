package testenv

import (
	"testing"
	"time"
)

// ReportGain runs two ways to do one job in turn, and reports how many times as fast the second is.
func ReportGain(b *testing.B, slow, fast func()) {
	b.Helper()
	var slowTime, fastTime time.Duration
	for b.Loop() {
		started := time.Now()
		slow()
		between := time.Now()
		fast()
		slowTime += between.Sub(started)
		fastTime += time.Since(between)
	}
	b.ReportMetric(float64(slowTime)/float64(fastTime), "times")
}
