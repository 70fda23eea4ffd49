// Package surface guards what releases promise. Its tests compare the exported
// names of the library, the commands and flags, and the JSON keys with the lists in testdata.
package surface
