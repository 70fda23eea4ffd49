package opencl

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"unsafe"

	"github.com/jumpvol/jumpvol/internal/testenv"
)

// pocl is the path of a driver that exports none of OpenCL's usual functions, as NVIDIA's does not.
func pocl(t *testing.T) string {
	paths, _ := filepath.Glob("/usr/lib/*/libpocl.so.2")
	if len(paths) == 0 {
		testenv.Missing(t, "PoCL is not installed")
	}
	return paths[0]
}

func TestADriverInItsOwnFolderRunsWithNoLoader(t *testing.T) {
	driver := library{role: "a driver", name: "libpretend-opencl.so.1", folders: []string{t.TempDir(), t.TempDir()}}
	testenv.Must(0, os.Symlink(pocl(t), filepath.Join(driver.folders[1], driver.name)))
	var s Search
	if s.try(driver); len(s.Devices) == 0 {
		t.Fatal(s.Explain())
	}
	q := testenv.Must(s.Devices[0].Open())
	defer q.Close()
	kernel := testenv.Must(q.Build("__kernel void add(__global int *x, int y) { x[get_global_id(0)] += y; }", "", "add"))
	values := []int32{1, 2}
	buffer := testenv.Must(Upload(q, values))
	defer q.Release(buffer)
	testenv.Must(0, q.Run(kernel, 2, 1, []Buffer{buffer}, 10))
	if err := Download(q, buffer, values); err != nil || values[0] != 11 || values[1] != 12 {
		t.Errorf("got %v, %v", values, err)
	}
}

func TestADeviceFoundInSeveralWaysIsListedOnce(t *testing.T) {
	folder := t.TempDir()
	testenv.Must(0, os.WriteFile(filepath.Join(folder, "a.icd"), []byte(pocl(t)+"\n"), 0o666))
	var registered, loaded Search
	if registered.tryRegistered(folder); len(registered.Devices) == 0 {
		t.Fatal(registered.Explain())
	}
	loaded.try(library{name: "libOpenCL.so.1"})
	before := len(loaded.Devices)
	if loaded.tryRegistered(folder); before == 0 || len(loaded.Devices) != before {
		t.Errorf("%d devices became %d. %s", before, len(loaded.Devices), loaded.Explain())
	}
}

func TestAFailedSearchSaysWhatIsMissing(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux has its drivers searched for")
	}
	t.Setenv(LibraryVariable, "")
	var s Search
	s.try(library{role: "a driver", name: "libabsent.so.1", folders: []string{"/no/such/folder"}})
	s.try(library{role: "the loader", name: "libm.so.6"})
	s.tryRegistered(t.TempDir())
	for _, want := range []string{"libabsent.so.1: not on the library path, nor in /no/such/folder", "libm.so.6: is no OpenCL library", "ICD files in"} {
		if !strings.Contains(s.Explain(), want) {
			t.Errorf("no %q in %s", want, s.Explain())
		}
	}
	for file, want := range map[string]string{"": "No card's OpenCL driver", "/dev/dxg": "WSL2", "/dev/nvidiactl": "libnvidia-opencl.so.1 is missing"} {
		if got := s.cure(func(path string) bool { return path == file }); !strings.Contains(got, want) {
			t.Errorf("with %q: %s", file, got)
		}
	}
	s.loaded = []library{nvidia}
	if got := s.cure(func(path string) bool { return path == "/dev/nvidiactl" }); !strings.Contains(got, "reaches no card") || strings.Contains(got, "install") {
		t.Errorf("with the driver there: %s", got)
	}
}

func TestAnEmptyBuildLogIsExplained(t *testing.T) {
	q := Queue{platform: "NVIDIA CUDA", cl: &api{
		CreateProgramWithSource: func(handle, uint32, **byte, *uintptr, *status) handle { return 1 },
		BuildProgram:            func(handle, uint32, *handle, string, uintptr, uintptr) status { return -11 },
		ReleaseProgram:          func(handle) status { return 0 },
		GetProgramBuildInfo: func(_, _ handle, _ uint32, size uintptr, value unsafe.Pointer, needed *uintptr) status {
			if size == 0 {
				*needed = 2
			} else {
				*(*[2]byte)(value) = [2]byte{'\n', 0}
			}
			return 0
		},
	}}
	if _, err := q.Build("source", "", "name"); err == nil || !strings.Contains(err.Error(), "libnvidia-nvvm.so.4: ") {
		t.Errorf("got %v", err)
	}
}
