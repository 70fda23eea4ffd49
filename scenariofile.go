package jumpvol

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"reflect"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/jumpvol/jumpvol/internal/ownfile"
	"github.com/jumpvol/jumpvol/option"
)

// A scenarioFile is TOML whose keys are the command's flags.
type scenarioFile struct {
	Scenarios []scenarioEntry `toml:"scenario"`
}

type scenarioEntry struct {
	Name            string   `toml:"name"`
	Shock           *float64 `toml:"shock"`
	SpotMove        float64  `toml:"spot-move,omitempty"`
	VolShift        float64  `toml:"vol-shift,omitempty"`
	DaysPass        float64  `toml:"days-pass,omitempty"`
	IntensityScale  *float64 `toml:"intensity-scale"`
	JumpScale       *float64 `toml:"jump-scale"`
	Volatility      *float64 `toml:"volatility"`
	JumpPremium     float64  `toml:"jump-premium,omitempty"`
	VariancePremium float64  `toml:"variance-premium,omitempty"`
}

const scenarioForm = `start each scenario with [[scenario]], and give it a name = "…" and decimals for any of ` +
	"shock, spot-move, vol-shift, days-pass, intensity-scale, jump-scale, volatility, jump-premium and variance-premium"

// ReadScenarios reads a file of named scenarios, as docs/scenarios.md describes it.
func ReadScenarios(r io.Reader) ([]Scenario, error) {
	const mostBytes = 1 << 20
	text, err := io.ReadAll(io.LimitReader(r, mostBytes+1))
	if err != nil {
		return nil, badInput(err)
	}
	if len(text) > mostBytes {
		return nil, badInput(errors.New("the file is over 1 MiB, which is too large for one of scenarios: check its name"))
	}
	scenarios, err := parseScenarios(text)
	if err == nil && len(scenarios) == 0 {
		err = errors.New("the file has no scenario: " + scenarioForm)
	}
	return scenarios, badInput(err)
}

func parseScenarios(text []byte) ([]Scenario, error) {
	var file scenarioFile
	text = bytes.TrimPrefix(text, []byte("\uFEFF"))
	if err := toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(&file); err != nil {
		return nil, explainTOML(err, text)
	}
	var scenarios []Scenario
	for _, e := range file.Scenarios {
		change := option.Change{IntensityScale: e.IntensityScale, SizeScale: e.JumpScale, JumpPremium: e.JumpPremium, VariancePremium: e.VariancePremium}
		if e.Volatility != nil {
			change.Volatility = *e.Volatility
			if change.Volatility == 0 {
				return nil, fmt.Errorf("the scenario %.80q has a volatility of 0: give a positive decimal, or leave it out", e.Name)
			}
		}
		scenarios = append(scenarios, Scenario{Name: e.Name, Shock: e.Shock, SpotMove: e.SpotMove, VolShift: e.VolShift, DaysPass: e.DaysPass, Change: change})
	}
	return scenarios, checkScenarios(scenarios)
}

// explainTOML names the line of a fault, in the user's terms.
func explainTOML(err error, text []byte) error {
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		first := unknown.Errors[0]
		line, _ := first.Position()
		return fmt.Errorf("line %d: %.40q is not a key here: %s", line, first.Key()[len(first.Key())-1], scenarioForm)
	}
	if fault, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := fault.Position()
		if lines := strings.Split(string(text), "\n"); line >= 1 && line <= len(lines) {
			return fmt.Errorf("line %d (%.60q) cannot be read, or repeats a key: %s", line, strings.TrimSpace(lines[line-1]), scenarioForm)
		}
	}
	return fmt.Errorf("%w: %s", err, scenarioForm)
}

// SaveScenarios adds the options' what-ifs and scenarios to a file for [ReadScenarios], which it makes if
// there is none. It keeps what the file holds, and refuses a name that the file has for another scenario.
func SaveScenarios(path string, o SmileOptions) error {
	if _, err := o.complete(); err != nil {
		return err
	}
	scenarios := o.whatIfs()
	if len(scenarios) == 0 {
		return badInput(errors.New("there is no scenario to save: give a what-if, such as --shock -0.1"))
	}
	text, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return badInput(err)
	}
	if text, err = appendScenarios(text, scenarios); err != nil {
		return badInput(fmt.Errorf("cannot add scenarios to %s: %w", path, err))
	}
	return ownfile.Update(path, ownfile.Bytes(text))
}

func appendScenarios(text []byte, scenarios []Scenario) ([]byte, error) {
	held, err := parseScenarios(text)
	if err != nil {
		return nil, err
	}
	for _, s := range scenarios {
		if slices.ContainsFunc(held, func(other Scenario) bool { return reflect.DeepEqual(s, other) }) {
			continue
		}
		entry, err := toml.Marshal(scenarioFile{Scenarios: []scenarioEntry{entryOf(s)}})
		if err != nil {
			return nil, err
		}
		if len(text) > 0 {
			text = append(bytes.TrimRight(text, "\r\n"), "\n\n"...)
		}
		text = append(text, entry...)
	}
	_, err = parseScenarios(text)
	return text, err
}

func entryOf(s Scenario) scenarioEntry {
	c := s.Change
	e := scenarioEntry{
		Name: s.Name, Shock: s.Shock, SpotMove: s.SpotMove, VolShift: s.VolShift, DaysPass: s.DaysPass,
		IntensityScale: c.IntensityScale, JumpScale: c.SizeScale, JumpPremium: c.JumpPremium, VariancePremium: c.VariancePremium,
	}
	if c.Volatility != 0 {
		e.Volatility = &c.Volatility
	}
	return e
}
