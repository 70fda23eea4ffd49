// Package csvtext keeps a user's text from acting as a formula when a spreadsheet opens a CSV file.
package csvtext

import "strings"

// Escape puts an apostrophe before text that starts as a formula does.
func Escape(text string) string {
	if trimmed := strings.TrimSpace(text); trimmed != "" && strings.ContainsAny(trimmed[:1], "=+-@") {
		return "'" + text
	}
	return text
}
