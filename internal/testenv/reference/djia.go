package reference

import (
	_ "embed" // The values travel with the repository.
	"encoding/json"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/series"
)

// The program in testdata/independent writes this file.
//
//go:embed testdata/djia.json
var djiaValues []byte

// OnDJIA returns the likelihoods and posteriors on the built-in series, which
// need nothing from outside the repository. The posteriors have no medians.
func OnDJIA(t testing.TB) Values {
	t.Helper()
	var values Values
	if err := json.Unmarshal(djiaValues, &values); err != nil {
		t.Fatal(err)
	}
	if min(len(values.Discrete()), len(values.Continuous()), len(values.Posteriors)) == 0 {
		t.Fatal("djia.json lacks likelihoods or posteriors")
	}
	for i := range values.Likelihoods {
		values.Likelihoods[i].isBuiltIn = true
	}
	for i := range values.Posteriors {
		values.Posteriors[i].isBuiltIn = true
	}
	return values
}

func djia(from, to string) series.Series {
	s, _, err := series.Open("builtin:djia", nil, series.Options{From: from, To: to})
	return testenv.Must(s, err)
}
