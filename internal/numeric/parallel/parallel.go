// Package parallel runs independent pieces of work on several threads.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Threads resolves a thread setting: zero or less means every core.
func Threads(setting int) int {
	if setting <= 0 {
		return runtime.GOMAXPROCS(0)
	}
	return setting
}

// For calls work(i) for every i below count, on up to [Threads] goroutines.
// It stops handing out work once the context is done, and returns its error.
// A panic in work ends the rest, and goes on in the caller as a [*Panic].
func For(ctx context.Context, threads, count int, work func(i int)) error {
	var next atomic.Int64
	var panicked atomic.Value
	takeWork := func() {
		for ctx.Err() == nil {
			i := int(next.Add(1)) - 1
			if i >= count {
				return
			}
			work(i)
		}
	}
	drain := func() {
		if err := Contain(func() error { takeWork(); return nil }); err != nil {
			panicked.CompareAndSwap(nil, err)
			next.Store(int64(count))
		}
	}
	var helpers sync.WaitGroup
	for range min(Threads(threads), count) - 1 {
		helpers.Go(drain)
	}
	drain()
	helpers.Wait()
	if first := panicked.Load(); first != nil {
		panic(first)
	}
	return ctx.Err()
}

// Briefly is [For] for work that is over too soon to need cancelling.
func Briefly(threads, count int, work func(i int)) {
	_ = For(context.Background(), threads, count, work) // Only a context makes it fail.
}
