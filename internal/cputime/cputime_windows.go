// Package cputime reads the processor time that this process has used.
package cputime

import (
	"time"

	"golang.org/x/sys/windows"
)

// Used is the user and system time of all threads so far, or zero if unknown.
func Used() time.Duration {
	var created, exited, kernel, user windows.Filetime
	if windows.GetProcessTimes(windows.CurrentProcess(), &created, &exited, &kernel, &user) != nil {
		return 0
	}
	ticks := func(t windows.Filetime) time.Duration {
		return time.Duration(t.HighDateTime)<<32 | time.Duration(t.LowDateTime)
	}
	return 100 * time.Nanosecond * (ticks(kernel) + ticks(user))
}
