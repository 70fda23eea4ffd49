package vecmath

// This line is not in dispatch_arm64.go, which go generate reads only on ARM64.
//go:generate go run -tags purego ./neongen -out kernels_arm64.s
