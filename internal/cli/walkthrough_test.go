package cli_test

import (
	"bytes"
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/internal/cli"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

// These tests take their commands from the manual's walk-throughs. In a page, a
// block fenced as "sh" holds commands, one a line. A block fenced as "text" shows
// output of the command before it. A block such as "csv book.csv" is a file to save.

var walkThroughSeed = flag.String("walkthrough-seed", "1", "run the walk-throughs with this seed, to try their tolerances")

const docsFolder = "../../docs"

// walkThroughs are in reading order. A page may use the runs of an earlier one.
var walkThroughs = []string{"walk-forecast.md", "walk-crash.md", "walk-smile.md"}

var (
	fencedBlock = regexp.MustCompile("(?ms)^```(.*?)\n(.*?)^```$")
	// namedOutput finds the files that a page's prose says its commands write.
	namedOutput = regexp.MustCompile("`([\\w/-]+\\.(?:png|html|csv))`")
	picture     = regexp.MustCompile(`!\[.*\]\((.*)\)`)
)

type walkThrough struct {
	name, text string
	inputs     []inputFile
	steps      []walkStep
}

type inputFile struct{ name, text string }

// A walkStep is the arguments of one call of bayes, and what the page shows of its output.
type walkStep struct {
	arguments []string
	shown     string
}

func readWalkThrough(t *testing.T, name string) walkThrough {
	t.Helper()
	text := string(testenv.Must(os.ReadFile(filepath.Join(docsFolder, name))))
	page := walkThrough{name: name, text: strings.ReplaceAll(text, "\r\n", "\n")}
	for _, block := range fencedBlock.FindAllStringSubmatch(page.text, -1) {
		language, file, _ := strings.Cut(block[1], " ")
		body := block[2]
		switch {
		case file != "":
			page.inputs = append(page.inputs, inputFile{file, body})
		case language == "sh":
			for line := range strings.Lines(body) {
				arguments, ok := strings.CutPrefix(line, "bayes ")
				if !ok {
					t.Fatalf("%s: %q is not a call of bayes", name, line)
				}
				page.steps = append(page.steps, walkStep{arguments: strings.Fields(arguments)})
			}
		case language == "text" && len(page.steps) > 0:
			page.steps[len(page.steps)-1].shown += body
		default:
			t.Fatalf("%s: this block is no command, output or file:\n%s", name, block[0])
		}
	}
	if !slices.ContainsFunc(page.steps, func(s walkStep) bool { return s.shown != "" }) {
		t.Fatalf("%s shows no command with its output", name)
	}
	return page
}

// follow runs the page's steps in a folder, and compares what they print with the page.
func (page walkThrough) follow(t *testing.T, dir string) {
	t.Helper()
	for _, input := range page.inputs {
		if err := os.WriteFile(filepath.Join(dir, input.name), []byte(input.text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, step := range page.steps {
		where := page.name + ": bayes " + strings.Join(step.arguments, " ")
		command := bayes(t, dir, slices.Concat(step.arguments, []string{"--seed", *walkThroughSeed})...)
		var output bytes.Buffer
		command.Stdout, command.Stderr = &output, &output
		if err := command.Run(); err != nil {
			t.Fatalf("%s: %v\n%s", where, err, &output)
		}
		printed := output.String()
		t.Logf("%s\n%s", where, printed)
		for _, line := range tolerancesOf[step.arguments[0]].unmatched(step.shown, printed) {
			t.Errorf("%s does not print what the page shows:\n%s", where, line)
		}
		for line := range strings.Lines(printed) {
			if strings.HasPrefix(line, "warning:") && !page.showsWarning(line) {
				t.Errorf("%s gives a warning that the page does not show:\n%s", where, line)
			}
		}
	}
}

func (page walkThrough) showsWarning(warning string) bool {
	for line := range strings.Lines(page.text) {
		if strings.HasPrefix(line, "warning:") && (tolerances{}).sameLine(line, warning) {
			return true
		}
	}
	return false
}

// The charts and the other two pages take over a minute of CPU, and are left to the slow test.
func TestTheFirstWalkThroughPrintsWhatItShows(t *testing.T) {
	page := readWalkThrough(t, walkThroughs[0])
	page.steps = slices.DeleteFunc(page.steps, func(s walkStep) bool { return s.arguments[0] == "report" })
	page.follow(t, t.TempDir())
}

func TestEveryWalkThroughFromStartToEnd(t *testing.T) {
	testenv.SkipUnlessSlow(t)
	dir := t.TempDir()
	for _, name := range walkThroughs {
		page := readWalkThrough(t, name)
		page.follow(t, dir)
		for _, file := range namedOutput.FindAllStringSubmatch(page.text, -1) {
			if _, err := os.Stat(filepath.Join(dir, file[1])); err != nil {
				t.Errorf("%s names a file that was not written: %v", name, err)
			}
		}
	}
}

func TestWalkThroughsUseFlagsAndPicturesThatExist(t *testing.T) {
	for _, name := range walkThroughs {
		page := readWalkThrough(t, name)
		for _, step := range page.steps {
			command, flags, err := cli.Commands().Find(step.arguments)
			if err == nil {
				err = command.ParseFlags(flags)
			}
			if err != nil {
				t.Errorf("%s: bayes %s: %v", name, strings.Join(step.arguments, " "), err)
			}
		}
		link := picture.FindStringSubmatch(page.text)
		if link == nil {
			t.Fatalf("%s has no picture", name)
		}
		if _, err := os.Stat(filepath.Join(docsFolder, link[1])); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}
