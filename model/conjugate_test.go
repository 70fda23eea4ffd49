package model

import (
	"strings"
	"testing"
)

func TestAConjugateFormMustBeTheModels(t *testing.T) {
	for want, spoil := range map[string]func(*Definition){
		"":                    func(*Definition) {},
		"six parameters":      func(d *Definition) { d.Parameters = append(d.Parameters, Positive("nu", "", "halfnormal(1)", 1)) },
		`is "beta"`:           func(d *Definition) { d.Conjugate.Persistence = "beta" },
		`is "Beta_V"`:         func(d *Definition) { d.Conjugate.Persistence = "Beta_V" },
		"plays no other part": func(d *Definition) { d.Conjugate.JumpMean = d.Conjugate.Intercept },
		"give it the bounds":  func(d *Definition) { d.Parameters[1].Upper = 1 },
		"not those of its": func(d *Definition) {
			f := d.Conjugate
			f.Intercept, f.JumpMean = f.JumpMean, f.Intercept
		},
	} {
		m, err := Lookup("logsvj", TradingDays)
		if err != nil {
			t.Fatal(err)
		}
		spoil(&m.definition)
		_, err = New(func(float64) Definition { return m.definition }, TradingDays)
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
