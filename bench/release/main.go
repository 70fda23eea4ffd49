// Command release sets the CPU time of this checkout against that of an earlier
// release. It builds both, and runs them in turn on each case.
//
//	go run ./bench/release -data sp500.csv -only 'loglik|sample svyj'
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/bench/internal/harness"
	"github.com/jumpvol/jumpvol/model"
)

// A row is the geometric mean of the ratios on its cases.
type row struct {
	name   string
	rounds int
	// Each case is a command line. The time of base, if there is one, is taken off.
	cases [][]string
	base  []string
}

// A window is five years of the S&P 500, or of the built-in Dow Jones.
type window struct {
	isBuiltIn bool
	from      int
}

var windows = []window{{true, 1985}, {false, 2005}, {false, 1990}, {true, 1995}, {false, 2015}, {false, 1960}, {true, 2008}, {false, 1975}, {false, 2000}, {false, 2010}}

func main() {
	data := flag.String("data", "sp500.csv", "daily closes of the S&P 500 from 1950")
	commit := flag.String("commit", "764fff9", "the release")
	only := flag.String("only", "", "a pattern for the rows to run")
	count := flag.Int("windows", len(windows), "how many of the windows to use")
	skipped := flag.Int("skip", 0, "the first year of a window to leave out")
	flag.Parse()
	used := slices.DeleteFunc(windows[:min(max(*count, 1), len(windows))], func(w window) bool { return w.from == *skipped })
	dir := harness.Must(os.MkdirTemp("", "release"))
	defer func() { harness.Must(0, os.RemoveAll(dir)) }()
	before, now := build(dir, *commit)
	for _, r := range rows(dir, *data, used) {
		if regexp.MustCompile(*only).MatchString(r.name) {
			r.measure(before, now)
		}
	}
}

func build(dir, commit string) (before, now string) {
	before, now = filepath.Join(dir, "before"), filepath.Join(dir, "now")
	source := filepath.Join(dir, "source")
	run(".", "git", "clone", "--quiet", "--no-checkout", ".", source)
	run(source, "git", "checkout", "--quiet", commit)
	run(source, "go", "build", "-o", before, "./cmd/bayes")
	run(".", "go", "build", "-o", now, "./cmd/bayes")
	return before, now
}

// run returns the CPU seconds of a program, and what it wrote to standard error.
func run(dir, program string, arguments ...string) (seconds float64, said string) {
	var stderr strings.Builder
	command := exec.CommandContext(context.Background(), program, arguments...)
	command.Dir, command.Stderr = dir, &stderr
	if err := command.Run(); err != nil {
		log.Fatalf("%v: %v\n%s", command.Args, err, &stderr)
	}
	return (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds(), stderr.String()
}

func rows(dir, data string, used []window) []row {
	likelihoods := func(name, from string, sets int) row {
		common := []string{"loglik", data, "--model", name, "--from", from, "--to", "2018-09", "--device", "cpu", "--threads", "1", "--params-file"}
		return row{
			name: "loglik " + name + " from " + from, rounds: 5,
			cases: [][]string{append(slices.Clone(common), paramsFile(dir, name, sets+1))}, base: append(common, paramsFile(dir, name, 1)),
		}
	}
	onWindows := func(command, name string) row {
		r := row{name: command + " " + name, rounds: 1}
		for _, w := range used {
			source := data
			if w.isBuiltIn {
				source = "builtin:djia"
			}
			r.cases = append(r.cases, []string{command, source, "--model", name, "--from", fmt.Sprint(w.from), "--to", fmt.Sprint(w.from + 4), "--device", "cpu"})
		}
		return r
	}
	return []row{
		likelihoods("svyj", "2013-10", 400), likelihoods("svcj", "2013-10", 200), likelihoods("svyj", "1990", 80), likelihoods("svcjsi", "2013-10", 30),
		onWindows("sample", "svyj"), onWindows("sample", "svcj"), onWindows("learn", "svyj"),
		{name: "svcjsi posterior", rounds: 1, cases: [][]string{strings.Fields("sample builtin:djia --model svcjsi --from 1986 --to 1990 --device cpu")}},
		{name: "learn logsvj", rounds: 1, cases: [][]string{{"learn", data, "--model", "logsvj", "--from", "1984", "--to", "2001"}}},
	}
}

// paramsFile repeats the paper's estimates.
func paramsFile(dir, name string, sets int) string {
	header := strings.Join(harness.Must(model.Lookup(name, model.TradingDays)).ParameterNames(), ",") + "\n"
	path := filepath.Join(dir, fmt.Sprintf("%s-%d.csv", name, sets))
	harness.Must(0, os.WriteFile(path, []byte(header+strings.Repeat(strings.Join(harness.Texts(harness.Table3[name]), ",")+"\n", sets)), 0o600))
	return path
}

func (r row) measure(before, now string) {
	timed := func(program string, arguments []string) (float64, string) {
		seconds, said := run(".", program, arguments...)
		if r.base != nil {
			base, _ := run(".", program, r.base...)
			seconds -= base
		}
		return seconds, said
	}
	logRatio := 0.0
	for _, arguments := range r.cases {
		var ratios []float64
		var old, own float64
		var said string
		for range r.rounds {
			old, _ = timed(before, arguments)
			own, said = timed(now, arguments)
			ratios = append(ratios, old/own)
		}
		logRatio += math.Log(harness.Median(ratios)) / float64(len(r.cases))
		fmt.Printf("  %s: %.2f s, then %.2f s\n", strings.Join(arguments[1:8], " "), old, own)
		for line := range strings.Lines(said) {
			if strings.HasPrefix(line, "warning: ") {
				fmt.Printf("    %.110s\n", strings.TrimSpace(line))
			}
		}
	}
	fmt.Printf("%s: %.2f times as fast\n", r.name, math.Exp(logRatio))
}
