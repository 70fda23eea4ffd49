// Package harness holds what the benchmarks share. Its functions end the
// program on an error.
package harness

import (
	"context"
	"flag"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/jumpvol/jumpvol/series"
)

// Must returns the value, or ends the program with the error.
func Must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// DataFlags declares -data, -from and -to, and returns the function that reads the returns.
func DataFlags(from, to string) func() []float64 {
	name := flag.String("data", "builtin:djia", "file of prices or returns")
	var options series.Options
	flag.StringVar(&options.From, "from", from, "first return")
	flag.StringVar(&options.To, "to", to, "last return")
	return func() []float64 {
		s, _, err := series.Open(*name, os.Stdin, options)
		return Must(s, err).Returns
	}
}

// HasRPackage reports whether R can load a peer, and says so if it cannot.
func HasRPackage(name string) bool {
	err := exec.CommandContext(context.Background(), "Rscript", "-e", "invisible(loadNamespace(commandArgs(TRUE)))", name).Run()
	if err != nil {
		log.Printf("the R package %s is not installed, so only our side is measured", name)
	}
	return err == nil
}

// RunR runs a script on one thread, with the returns on its standard input, and
// reads the numbers that it prints.
func RunR(script string, returns []float64, arguments ...string) []float64 {
	dir := Must(os.MkdirTemp("", "bench"))
	path := filepath.Join(dir, "peer.R")
	Must(0, os.WriteFile(path, []byte(script), 0o600))
	command := exec.CommandContext(context.Background(), "Rscript", append([]string{path}, arguments...)...)
	command.Stdin, command.Stderr = strings.NewReader(strings.Join(Texts(returns), "\n")), os.Stderr
	command.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1")
	output, err := command.Output()
	Must(0, os.RemoveAll(dir))
	var numbers []float64
	for field := range strings.FieldsSeq(string(Must(output, err))) {
		numbers = append(numbers, Must(strconv.ParseFloat(field, 64)))
	}
	return numbers
}

// Texts writes numbers exactly.
func Texts(numbers []float64) []string {
	texts := make([]string, len(numbers))
	for i, x := range numbers {
		texts[i] = strconv.FormatFloat(x, 'g', -1, 64)
	}
	return texts
}

// Median is the middle value, or NaN if there are none.
func Median(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2
}
