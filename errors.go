package jumpvol

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/ownfile"
)

var (
	// ErrInput marks a fault in the data, the options or a stored run, which the caller can mend.
	ErrInput = errors.New("wrong input")
	// ErrNotConverged comes with a result that failed a check of its computation.
	// The result is whole, and is stored if that was asked for. Its warnings say what to do.
	ErrNotConverged = errors.New("not converged")
)

// An inputError is [ErrInput] with the text of its cause.
type inputError struct{ error }

func (e inputError) Unwrap() []error { return []error{e.error, ErrInput} }

// badInput marks an error, if there is one, as [ErrInput].
func badInput(err error) error {
	if err == nil {
		return nil
	}
	return inputError{err}
}

// checkWord refuses an option that is neither empty nor one of the words.
func checkWord(flag, value string, words ...string) error {
	if value == "" || slices.Contains(words, value) {
		return nil
	}
	return badInput(fmt.Errorf("%s is %q: choose one of %s", flag, value, strings.Join(words, ", ")))
}

// contained turns a panic into an error, so that it costs one series and not the whole program.
func contained[T any](work func() (T, error)) (result T, err error) {
	err = parallel.Contain(func() (err error) {
		result, err = work()
		return err
	})
	return result, err
}

// asInput marks an error that is about a file of the user's in the way.
func asInput(err error) error {
	if errors.Is(err, ownfile.ErrForeign) {
		return badInput(err)
	}
	return err
}
