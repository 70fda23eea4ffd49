//go:build unix

package ownfile

import (
	"io/fs"
	"os"
	"syscall"
)

func hardLinks(info fs.FileInfo) int { return int(info.Sys().(*syscall.Stat_t).Nlink) }

// keepGroup gives a file the group to which the old one's mode spoke, if this user may.
func keepGroup(file *os.File, old fs.FileInfo) {
	_ = file.Chown(-1, int(old.Sys().(*syscall.Stat_t).Gid))
}
