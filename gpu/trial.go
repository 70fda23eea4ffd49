package gpu

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/jumpvol/jumpvol/model"
)

const (
	// firstWait is the CPU's time, summed over cores, after which compiling kernels can pay.
	// Each later trial waits waitGrowth times as long, and at least that many times what the last one took.
	firstWait  = 2 * time.Second
	waitGrowth = 4
	// After mostTrials in a row that led to no work for the device, it is given up.
	mostTrials = 3
	// agreement is the nats within which a GPU must match the CPU.
	agreement = 0.05
)

var (
	errWrongValues = errors.New("does not give the CPU's values")
	errNoVerdict   = errors.New("computed none of the sets")
)

// trial takes the fastest candidate that gives the known values of the sets and saves time, if there is one.
func (a *Auto) trial(ctx context.Context, days int, sets [][]float64, known []model.Evaluation) {
	wasInUse := a.device != nil
	if a.trials == mostTrials {
		a.giveUp()
		return
	}
	a.release()
	a.alone = 0
	a.wait = waitGrowth * a.wait
	a.trials++
	mayYetServe := false
	took := time.Duration(0)
	for _, opened := range a.open() {
		c := &stopwatch{candidate: opened}
		timing, err := a.measure(ctx, c, days, sets, known)
		took += c.total
		if err == nil || errors.Is(err, errNoVerdict) || ctx.Err() != nil {
			mayYetServe = true
		} else {
			a.settings.notify(fmt.Sprintf("%v is not used: it %v", c, err))
		}
		savesTime := err == nil && fullBatch(a.cpuTime, timing) > 1
		if savesTime && (a.device == nil || timing.perSet() < a.deviceTime.perSet()) {
			a.release()
			a.device, a.deviceTime = opened, timing
		} else {
			c.Close()
		}
	}
	a.wait = max(a.wait, waitGrowth*took*time.Duration(a.cpuTime.threads))
	switch {
	case a.device == nil && (!mayYetServe || a.trials == mostTrials):
		a.giveUp()
	case a.device != nil && !wasInUse:
		a.settings.notify(fmt.Sprintf("using %v beside the CPU", a.device))
	}
}

// A stopwatch adds up the time of a candidate's batches.
type stopwatch struct {
	candidate
	total time.Duration
}

func (s *stopwatch) timed(ctx context.Context, days int, sets [][]float64) ([]model.Evaluation, time.Duration, error) {
	results, took, err := s.candidate.timed(ctx, days, sets)
	s.total += took
	return results, took, err
}

// measure checks a candidate's values, and then times it on ever larger batches up to its full width.
func (a *Auto) measure(ctx context.Context, c candidate, days int, sets [][]float64, known []model.Evaluation) (deviceTiming, error) {
	if err := check(ctx, c, days, sets, known); err != nil {
		return deviceTiming{}, err
	}
	// The check has compiled every kernel that copies of these sets need.
	width := max(c.BatchSize(), len(sets))
	copies := slices.Repeat(sets, width/len(sets)+1)
	timing := deviceTiming{drift: 1}
	for size := len(sets); ; size = min(4*size, width) {
		_, took, err := c.timed(ctx, days, copies[:size])
		if err = failure(c, err); err != nil {
			return deviceTiming{}, err
		}
		timing.measured = append(timing.measured, measurement{size, perDay(took, days)})
		// A slow device is spared the larger batches, which could take minutes.
		isHopeless := timing.of(size)*leastSaving > a.cpuTime.of(width)
		if size == width || isHopeless || timing.isSaturated() {
			return timing, nil
		}
	}
}

// failure says why a candidate's last batch does not count, or returns nil.
func failure(c candidate, err error) error {
	switch {
	case err != nil:
		return fmt.Errorf("failed: %w", err)
	case !c.Offloads():
		return errors.New("failed")
	default:
		return nil
	}
}

// check compares the values near the best, which are the ones that matter.
func check(ctx context.Context, c candidate, days int, sets [][]float64, known []model.Evaluation) error {
	const near = 10 // nats
	got, _, err := c.timed(ctx, days, sets)
	if err = failure(c, err); err != nil {
		return err
	}
	best := math.Inf(-1)
	for _, want := range known {
		if want.Err == nil {
			best = max(best, want.LogLikelihood)
		}
	}
	if math.IsInf(best, -1) || c.OnDevice() == 0 {
		return errNoVerdict
	}
	for i, want := range known {
		matters := want.Err == nil && want.LogLikelihood > best-near
		agrees := got[i].Err == nil && math.Abs(got[i].LogLikelihood-want.LogLikelihood) < agreement
		if matters && !agrees {
			return errWrongValues
		}
	}
	return nil
}
