package series

import "testing"

// LowerLimits lets a test pass each limit with a small file.
func LowerLimits(t *testing.T, bytes, lineBytes, rows, columns, cells int) {
	usual := limit
	t.Cleanup(func() { limit = usual })
	limit = limits{bytes: bytes, lineBytes: lineBytes, rows: rows, columns: columns, cells: cells}
}

// Limits gives the limits in the order of LowerLimits.
func Limits() []int {
	return []int{limit.bytes, limit.lineBytes, limit.rows, limit.columns, limit.cells}
}
