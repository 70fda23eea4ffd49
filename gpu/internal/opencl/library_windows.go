package opencl

import "golang.org/x/sys/windows"

// openLibrary takes the loader from the system's folder only, and never from the current one.
func openLibrary(name string) (uintptr, error) {
	var flags uintptr
	if name == windowsLoader {
		flags = windows.LOAD_LIBRARY_SEARCH_SYSTEM32
	}
	library, err := windows.LoadLibraryEx(name, 0, flags)
	return uintptr(library), err
}

// findSymbol is zero for a name that the library lacks.
func findSymbol(library uintptr, name string) uintptr {
	address, _ := windows.GetProcAddress(windows.Handle(library), name)
	return address
}
