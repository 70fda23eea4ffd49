//go:build unix

// Package cputime reads the processor time that this process has used.
package cputime

import (
	"syscall"
	"time"
)

// Used is the user and system time of all threads so far, or zero if unknown.
func Used() time.Duration {
	var usage syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_SELF, &usage) != nil {
		return 0
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
