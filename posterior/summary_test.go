package posterior_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/posterior"
)

var figureNames = strings.Fields("Mean SD Q05 Median Q95 ESSBulk ESSTail RHat MCSEMean MCSEMedian MCSESD MCSEQ05 MCSEQ95")

func figures(s posterior.Summary) []float64 {
	return []float64{s.Mean, s.SD, s.Q05, s.Median, s.Q95, s.ESSBulk, s.ESSTail, s.RHat, s.MCSEMean, s.MCSEMedian, s.MCSESD, s.MCSEQ05, s.MCSEQ95}
}

// near compares on a relative scale, and takes NaN to equal NaN.
func near(got, want, tolerance float64) bool {
	if math.IsNaN(want) || math.IsInf(want, 0) {
		return got == want || math.IsNaN(got) && math.IsNaN(want)
	}
	return math.Abs(got-want) <= tolerance*math.Abs(want)+1e-14
}

// ar1 gives stationary standard normal chains with lag-one correlation phi.
func ar1(r *rand.Rand, chains, n int, phi float64) [][]float64 {
	x := make([][]float64, chains)
	for c := range x {
		state := r.NormFloat64()
		for range n {
			state = phi*state + math.Sqrt(1-phi*phi)*r.NormFloat64()
			x[c] = append(x[c], state)
		}
	}
	return x
}

// edit rewrites each draw in turn.
func edit(x [][]float64, f func(c, t int, x float64) float64) [][]float64 {
	for c := range x {
		for t := range x[c] {
			x[c][t] = f(c, t, x[c][t])
		}
	}
	return x
}

// sticky repeats three draws in four, as Metropolis does.
func sticky(r *rand.Rand, chains, n int) [][]float64 {
	x := ar1(r, chains, n, 0.5)
	return edit(x, func(c, t int, v float64) float64 {
		if t > 0 && r.Float64() < 0.75 {
			return x[c][t-1]
		}
		return v
	})
}

type example struct {
	name   string
	chains [][]float64
}

func examples() []example {
	r := rng.New(1)
	shaped := func(name string, f func(c, t int, x float64) float64) example {
		return example{name, edit(ar1(r, 4, 301, 0.3), f)}
	}
	once := func(value float64) func(c, t int, x float64) float64 {
		return func(c, t int, x float64) float64 {
			if c == 1 && t == 7 {
				return value
			}
			return x
		}
	}
	all := []example{
		{"independent", ar1(r, 4, 1000, 0)},
		{"slow", ar1(r, 4, 3001, 0.995)},
		{"antithetic", ar1(r, 2, 500, -0.9)},
		shaped("apart", func(c, _ int, x float64) float64 { return x + float64(c) }),
		shaped("scaled", func(c, _ int, x float64) float64 { return x * float64(1+c) }),
		shaped("drifting", func(_, t int, x float64) float64 { return x + float64(t)/50 }),
		shaped("heavy", func(_, _ int, x float64) float64 { return 1 / x }),
		shaped("discrete", func(_, _ int, x float64) float64 { return math.Round(x) }),
		shaped("censored", func(_, _ int, x float64) float64 { return min(x, 1) }),
		shaped("alternating", func(_, t int, _ float64) float64 { return float64(t % 2) }),
		shaped("offset", func(_, _ int, x float64) float64 { return 1e4 + x/100 }),
		shaped("small", func(_, _ int, x float64) float64 { return x * 1e-10 }),
		shaped("constant", func(int, int, float64) float64 { return 0.1 }),
		shaped("one stuck", func(c, _ int, x float64) float64 { return x * float64(min(c, 1)) }),
		shaped("all stuck", func(c, _ int, _ float64) float64 { return float64(c*c) / 10 }),
		shaped("infinite", once(math.Inf(1))),
		shaped("NaN", once(math.NaN())),
	}
	for _, chains := range []int{1, 2, 4} {
		for _, n := range []int{1, 2, 3, 4, 5, 6, 7, 8, 11, 12, 13, 14, 17, 21, 40, 101, 999} {
			all = append(all,
				example{fmt.Sprintf("%d x %d", chains, n), ar1(r, chains, n, 0.4)},
				example{fmt.Sprintf("%d x %d with ties", chains, n), sticky(r, chains, n)})
		}
	}
	return all
}

