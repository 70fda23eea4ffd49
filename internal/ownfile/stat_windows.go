package ownfile

import (
	"io/fs"
	"os"
)

func hardLinks(fs.FileInfo) int { return 1 }

func keepGroup(*os.File, fs.FileInfo) {}
