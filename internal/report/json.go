package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
)

// JSON gives a result as an object whose last key, "warnings", has the given
// ones. Any that the result has under that key join them.
func JSON[T any](result T, warnings []string) (json.RawMessage, error) {
	var text bytes.Buffer
	if err := jsonfloat.Write(&text, result); err != nil {
		return nil, err
	}
	// The members are copied one by one, since a map would lose their order.
	decoder, object := json.NewDecoder(&text), []byte("{")
	if _, err := decoder.Token(); err != nil {
		return nil, err
	}
	warnings = append([]string{}, warnings...)
	for decoder.More() {
		key, err := decoder.Token()
		if err != nil {
			return nil, err
		}
		if key == "warnings" {
			var own []string
			err = decoder.Decode(&own)
			warnings = AppendNew(warnings, own...)
		} else {
			var value json.RawMessage
			err = decoder.Decode(&value)
			object = fmt.Appendf(object, "%q:%s,", key, value)
		}
		if err != nil {
			return nil, err
		}
	}
	var list bytes.Buffer
	if err := jsonfloat.Write(&list, warnings); err != nil {
		return nil, err
	}
	return fmt.Appendf(object, `"warnings":%s}`, &list), nil
}

// AppendNew appends the warnings that the list does not have yet.
func AppendNew(list []string, warnings ...string) []string {
	for _, warning := range warnings {
		if !slices.Contains(list, warning) {
			list = append(list, warning)
		}
	}
	return list
}
