package testenv

import (
	"flag"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

// Property checks a property on a number of seeded cases. The flags
// -rapid.seed and -rapid.checks override the seed and the number.
func Property(t *testing.T, checks int, property func(*rapid.T)) {
	t.Helper()
	for name, value := range map[string]string{"rapid.seed": "1987", "rapid.checks": strconv.Itoa(checks)} {
		if setting := flag.Lookup(name).Value; setting.String() == flag.Lookup(name).DefValue {
			before := setting.String()
			if err := setting.Set(value); err != nil {
				t.Fatal(err)
			}
			defer setting.Set(before) //nolint:errcheck // It was this flag's value a moment ago.
		}
	}
	rapid.Check(t, property)
}
