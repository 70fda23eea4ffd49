package vecmath

import (
	"math"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
)

func TestLog2AndScale(t *testing.T) {
	inputs := Vec{1e-200, 0.3, 0.999, 1, 1 + 1e-9, 1.7, 1024, 1e250}
	for _, k := range Available() {
		logs := []Vec{inputs, inputs}
		k.Log2(logs)
		scaled := make([]Block, 2)
		total := k.Scale(scaled, []Block{{Repeat(1), Repeat(2)}, {Repeat(3), Repeat(4)}}, logs)
		sum := 0.0
		for l, x := range inputs {
			want := math.Log(x) * math.Log2E
			tolerance := 2e-9 * min(math.Abs(x-1), 1)
			if x < 1 {
				tolerance = 2e-9
			}
			if !testenv.Near(logs[1][l], want, tolerance) || scaled[1].Pruned[l] != 4*logs[1][l] {
				t.Errorf("%s at %g: got %v and %v, want %v", k.Name, x, logs[1][l], scaled[1].Pruned[l], want)
			}
			sum += 4 * want
		}
		if !testenv.Near(total, sum, 1e-7) {
			t.Errorf("%s: got the total %v, want %v", k.Name, total, sum)
		}
	}
}
