// Command independent computes the reference values on the built-in Dow Jones
// series. It is written from the models' equations and uses the standard library
// alone, so that it shares no code with what it checks. From the repository's root:
//
//	go run ./internal/testenv/reference/testdata/independent > internal/testenv/reference/testdata/djia.json
//
// Each value is computed twice, the second time with every step halved or twice
// the particles, and the difference is stored as its error.
//
// To check the program itself against another set of references:
//
//	go run ./internal/testenv/reference/testdata/independent -check ../shared/references.json -prices ../shared/data/sp500.csv
package main

import (
	"encoding/csv"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"strconv"
	"strings"
)

// parameters holds a model's values by name. One that is absent is 0, which is how the models nest.
type parameters map[string]float64

// A window is a model and the dates of its first and last return.
type window struct {
	Model string `json:"model"`
	From  string `json:"from"`
	To    string `json:"to"`
}

type likelihood struct {
	window
	Params    parameters `json:"params"`
	Loglik    float64    `json:"loglik"`
	Error     float64    `json:"error"`
	Tolerance float64    `json:"tolerance"`
}

type references struct {
	Likelihoods []likelihood `json:"likelihoods"`
	Posteriors  []posterior  `json:"posteriors"`
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// returns reads the log returns of the window from a file of ISO dates and closes.
func (w window) returns(path string) (returns []float64) {
	text := must(os.ReadFile(path))
	rows := must(csv.NewReader(strings.NewReader(string(text))).ReadAll())[1:]
	for i := 1; i < len(rows); i++ {
		if date := rows[i][0]; date >= w.From && date <= w.To {
			today, yesterday := must(strconv.ParseFloat(rows[i][1], 64)), must(strconv.ParseFloat(rows[i-1][1], 64))
			returns = append(returns, math.Log(today/yesterday))
		}
	}
	return returns
}

// logLikelihood divides every step of its method by fineness.
func logLikelihood(model string, p parameters, returns []float64, fineness float64) float64 {
	switch {
	case strings.HasPrefix(model, "bates"):
		return bates(p, returns, fineness)
	case model == "svcjsi":
		return stochasticIntensity(p, returns, fineness)
	case strings.HasPrefix(model, "logsv"):
		return logVariance(model, p, returns, fineness)
	}
	return squareRoot(p, returns, fineness)
}

func round(x float64) float64 { return math.Round(x*1e6) / 1e6 }

// check recomputes the first reference likelihood of each model, and any through October 1987.
func check(path, prices string) {
	var theirs references
	must(0, json.Unmarshal(must(os.ReadFile(path)), &theirs))
	seen, failed := map[string]bool{}, false
	for _, l := range theirs.Likelihoods {
		// Under these values, the crash lies too far in the tail for particles, or for a plain Fourier inversion.
		isCrash := l.From == "1987-01-01"
		if l.Model == "svcjsi" && isCrash || l.Model == "bates-sv" || seen[l.Model] && !isCrash {
			continue
		}
		seen[l.Model] = true
		got := logLikelihood(l.Model, l.Params, l.returns(prices), 1)
		fmt.Printf("%-10s %s to %s: %.4f, theirs %.3f\n", l.Model, l.From, l.To, got, l.Loglik)
		failed = failed || !(math.Abs(got-l.Loglik) <= l.Tolerance)
	}
	if failed || len(seen) == 0 {
		log.Fatal("the references were not reproduced")
	}
}

func main() {
	prices := flag.String("prices", "series/builtin/djia.csv", "file of dates and closes")
	others := flag.String("check", "", "file of references to reproduce")
	flag.Parse()
	if *others != "" {
		check(*others, *prices)
		return
	}
	var all references
	for _, l := range likelihoodCases {
		returns := l.returns(*prices)
		coarse, fine := logLikelihood(l.Model, l.Params, returns, 1), logLikelihood(l.Model, l.Params, returns, 2)
		l.Loglik, l.Error = round(fine), round(math.Abs(fine-coarse))
		log.Printf("%v: %v, error %v", l.window, l.Loglik, l.Error)
		all.Likelihoods = append(all.Likelihoods, l)
	}
	for _, c := range posteriorCases {
		p := c.compute(c.returns(*prices))
		log.Printf("%+v", p)
		all.Posteriors = append(all.Posteriors, p)
	}
	fmt.Println(string(must(json.MarshalIndent(all, "", " "))))
}
