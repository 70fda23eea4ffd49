package opencl

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
)

// LibraryVariable names the environment variable that gives the one library to use: a loader, or a driver.
const LibraryVariable = "JUMPVOL_OPENCL_LIBRARY"

const windowsLoader = "OpenCL.dll"

// A library is a file that may give devices.
type library struct {
	role, name string
	// folders are tried in turn if the system's search path lacks it.
	folders []string
	// companions are patterns of the libraries that it loads by name from its own folder.
	companions []string
}

// A Search is the outcome of looking for devices.
type Search struct {
	Devices []Device
	// findings say, a line each, what was looked for and what came of it.
	findings []string
	// loaded are the libraries that could be loaded.
	loaded []library
}

// Find looks for devices only once, because some drivers crash when two threads start them up.
var Find = sync.OnceValue(func() *Search {
	s := new(Search)
	switch chosen := os.Getenv(LibraryVariable); {
	case chosen != "":
		s.try(library{role: LibraryVariable, name: chosen})
	case runtime.GOOS == "windows":
		s.try(library{role: "the loader", name: windowsLoader})
	case runtime.GOOS == "darwin":
		s.try(library{role: "the framework", name: "/System/Library/Frameworks/OpenCL.framework/OpenCL"})
	default:
		// A container may lack the loader, or the file that tells it of a driver, so the drivers are asked too.
		s.try(library{role: "the loader", name: "libOpenCL.so.1"})
		s.tryRegistered(cmp.Or(os.Getenv("OCL_ICD_VENDORS"), "/etc/OpenCL/vendors"))
		for _, driver := range makersDrivers {
			s.try(driver)
		}
	}
	return s
})

// tryRegistered asks the drivers that a folder's ICD files name.
func (s *Search) tryRegistered(folder string) {
	files, _ := filepath.Glob(filepath.Join(folder, "*.icd")) // A malformed pattern names no folder.
	if len(files) == 0 {
		s.findings = append(s.findings, fmt.Sprintf("ICD files in %s: none", folder))
	}
	for _, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			s.findings = append(s.findings, err.Error())
		} else if name := strings.TrimSpace(string(content)); name != "" {
			s.try(library{role: "the driver of " + file, name: name})
		}
	}
}

// try adds those of a library's devices that no other has given.
func (s *Search) try(l library) {
	record := func(outcome any) { s.findings = append(s.findings, fmt.Sprintf("%s, %s: %v", l.role, l.name, outcome)) }
	opened, err := l.open()
	if err != nil {
		record(err)
		return
	}
	platforms, err := platformsOf(opened)
	if err != nil {
		record(err)
		return
	}
	s.loaded = append(s.loaded, l)
	var names []string
	for _, p := range platforms {
		for _, device := range p.devices() {
			names = append(names, device.Name)
			// A loader passes on its drivers' own handles.
			if !slices.ContainsFunc(s.Devices, func(known Device) bool { return known.id == device.id }) {
				s.Devices = append(s.Devices, device)
			}
		}
	}
	record(cmp.Or(strings.Join(names, ", "), "loaded, but it lists no device"))
}

func (l library) open() (uintptr, error) {
	opened, err := openLibrary(l.name)
	if err == nil {
		return opened, nil
	}
	for _, folder := range l.folders {
		// A driver may look for its other parts beside the path by which it was opened.
		path, err := filepath.EvalSymlinks(filepath.Join(folder, l.name))
		if err != nil {
			continue
		}
		// The system would not find these either. Once they are loaded, it knows them by name.
		for _, pattern := range l.companions {
			paths, _ := filepath.Glob(filepath.Join(folder, pattern)) // The patterns are well formed.
			for _, companion := range paths {
				_, _ = openLibrary(companion) // If the driver needs it, its failed build says so.
			}
		}
		return openLibrary(path)
	}
	if reason := err.Error(); strings.HasPrefix(reason, l.name+": cannot open shared object file") {
		return 0, errors.New(strings.Join(append([]string{"not on the library path"}, l.folders...), ", nor in "))
	}
	return 0, err
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
