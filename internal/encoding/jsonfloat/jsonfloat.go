// Package jsonfloat lets a number that may be missing pass through JSON.
package jsonfloat

import (
	"encoding/json"
	"io"
	"math"
)

// A Value is written as null when it is not finite, and null is read as NaN.
type Value float64

// Missing is the Value of a figure that does not exist.
func Missing() Value { return Value(math.NaN()) }

// Exists reports whether the value is finite.
func (v Value) Exists() bool { return !math.IsNaN(float64(v)) && !math.IsInf(float64(v), 0) }

// MarshalJSON implements [json.Marshaler].
func (v Value) MarshalJSON() ([]byte, error) {
	if !v.Exists() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(v))
}

// UnmarshalJSON implements [json.Unmarshaler].
func (v *Value) UnmarshalJSON(text []byte) error {
	*v = Missing()
	return json.Unmarshal(text, (*float64)(v))
}

// Write writes a value as indented JSON and a line end.
func Write[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
