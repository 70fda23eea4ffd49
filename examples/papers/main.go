// Command papers reproduces tables of the four papers, and prints ours beside
// theirs in Markdown. It needs daily closes of the S&P 500 from 1952 to 2018.
//
//	go run ./examples/papers sp500.csv
//
// docs/papers.md holds the result and explains the differences.
package main

import (
	"flag"
	"fmt"
	"log"
	"strings"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/series"
)

var (
	only      = flag.String("only", "accuracy,begin,malik,bates,johannes", "the tables to make; there is also intensity, which is slow")
	count     = flag.Int("series", 10, "random series for each model in the table of accuracy")
	particles = flag.Int("particles", 50000, "particles in the table of accuracy")
)

func main() {
	if flag.Parse(); flag.NArg() != 1 {
		log.Fatal("name one file of S&P 500 closes, after any flags")
	}
	tables := map[string]func(){
		"accuracy": accuracyTable, "begin": beginTable, "malik": malikTable, "bates": batesTable, "johannes": johannesTable,
		"intensity": intensityTable,
	}
	for name := range strings.SplitSeq(*only, ",") {
		if tables[name] == nil {
			log.Fatalf("there is no table %q: choose among %s,intensity", name, flag.Lookup("only").DefValue)
		}
		tables[name]()
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func lookup(name string) *model.Model { return must(model.Lookup(name, model.TradingDays)) }

func window(from, to string) []float64 {
	data, _, err := series.Open(flag.Arg(0), nil, series.Options{From: from, To: to})
	return must(data, err).Returns
}

func heading(title string, columns ...string) {
	fmt.Printf("\n## %s\n\n", title)
	row(columns...)
	fmt.Println("|" + strings.Repeat("---|", len(columns)))
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }
