package report

import (
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
)

// A Test is a [forecast.Test] in JSON.
type Test struct {
	Name      string          `json:"name"`
	Statistic jsonfloat.Value `json:"statistic"`
	PValue    jsonfloat.Value `json:"p_value"`
}

// TestsOf converts tests.
func TestsOf(tests []forecast.Test) (converted []Test) {
	for _, t := range tests {
		converted = append(converted, Test{t.Name, jsonfloat.Value(t.Statistic), jsonfloat.Value(t.PValue)})
	}
	return converted
}
