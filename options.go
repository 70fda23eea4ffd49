package jumpvol

import (
	"cmp"
	"fmt"

	"github.com/jumpvol/jumpvol/internal/devicechoice"
	"github.com/jumpvol/jumpvol/sampler"
)

// Options are those that every call has. The callbacks may be nil. One call never uses two of them at once.
type Options struct {
	// Seed decides every random result. Nil means 1; write new(uint64(7)) for 7.
	Seed *uint64
	// Threads has no effect on results. Zero means every core.
	Threads int
	// Device is "auto" (the default, which is the CPU), "cpu" or "gpu". GPU picks an OpenCL device by its number
	// or a part of its name, and Precision is "double" or "single". See docs/gpu.md.
	Device, GPU, Precision string

	// Note is told, a line at a time, how the input was understood and what is being done.
	Note func(line string)
	// Warn is told of the warnings that should not wait for the result, which has them too.
	Warn func(warning string)
	// Progress is told how far a stage has come, and is given the zero value when the work pauses or ends.
	Progress func(sampler.Progress)
}

func (o Options) validate() error {
	if o.Threads < 0 {
		return badInput(fmt.Errorf("--threads is %d: give a positive number, or leave it out to use every core", o.Threads))
	}
	if err := cmp.Or(checkWord("--device", o.Device, "auto", "cpu", "gpu"), checkWord("--precision", o.Precision, "double", "single")); err != nil {
		return err
	}
	return badInput(devicechoice.Check(o.GPU, o.Device))
}
