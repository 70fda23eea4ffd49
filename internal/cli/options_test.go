package cli_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
)

type heldPosition struct {
	Type                               string
	Strike, Days, Quantity, Multiplier float64
}

// An export is a chain or a book in a real layout, with its right result.
type export struct {
	File, Kind, To string
	Flags, Says    []string
	Refused        bool
	OrRefused      bool    `json:"or_refused"`
	LeastValue     float64 `json:"least_value"`
	Tolerance      float64
	Points         []struct{ Days, Strike, IV float64 }
	Discounts      []struct{ Days, Discount float64 }
	Positions      []heldPosition
}

func TestRealLayoutsOfChainsAndBooks(t *testing.T) {
	folder, dir := testenv.Shared(t, "inputs", "options"), t.TempDir()
	var exports []export
	testenv.Must(0, json.Unmarshal(testenv.Must(os.ReadFile(filepath.Join(folder, "expected.json"))), &exports))
	for _, to := range []string{"2013-04-15", "2013-04-19"} {
		succeed(t, bayes(t, dir, "sample", testenv.Shared(t, "data", "sp500.csv"), "--from", "2013", "--to", to, "--out", to, "--no-report",
			"--model", "sv", "--fix", "mu=0,kappa=4,theta=0.03,sigma=0.4,rho=-0.7"))
	}
	for _, e := range exports {
		t.Run(e.File, func(t *testing.T) {
			t.Parallel()
			command := bayes(t, dir, slices.Concat([]string{"smile", cmp.Or(e.To, "2013-04-19"), "--json", "--" + e.Kind, filepath.Join(folder, e.File)}, e.Flags)...)
			var stderr bytes.Buffer
			command.Stderr = &stderr
			output, err := command.Output()
			if err == nil && !e.Refused {
				e.check(t, output)
				return
			}
			isUnsaid := func(text string) bool { return !strings.Contains(stderr.String(), text) }
			if command.ProcessState.ExitCode() != 2 || !e.Refused && !e.OrRefused || slices.ContainsFunc(e.Says, isUnsaid) {
				t.Errorf("got %v: %s", err, &stderr)
			}
		})
	}
}

func (e export) check(t *testing.T, output []byte) {
	t.Helper()
	var got struct {
		Market struct {
			Points   []struct{ Days, Strike, IV float64 }
			Expiries []struct{ Days, Discount float64 }
		}
		Book struct {
			Positions []heldPosition
			Scenarios []struct{ Value float64 }
		}
	}
	testenv.Must(0, json.Unmarshal(output, &got))
	// wantAll wants some figure at a maturity, and all of them near.
	wantAll := func(what any, want, tolerance float64, figures []float64) {
		if figures == nil || slices.ContainsFunc(figures, func(x float64) bool { return !testenv.Near(x, want, tolerance) }) {
			t.Errorf("%+v: got %v", what, figures)
		}
	}
	for _, want := range e.Points {
		var figures []float64
		for _, p := range got.Market.Points {
			if p.Strike == want.Strike && math.Abs(p.Days-want.Days) <= 1.5 {
				figures = append(figures, p.IV)
			}
		}
		wantAll(want, want.IV, cmp.Or(e.Tolerance, 0.002), figures)
	}
	for _, want := range e.Discounts {
		var figures []float64
		for _, expiry := range got.Market.Expiries {
			if math.Abs(expiry.Days-want.Days) <= 1.5 {
				figures = append(figures, expiry.Discount)
			}
		}
		wantAll(want, want.Discount, 0.01, figures)
	}
	for i := range e.Positions {
		e.Positions[i].Multiplier = cmp.Or(e.Positions[i].Multiplier, 1)
	}
	if e.Positions != nil && !slices.Equal(got.Book.Positions, e.Positions) || e.LeastValue != 0 && !(got.Book.Scenarios[0].Value >= e.LeastValue) {
		t.Errorf("got %+v, want %+v", got.Book, e)
	}
}
