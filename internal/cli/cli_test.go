package cli_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/jumpvol/jumpvol/internal/cli"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"bayes": func() { os.Exit(cli.Main()) }, "desk": desk})
}

func TestScripts(t *testing.T) {
	// A line that begins with [thorough] runs only where the long tests do.
	isThorough := false
	t.Run("long lines", func(t *testing.T) {
		testenv.SkipUnlessThorough(t)
		isThorough = true
	})
	testscript.Run(t, testscript.Params{
		Dir:  "testdata",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"refuse": refuse, "near": near, "cells": cells},
		Condition: func(name string) (bool, error) {
			if name != "thorough" {
				return false, fmt.Errorf("the condition %q is not known", name)
			}
			return isThorough, nil
		},
	})
}

// refuse TEXT ARGUMENT… runs bayes, and wants exit code 2 and TEXT on standard error.
func refuse(ts *testscript.TestScript, _ bool, arguments []string) {
	var exit *exec.ExitError
	if err := ts.Exec("bayes", arguments[1:]...); !errors.As(err, &exit) || exit.ExitCode() != 2 {
		ts.Fatalf("got %v, want exit code 2", err)
	}
	if !strings.Contains(ts.ReadFile("stderr"), arguments[0]) || ts.ReadFile("stdout") != "" {
		ts.Fatalf("want %q on standard error, and no output", arguments[0])
	}
}

// near PATH VALUE TOLERANCE checks a number in the JSON on standard output.
func near(ts *testscript.TestScript, _ bool, arguments []string) {
	node := json.RawMessage(ts.ReadFile("stdout"))
	for key := range strings.SplitSeq(arguments[0], ".") {
		if i, err := strconv.Atoi(key); err == nil {
			var list []json.RawMessage
			ts.Check(json.Unmarshal(node, &list))
			node = list[i]
			continue
		}
		var object map[string]json.RawMessage
		ts.Check(json.Unmarshal(node, &object))
		node = object[key]
	}
	var numbers [3]float64
	for i, text := range []string{string(node), arguments[1], arguments[2]} {
		var err error
		numbers[i], err = strconv.ParseFloat(text, 64)
		ts.Check(err)
	}
	if !(math.Abs(numbers[0]-numbers[1]) <= numbers[2]) {
		ts.Fatalf("%s is %v, want %v within %v", arguments[0], numbers[0], numbers[1], numbers[2])
	}
}
