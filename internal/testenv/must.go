package testenv

// Must returns the value of a step that a test needs to succeed, and panics if it did not.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