// The draws reach R as chain files, so this also shows that R reads those.
func TestSummaryEqualsR(t *testing.T) {
	rscript := testenv.RPackage(t, "posterior")
	all := examples()
	args := []string{"testdata/summarize.R"}
	for _, e := range all {
		folder := t.TempDir()
		args = append(args, folder)
		for c, x := range e.chains {
			chain := posterior.Chain{LogDensity: x, Acceptance: x, Values: slices.Collect(slices.Chunk(x, 1))}
			var file bytes.Buffer
			if err := posterior.WriteChain(&file, []string{"two\nlines"}, []string{"x"}, chain); err != nil {
				t.Fatal(err)
			}
			if err := os.WriteFile(filepath.Join(folder, strconv.Itoa(c)), file.Bytes(), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	}
	command := exec.CommandContext(t.Context(), rscript, args...)
	command.Stderr = t.Output()
	out, err := command.Output()
	fields := strings.Fields(string(out))
	if err != nil || len(fields) != len(all)*len(figureNames) {
		t.Fatalf("R gave %d figures: %v", len(fields), err)
	}
	for i, e := range all {
		for j, got := range figures(posterior.Summarize("x", e.chains)) {
			want, err := strconv.ParseFloat(fields[i*len(figureNames)+j], 64)
			if figureNames[j] == "RHat" && want > 1e12 {
				// No chain moves, and R divides by the rounding error of a zero variance.
				want = math.Inf(1)
			}
			if err != nil || !near(got, want, 1e-8) {
				t.Errorf("%s: %s is %v, and %v in R (%v)", e.name, figureNames[j], got, want, err)
			}
		}
	}
}

func TestAR1ClosedForms(t *testing.T) {
	const chains, n = 4, 25000
	for _, phi := range []float64{-0.3, 0, 0.5, 0.9} {
		s := posterior.Summarize("x", ar1(rng.New(2), chains, n, phi))
		ess := chains * n * (1 - phi) / (1 + phi)
		// The squares have autocorrelations φ^2t, and the signs 2/π asin(φ^t).
		essOfSquares := chains * n * (1 - phi*phi) / (1 + phi*phi)
		signTime := 1.0
		for lag := 1.0; lag < 200; lag++ {
			signTime += 4 / math.Pi * math.Asin(math.Pow(phi, lag))
		}
		for _, c := range []struct {
			name                 string
			got, want, tolerance float64
		}{
			{"SD", s.SD, 1, 0.03},
			{"Q95", s.Q95, 1.6449, 0.05},
			{"RHat", s.RHat, 1, 0.003},
			{"ESSBulk", s.ESSBulk, ess, 0.12},
			{"MCSEMean", s.MCSEMean, 1 / math.Sqrt(ess), 0.08},
			{"MCSESD", s.MCSESD, 1 / math.Sqrt(2*essOfSquares), 0.08},
			{"MCSEMedian", s.MCSEMedian, math.Sqrt(math.Pi / 2 * signTime / (chains * n)), 0.2},
		} {
			if !near(c.got, c.want, c.tolerance) {
				t.Errorf("phi %g: %s is %g, want %g", phi, c.name, c.got, c.want)
			}
		}
	}
}

func allNaN(x []float64) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return !math.IsNaN(v) })
}

func TestConstantIsExact(t *testing.T) {
	testenv.Property(t, 100, func(t *rapid.T) {
		value := rapid.Float64Range(-1e9, 1e9).Draw(t, "value")
		chain := slices.Repeat([]float64{value}, rapid.IntRange(1, 3000).Draw(t, "n"))
		got := figures(posterior.Summarize("x", [][]float64{chain, chain, chain}))
		if !slices.Equal(got[:5], []float64{value, 0, value, value, value}) || !allNaN(got[5:]) {
			t.Fatalf("got %v", got)
		}
	})
}

func TestBulkESSDependsOnRanksAlone(t *testing.T) {
	testenv.Property(t, 100, func(t *rapid.T) {
		r := rng.New(rapid.Uint64().Draw(t, "seed"))
		x := sticky(r, rapid.IntRange(1, 4).Draw(t, "chains"), rapid.IntRange(4, 300).Draw(t, "n"))
		want := posterior.Summarize("x", x).ESSBulk
		slices.Reverse(x)
		got := posterior.Summarize("x", edit(x, func(_, _ int, v float64) float64 { return math.Exp(3 * v) })).ESSBulk
		// Short chains that seldom move may have no ESS.
		if !near(got, want, 1e-9) || math.IsNaN(got) && len(x[0]) >= 100 {
			t.Fatalf("got %g, want %g", got, want)
		}
	})
}

func TestSummarizeTakesAnything(t *testing.T) {
	value := rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{0, 1, math.Inf(1), math.Inf(-1), math.MaxFloat64}))
	testenv.Property(t, 100, func(t *rapid.T) {
		n := rapid.IntRange(0, 20).Draw(t, "n")
		s := posterior.Summarize("x", rapid.SliceOfN(rapid.SliceOfN(value, n, n), 0, 3).Draw(t, "chains"))
		// Such draws may leave any figure NaN. The figures that exist must make sense.
		isAbsurd := s.Q05 > s.Median || s.Median > s.Q95 || s.ESSBulk <= 0 || s.ESSTail <= 0
		if isAbsurd {
			t.Fatalf("got %+v", s)
		}
	})
}

func TestUnequalChainsHaveNoDiagnostics(t *testing.T) {
	s := posterior.Summarize("x", [][]float64{{1, 2, 3, 4, 5, 6, 7}, {8, 9}})
	if s.Mean != 5 || s.Median != 5 || !allNaN(figures(s)[5:]) {
		t.Errorf("got %+v", s)
	}
}

func TestSummariesFollowTheNames(t *testing.T) {
	d := posterior.Draws{Names: []string{"a", "b", "absent"}, Chains: []posterior.Chain{
		{Values: [][]float64{{1, 10}, {2, 20}}},
		{Values: [][]float64{{3, 30}, {6, 60}}},
	}}
	s := d.Summaries()
	if s[0].Name != "a" || s[0].Mean != 3 || s[1].Name != "b" || s[1].Mean != 30 || !allNaN(figures(s[2])) {
		t.Errorf("got %+v", s)
	}
}

func BenchmarkSummarize(b *testing.B) {
	for _, phi := range []float64{0.8, 0.999} {
		x := ar1(rng.New(3), 4, 5000, phi)
		b.Run(fmt.Sprint("phi=", phi), func(b *testing.B) {
			for b.Loop() {
				posterior.Summarize("x", x)
			}
		})
	}
}
