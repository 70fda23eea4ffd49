package gpu

import (
	"math"
	"sort"
	"time"
)

// leastSaving is the share of a batch's time that a device must save to be given any of it.
const leastSaving = 0.2

// perDay is in seconds per day of the series, as all times in this file are. It is never zero, even on a coarse clock.
func perDay(took time.Duration, days int) float64 {
	return max(took, time.Microsecond).Seconds() / float64(days)
}

// A cpuTiming predicts the CPU's time for a batch.
type cpuTiming struct {
	threads int
	// round is the time in which every thread does one set.
	round float64
}

func (t cpuTiming) rounds(sets int) float64 { return math.Ceil(float64(sets) / float64(t.threads)) }

func (t cpuTiming) of(sets int) float64 { return t.rounds(sets) * t.round }

// overCores sums a batch's time over the cores that it kept busy.
func (t cpuTiming) overCores(sets int, took time.Duration) time.Duration {
	return took * time.Duration(min(sets, t.threads))
}

// observe moves the estimate halfway to what a batch showed.
func (t *cpuTiming) observe(sets, days int, took time.Duration) {
	if sets == 0 {
		return
	}
	round := perDay(took, days) / t.rounds(sets)
	if t.round == 0 {
		t.round = round
	}
	t.round = math.Sqrt(t.round * round)
}

// A deviceTiming predicts a device's time for a batch, which hardly grows until the device is full.
type deviceTiming struct {
	// measured holds a trial's batches, by rising size.
	measured []measurement
	// drift is the factor by which batches have lately taken longer than in the trial.
	drift float64
}

type measurement struct {
	sets int
	time float64
}

func (m measurement) perSet() float64 { return m.time / float64(m.sets) }

func (t deviceTiming) largest() measurement { return t.measured[len(t.measured)-1] }

// perSet is the time for each set of a full batch.
func (t deviceTiming) perSet() float64 { return t.drift * t.largest().perSet() }

// of interpolates between the measurements, and is proportional beyond them.
func (t deviceTiming) of(sets int) float64 {
	below := measurement{time: t.measured[0].time}
	for _, above := range t.measured {
		if sets <= above.sets {
			share := float64(sets-below.sets) / float64(above.sets-below.sets)
			return t.drift * (below.time + share*(above.time-below.time))
		}
		below = above
	}
	return float64(sets) * t.perSet()
}

// isSaturated reports whether the largest batch was hardly more efficient than the one before.
func (t deviceTiming) isSaturated() bool {
	const leastGain = 1.25
	return len(t.measured) > 1 && t.measured[len(t.measured)-2].perSet() < leastGain*t.largest().perSet()
}

// observe moves the estimate halfway to what a batch showed. It believes a stall at
// once, since the CPU would have to wait out a second one.
func (t *deviceTiming) observe(sets, days int, took time.Duration) {
	const stall = 4
	ratio := perDay(took, days) / t.of(sets)
	if ratio < stall {
		ratio = math.Sqrt(ratio)
	}
	t.drift *= ratio
}

// deviceShare is how many of a batch's sets the device should take for both to
// finish together. It is zero if that would save too little.
func deviceShare(cpu cpuTiming, device deviceTiming, sets int) int {
	if sets < leastBatch {
		return 0
	}
	share := sort.Search(sets, func(share int) bool { return share >= leastBatch && device.of(share) >= cpu.of(sets-share) })
	if device.of(share) > (1-leastSaving)*cpu.of(sets) {
		return 0
	}
	return share
}

// fullBatch is what fills the device, and what the CPU does meanwhile. It is 1 if the device saves too little even then.
func fullBatch(cpu cpuTiming, device deviceTiming) int {
	width := device.largest().sets
	sets := width + cpu.threads*int(device.of(width)/cpu.round)
	if deviceShare(cpu, device, sets) == 0 {
		return 1
	}
	return sets
}
