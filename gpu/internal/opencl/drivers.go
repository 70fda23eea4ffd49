package opencl

// This file has what is known of the makers' drivers on Linux: where they lie, and what they may lack.

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

var nvidia = library{
	role: "NVIDIA's driver", name: "libnvidia-opencl.so.1",
	// Kubernetes and Docker mount it in the first, and Colab in the second.
	folders:    []string{"/usr/local/nvidia/lib64", "/usr/lib64-nvidia"},
	companions: []string{"libnvidia-gpucomp.so.*", "libnvidia-compiler.so.*", "libnvidia-nvvm.so.*", "libnvidia-ptxjitcompiler.so.*", "libcuda.so.1"},
}

var makersDrivers = []library{
	nvidia,
	{role: "AMD's driver", name: "libamdocl64.so", folders: []string{"/opt/rocm/lib"}},
	{role: "Intel's driver", name: "libigdrcl.so", folders: []string{"/usr/lib/x86_64-linux-gnu/intel-opencl"}},
}

// Explain says what was looked for, and what is missing for a graphics card to be found.
func (s *Search) Explain() string {
	return "Looked for:\n  " + strings.Join(s.findings, "\n  ") + "\n" + s.cure(exists)
}

// cure judges by the libraries that loaded, and by the files that a kernel's driver makes.
func (s *Search) cure(exists func(path string) bool) string {
	hasLoaded := func(driver library) bool {
		return slices.ContainsFunc(s.loaded, func(l library) bool { return strings.HasSuffix(l.name, driver.name) })
	}
	switch {
	case os.Getenv(LibraryVariable) != "":
		return LibraryVariable + " allows that library alone: correct it, or unset it to search the usual places."
	case exists("/dev/dxg"):
		return "This is WSL2, for which NVIDIA offers no OpenCL: run the Windows build of bayes."
	case slices.ContainsFunc(makersDrivers, hasLoaded):
		return "A card's driver is there, but it reaches no card. Start a container with --gpus all, choose a GPU runtime on Colab, " +
			"or check CUDA_VISIBLE_DEVICES and your right to use the card's files in /dev."
	case exists("/dev/nvidiactl") || exists("/proc/driver/nvidia/version"):
		return "NVIDIA's kernel driver is there, but its library " + nvidia.name + " is missing. Start a container with --gpus all and " +
			"NVIDIA_DRIVER_CAPABILITIES=compute,utility, install the driver's OpenCL package, or give the library's path in " + LibraryVariable + "."
	default:
		return "No card's OpenCL driver was found. If this machine has a card, install that, or give its library's path in " + LibraryVariable + "."
	}
}

// explainEmptyLog stands in for the log of a build whose compiler never ran.
func explainEmptyLog(platform string) string {
	const cause = "The build's log is empty, so the driver could not start its compiler."
	if !strings.Contains(platform, "NVIDIA") {
		return fmt.Sprintf("%s Install the whole of the driver %q, with the compiler's libraries.", cause, platform)
	}
	lines := []string{cause + " Looked for:"}
	for _, name := range []string{"libnvidia-nvvm.so.4", "libnvidia-ptxjitcompiler.so.1"} {
		outcome := "found"
		if _, err := (library{name: name, folders: nvidia.folders}).open(); err != nil {
			outcome = "missing: " + err.Error()
		}
		lines = append(lines, fmt.Sprintf("  %s: %s", name, outcome))
	}
	return strings.Join(append(lines, "They come with NVIDIA's driver, and must be of its version. Mount them in the container too, or add their folder to LD_LIBRARY_PATH."), "\n")
}
