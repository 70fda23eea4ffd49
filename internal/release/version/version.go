// Package version names the release that is running.
package version

import "runtime/debug"

const module = "github.com/jumpvol/jumpvol"

// released is set by the linker in a release archive.
var released string

// String is this module's version, also in a program of another module.
func String() string {
	if released != "" {
		return released
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Version != "" && m.Replace == nil {
				return m.Version
			}
		}
	}
	return "(devel)"
}
