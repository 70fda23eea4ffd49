package opencl

import (
	"fmt"
	"runtime"
	"unsafe"
)

// A Queue runs kernels on one device, in order. It is not safe for concurrent use.
type Queue struct {
	device, context, queue handle
	kernels                []Kernel
}

// Open makes a context and a queue on the device.
func (d Device) Open() (*Queue, error) {
	var s status
	q := &Queue{device: d.id}
	q.context = cl.CreateContext(0, 1, &d.id, 0, 0, &s)
	if err := s.check("clCreateContext"); err != nil {
		return nil, err
	}
	q.queue = cl.CreateCommandQueue(q.context, d.id, 0, &s)
	if err := s.check("clCreateCommandQueue"); err != nil {
		cl.ReleaseContext(q.context)
		return nil, err
	}
	return q, nil
}

// Close releases the queue and its kernels.
func (q *Queue) Close() {
	for _, k := range q.kernels {
		cl.ReleaseKernel(k.id)
	}
	cl.ReleaseCommandQueue(q.queue)
	cl.ReleaseContext(q.context)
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
	program := cl.CreateProgramWithSource(q.context, 1, &start, &length, &s)
	if err := s.check("clCreateProgramWithSource"); err != nil {
		return Kernel{}, err
	}
	defer cl.ReleaseProgram(program) // The kernel keeps it alive.
	if err := cl.BuildProgram(program, 1, &q.device, options, 0, 0).check("clBuildProgram"); err != nil {
		return Kernel{}, fmt.Errorf("%w\n%s", err, text(func(size uintptr, value unsafe.Pointer, needed *uintptr) status {
			return cl.GetProgramBuildInfo(program, q.device, programBuildLog, size, value, needed)
		}))
	}
	k := Kernel{id: cl.CreateKernel(program, name, &s)}
	if err := s.check("clCreateKernel"); err != nil {
		return Kernel{}, err
	}
	k.MaxGroupSize = int(number[uintptr](func(size uintptr, value unsafe.Pointer, needed *uintptr) status {
		return cl.GetKernelWorkGroupInfo(k.id, q.device, kernelWorkGroupSize, size, value, needed)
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
	id := cl.CreateBuffer(q.context, memoryReadWrite|flags, size, host, &s)
	return Buffer{id}, s.check("clCreateBuffer")
}

// Download waits for the queue, and then copies the start of a buffer to values.
func Download[T Number](q *Queue, b Buffer, values []T) error {
	return cl.EnqueueReadBuffer(q.queue, b.id, 1, 0, sizeOf(values), unsafe.Pointer(&values[0]), 0, 0, 0).check("clEnqueueReadBuffer")
}

// Release frees the buffer, if it was made.
func (b Buffer) Release() {
	if b.id != 0 {
		cl.ReleaseMemObject(b.id)
	}
}

// Run launches groups work-groups and waits for them. The kernel's arguments
// are the buffers and then the integers.
func (q *Queue) Run(k Kernel, groups, groupSize int, buffers []Buffer, integers ...int32) error {
	for i := range len(buffers) + len(integers) {
		var s status
		if i < len(buffers) {
			s = cl.SetKernelArg(k.id, uint32(i), unsafe.Sizeof(buffers[i].id), unsafe.Pointer(&buffers[i].id))
		} else {
			s = cl.SetKernelArg(k.id, uint32(i), 4, unsafe.Pointer(&integers[i-len(buffers)]))
		}
		if err := s.check("clSetKernelArg"); err != nil {
			return err
		}
	}
	global, local := uintptr(groups*groupSize), uintptr(groupSize)
	if err := cl.EnqueueNDRangeKernel(q.queue, k.id, 1, 0, &global, &local, 0, 0, 0).check("clEnqueueNDRangeKernel"); err != nil {
		return err
	}
	return cl.Finish(q.queue).check("clFinish")
}
