package gpu

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"slices"
	"time"
	"unsafe"

	"github.com/jumpvol/jumpvol/gpu/internal/opencl"
	"github.com/jumpvol/jumpvol/internal/filtering/grid"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

//go:embed filter.cl
var source string

const (
	// A launch is kept to about launchTime, far below the two seconds after
	// which a display's watchdog resets the device.
	launchTime = 100 * time.Millisecond
	// localPerItem bounds the numbers of local memory that a work-item needs.
	localPerItem = 16
	// mostGroupSize suits windows of some tens of nodes: two warps, or one wavefront.
	mostGroupSize = 64
	// mostWork bounds a launch's scratch space, in bytes.
	mostWork = 128 << 20
)

// A runner takes parameter sets through the series on a device.
type runner interface {
	// run returns each set's outcome.
	// The sets have the same number of intensity nodes.
	run(ctx context.Context, returns []float64, sets []layout) ([]outcome, error)
	close()
}

type outcome struct {
	logLikelihood, pruned, cancellation float64
	failed                              bool
}

type launcher[T float32 | float64] struct {
	device opencl.Device
	queue  *opencl.Queue
	// kernels[rates] is built when it is first needed.
	kernels [maxRates + 1]sizedKernel
}

type sizedKernel struct {
	opencl.Kernel
	groupSize int
}

func newRunner(device opencl.Device, precision Precision) (runner, error) {
	queue, err := device.Open()
	if err != nil {
		return nil, err
	}
	if precision == Single {
		return &launcher[float32]{device: device, queue: queue}, nil
	}
	return &launcher[float64]{device: device, queue: queue}, nil
}

func (l *launcher[T]) close() { l.queue.Close() }

func (*launcher[T]) bytes(numbers int) int64 { return int64(numbers) * int64(unsafe.Sizeof(T(0))) }

// kernel builds for the largest group that the device and the compiled code allow.
func (l *launcher[T]) kernel(rates int) (sizedKernel, error) {
	for size := mostGroupSize; l.kernels[rates].groupSize == 0; size /= 2 {
		if size == 0 {
			return sizedKernel{}, errors.New("the device has too little local memory for any work-group")
		}
		if size > l.device.MaxGroupSize || l.bytes(size*localPerItem) > l.device.LocalMemory {
			continue
		}
		options := fmt.Sprintf("-cl-std=CL1.2 -DGROUP=%d -DRATES=%d -DMAX_JUMPS=%d -DMAX_DAYS=%d -DTAIL_DEGREE=%d",
			size, rates, maxJumps, maxDays, vecmath.MassTailDegree)
		options += fmt.Sprintf(" -DSHARPNESS=%gf -DSHARPNESS_DAYS=%d -DMOST_SHARPNESS=%d", grid.Sharpness, grid.SharpnessDays, grid.MostSharpness)
		if l.bytes(1) == 8 {
			options += " -DDOUBLE"
		}
		kernel, err := l.queue.Build(source, options, "advance")
		if err != nil {
			return sizedKernel{}, err
		}
		if kernel.MaxGroupSize >= size {
			l.kernels[rates] = sizedKernel{kernel, size}
		}
	}
	return l.kernels[rates], nil
}

func (l *launcher[T]) run(ctx context.Context, returns []float64, sets []layout) (results []outcome, err error) {
	kernel, err := l.kernel(sets[0].rates())
	if err != nil {
		return nil, err
	}
	stride := 0
	for _, set := range sets {
		stride = max(stride, (set.nodes+coalesced-1)/coalesced*coalesced)
	}
	// The scratch space is the largest buffer, and the others together are smaller.
	room := min(l.device.MaxAllocation, l.device.GlobalMemory/4, mostWork)
	fit := max(int(room/l.bytes(workSize(sets[0].rates(), stride, kernel.groupSize))), 1)
	for part := range slices.Chunk(sets, fit) {
		outcomes, err := l.launch(ctx, kernel, returns, part, stride)
		if err != nil {
			return nil, err
		}
		results = append(results, outcomes...)
	}
	return results, nil
}

// upload returns the kernel's buffers, in the order of its arguments.
func (l *launcher[T]) upload(returns []float64, sets []layout, stride, groupSize int) ([]opencl.Buffer, error) {
	var constants, joint, progress []T
	for _, set := range sets {
		constants = appendAs(constants, set.constants(stride))
		joint = appendAs(joint, set.start(stride))
		progress = append(progress, []T{atEnd: T(set.nodes), progressSize - 1: 0}...)
	}
	buffers, errs := make([]opencl.Buffer, 6), make([]error, 6)
	for i, values := range [][]T{appendAs[T](nil, returns), appendAs[T](nil, tailTable()), constants, joint, nil, progress} {
		if values == nil {
			buffers[i], errs[i] = opencl.Allocate[T](l.queue, len(sets)*workSize(sets[0].rates(), stride, groupSize))
		} else {
			buffers[i], errs[i] = opencl.Upload(l.queue, values)
		}
	}
	return buffers, errors.Join(errs...)
}

func appendAs[T float32 | float64](to []T, values []float64) []T {
	for _, x := range values {
		to = append(to, T(x))
	}
	return to
}

func (l *launcher[T]) launch(ctx context.Context, kernel sizedKernel, returns []float64, sets []layout, stride int) ([]outcome, error) {
	buffers, err := l.upload(returns, sets, stride, kernel.groupSize)
	for _, buffer := range buffers {
		defer l.queue.Release(buffer)
	}
	if err != nil {
		return nil, err
	}
	results := make([]outcome, len(sets))
	progress := make([]T, len(sets)*progressSize)
	days := 1 // in the next launch
	for day := 0; day < len(returns); {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		end := min(day+days, len(returns))
		started := time.Now()
		if err := l.queue.Run(kernel.Kernel, len(sets), kernel.groupSize, buffers, int32(stride), int32(day), int32(end)); err != nil {
			return nil, err
		}
		if err := opencl.Download(l.queue, buffers[len(buffers)-1], progress); err != nil {
			return nil, err
		}
		// The days are added up here, so that the sum does not depend on where launches end.
		for i := range results {
			p, r := progress[i*progressSize:], &results[i]
			r.failed = p[atFailed] != 0
			r.pruned = float64(p[atPruned])
			r.cancellation = float64(p[atCancellation])
			for _, logDensity := range p[atLogDensities:][:end-day] {
				r.logLikelihood += float64(logDensity)
			}
		}
		affordable := int(float64(days) * float64(launchTime) / float64(time.Since(started)+1))
		day = end
		days = max(min(affordable, 2*days, maxDays), 1)
	}
	return results, nil
}
