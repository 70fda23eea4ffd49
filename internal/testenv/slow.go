package testenv

import "os"

// Slow reports whether JUMPVOL_SLOW=1 asks for the cases that take minutes.
func Slow() bool { return os.Getenv("JUMPVOL_SLOW") == "1" }
