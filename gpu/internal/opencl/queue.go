package opencl

import (
	"fmt"
	"runtime"
	"unsafe"
)

// A Queue runs kernels on one device, in order. It is not safe for concurrent use.
type Queue struct {
	cl                     *api
	platform               string
	device, context, queue handle
	kernels                []Kernel
}

// Open makes a context and a queue on the device.
func (d Device) Open() (*Queue, error) {
	var s status
	q := &Queue{cl: d.cl, platform: d.Platform, device: d.id}
	q.context = q.cl.CreateContext(0, 1, &d.id, 0, 0, &s)
	if err := s.check("clCreateContext"); err != nil {
		return nil, err
	}
	q.queue = q.cl.CreateCommandQueue(q.context, d.id, 0, &s)
	if err := s.check("clCreateCommandQueue"); err != nil {
		q.cl.ReleaseContext(q.context)
		return nil, err
	}
	return q, nil
}

// Close releases the queue and its kernels.
func (q *Queue) Close() {
	for _, k := range q.kernels {
		q.cl.ReleaseKernel(k.id)
	}
	q.cl.ReleaseCommandQueue(q.queue)
	q.cl.ReleaseContext(q.context)
}

// A Kernel is a compiled function.
type Kernel struct {
	// MaxGroupSize is the largest work-group in which the device can run it.
	MaxGroupSize int

	id handle
}

// Build compiles source and returns its kernel of that name.
func (q *Queue) Build(source, options, name string) (Kernel, error) {
	var s status
	var pinner runtime.Pinner
	defer pinner.Unpin()
	start, length := &[]byte(source)[0], uintptr(len(source))
	pinner.Pin(start)
	program := q.cl.CreateProgramWithSource(q.context, 1, &start, &length, &s)
	if err := s.check("clCreateProgramWithSource"); err != nil {
		return Kernel{}, err
	}
	defer q.cl.ReleaseProgram(program) // The kernel keeps it alive.
	if err := q.cl.BuildProgram(program, 1, &q.device, options, 0, 0).check("clBuildProgram"); err != nil {
		log := text(func(size uintptr, value unsafe.Pointer, needed *uintptr) status {
			return q.cl.GetProgramBuildInfo(program, q.device, programBuildLog, size, value, needed)
		})
		if log == "" {
			log = explainEmptyLog(q.platform)
		}
		return Kernel{}, fmt.Errorf("%w\n%s", err, log)
	}
	k := Kernel{id: q.cl.CreateKernel(program, name, &s)}
	if err := s.check("clCreateKernel"); err != nil {
		return Kernel{}, err
	}
	k.MaxGroupSize = int(number[uintptr](func(size uintptr, value unsafe.Pointer, needed *uintptr) status {
		return q.cl.GetKernelWorkGroupInfo(k.id, q.device, kernelWorkGroupSize, size, value, needed)
	}))
	q.kernels = append(q.kernels, k)
	return k, nil
}

// A Number is a type that kernels and Go lay out alike.
type Number interface{ int32 | float32 | float64 }

// A Buffer is memory on the device.
type Buffer struct{ id handle }

// Upload returns a buffer with a copy of values, which must not be empty.
func Upload[T Number](q *Queue, values []T) (Buffer, error) {
	return q.create(memoryCopyHost, sizeOf(values), unsafe.Pointer(&values[0]))
}

// Allocate returns a buffer of count undefined numbers.
func Allocate[T Number](q *Queue, count int) (Buffer, error) {
	return q.create(0, uintptr(count)*unsafe.Sizeof(T(0)), nil)
}

func sizeOf[T Number](values []T) uintptr { return uintptr(len(values)) * unsafe.Sizeof(T(0)) }

func (q *Queue) create(flags uint64, size uintptr, host unsafe.Pointer) (Buffer, error) {
	var s status
	id := q.cl.CreateBuffer(q.context, memoryReadWrite|flags, size, host, &s)
	return Buffer{id}, s.check("clCreateBuffer")
}

// Download waits for the queue, and then copies the start of a buffer to values.
func Download[T Number](q *Queue, b Buffer, values []T) error {
	return q.cl.EnqueueReadBuffer(q.queue, b.id, 1, 0, sizeOf(values), unsafe.Pointer(&values[0]), 0, 0, 0).check("clEnqueueReadBuffer")
}

// Release frees a buffer, if it was made.
func (q *Queue) Release(b Buffer) {
	if b.id != 0 {
		q.cl.ReleaseMemObject(b.id)
	}
}

// Run launches groups work-groups and waits for them. The kernel's arguments
// are the buffers and then the integers.
func (q *Queue) Run(k Kernel, groups, groupSize int, buffers []Buffer, integers ...int32) error {
	for i := range len(buffers) + len(integers) {
		var s status
		if i < len(buffers) {
			s = q.cl.SetKernelArg(k.id, uint32(i), unsafe.Sizeof(buffers[i].id), unsafe.Pointer(&buffers[i].id))
		} else {
			s = q.cl.SetKernelArg(k.id, uint32(i), 4, unsafe.Pointer(&integers[i-len(buffers)]))
		}
		if err := s.check("clSetKernelArg"); err != nil {
			return err
		}
	}
	global, local := uintptr(groups*groupSize), uintptr(groupSize)
	if err := q.cl.EnqueueNDRangeKernel(q.queue, k.id, 1, 0, &global, &local, 0, 0, 0).check("clEnqueueNDRangeKernel"); err != nil {
		return err
	}
	return q.cl.Finish(q.queue).check("clFinish")
}
