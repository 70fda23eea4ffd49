//go:build !(amd64 || arm64) || purego

package vecmath

func accelerated() []*Kernels { return nil }
