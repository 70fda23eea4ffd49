package posterior_test

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/posterior"
)

const smallFile = `# model = sv
# two
# lines
# method = sample
# num_samples = 2
# num_warmup = 1
# save_warmup = 0
# thin = 1
# algorithm = fixed_param
# metric = none
lp__,accept_stat__,mu,kappa
-1.5,1,0.1,4
-2,0.25,1e-07,4.5
`

const times = "# \n#  Elapsed Time: NaN seconds (Warm-up)\n#                NaN seconds (Sampling)\n#                NaN seconds (Total)\n# \n"

var smallChain = posterior.Chain{
	LogDensity: []float64{-1.5, -2},
	Acceptance: []float64{1, 0.25},
	Values:     [][]float64{{0.1, 4}, {1e-7, 4.5}},
}

func TestChainLayout(t *testing.T) {
	var file strings.Builder
	err := posterior.WriteChain(&file, []string{"model = sv", "two\r\nlines"}, []string{"mu", "kappa"}, smallChain)
	if err != nil || file.String() != smallFile+times {
		t.Errorf("got %v and\n%s", err, &file)
	}
}

func TestChainRoundTrip(t *testing.T) {
	number := rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{math.Inf(1), math.Inf(-1), math.NaN(), math.Copysign(0, -1)}))
	comment := rapid.OneOf(rapid.String(), rapid.SampledFrom([]string{"a\n1,2", "a\r1,2\n", "num_samples = 77"}))
	testenv.Property(t, 100, func(t *rapid.T) {
		names := []string{"mu", "kappa", "rho_z"}[:rapid.IntRange(0, 3).Draw(t, "parameters")]
		var want posterior.Chain
		for _, row := range rapid.SliceOf(rapid.SliceOfN(number, 2+len(names), 2+len(names))).Draw(t, "rows") {
			want.LogDensity = append(want.LogDensity, row[0])
			want.Acceptance = append(want.Acceptance, row[1])
			want.Values = append(want.Values, row[2:])
		}
		var file strings.Builder
		if err := posterior.WriteChain(&file, rapid.SliceOf(comment).Draw(t, "comments"), names, want); err != nil {
			t.Fatal(err)
		}
		gotNames, got, err := posterior.ReadChain(strings.NewReader(file.String()))
		// Hexadecimal shows every bit, and lets NaN equal NaN.
		if err != nil || !slices.Equal(gotNames, names) || fmt.Sprintf("%x", got) != fmt.Sprintf("%x", want) {
			t.Fatalf("got %v, %v, %v", gotNames, got, err)
		}
	})
}

func TestEveryTruncationIsNoticed(t *testing.T) {
	for n := range len(smallFile) {
		if _, _, err := posterior.ReadChain(strings.NewReader(smallFile[:n])); err == nil || !strings.Contains(err.Error(), "truncated") {
			t.Errorf("cut at byte %d: %v", n, err)
		}
	}
}

func TestDamageIsNamed(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"0.1,4", "0.1", "line 12: it has 3 values"},
		{"4.5", "4.\x00", "line 13: kappa"},
		{"lp__,", "", "line 11: the header"},
		{"kappa", "mu", "twice"},
		{"4.5\n", "4.5\n1,1,1,1\n", "3 draws"},
	} {
		_, _, err := posterior.ReadChain(strings.NewReader(strings.Replace(smallFile, c.old, c.new, 1)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestWriteChainFailures(t *testing.T) {
	for _, names := range [][]string{{"mu"}, {"mu", "mu"}, {"mu", "a,b"}, {"mu", ""}, {"mu", "lp__"}} {
		if posterior.WriteChain(io.Discard, nil, names, smallChain) == nil {
			t.Errorf("no error for the names %q", names)
		}
	}
	names := []string{"mu", "kappa"}
	if posterior.WriteChain(io.Discard, nil, names, posterior.Chain{Values: smallChain.Values}) == nil {
		t.Error("no error for a chain without log densities")
	}
	r, w := io.Pipe()
	full := errors.New("disk full")
	r.CloseWithError(full)
	if err := posterior.WriteChain(w, nil, names, smallChain); !errors.Is(err, full) {
		t.Errorf("got %v, want the writer's error", err)
	}
}
