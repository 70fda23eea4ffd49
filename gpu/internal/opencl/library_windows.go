package opencl

import (
	"os"

	"golang.org/x/sys/windows"
)

func openLibrary() (uintptr, error) {
	if chosen := os.Getenv(LibraryVariable); chosen != "" {
		library, err := windows.LoadLibrary(chosen)
		return uintptr(library), err
	}
	library, err := windows.LoadLibraryEx("OpenCL.dll", 0, windows.LOAD_LIBRARY_SEARCH_SYSTEM32)
	return uintptr(library), err
}

func findSymbol(library uintptr, name string) (uintptr, error) {
	return windows.GetProcAddress(windows.Handle(library), name)
}
