// Package surface guards what releases promise. Its tests compare the exported
// names of the library, and the commands and flags, with the lists in testdata.
package surface
