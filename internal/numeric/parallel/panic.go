package parallel

import (
	"fmt"
	"path/filepath"
	"runtime"
	"strings"
)

// A Panic is one that [Contain] has stopped.
type Panic struct {
	Value any
	// Place is the function, file and line in which it began.
	Place string
}

func (p *Panic) Error() string {
	return fmt.Sprintf("the program failed inside, through no fault of the input (%v, in %s): please report that, and meanwhile try another model or other dates", p.Value, p.Place)
}

// Contain turns a panic in work into a [*Panic], also if it began on one of the goroutines of [For].
func Contain(work func() error) (err error) {
	defer func() {
		switch value := recover().(type) {
		case nil:
		case *Panic:
			err = value
		default:
			err = &Panic{value, placeOfPanic()}
		}
	}()
	return work()
}

// placeOfPanic must be called by a deferred function.
func placeOfPanic() string {
	const ownFrames = 3
	callers := make([]uintptr, 16)
	frames := runtime.CallersFrames(callers[:runtime.Callers(ownFrames, callers)])
	for {
		frame, more := frames.Next()
		if !more || !strings.HasPrefix(frame.Function, "runtime.") {
			return fmt.Sprintf("%s at %s:%d", filepath.Base(frame.Function), filepath.Base(frame.File), frame.Line)
		}
	}
}
