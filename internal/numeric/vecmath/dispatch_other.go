//go:build !amd64 || purego

package vecmath

func accelerated() []*Kernels { return nil }
