package model

import (
	"fmt"
	"slices"
	"strings"
	"sync"
)

// registry holds the families that programs have added.
var registry struct {
	sync.RWMutex
	families []Family
}

func builtIn(periodsPerYear float64) []Definition {
	return slices.Concat(
		squareRootModels(periodsPerYear),
		logVarianceModels(),
		batesModels(),
	)
}

// IsBuiltIn reports whether every program has a model of that name.
func IsBuiltIn(name string) bool {
	return slices.ContainsFunc(builtIn(TradingDays), func(d Definition) bool { return strings.EqualFold(d.Name, name) })
}

// definitions lists the models in the order in which they are shown.
func definitions(periodsPerYear float64) []Definition {
	all := builtIn(periodsPerYear)
	registry.RLock()
	defer registry.RUnlock()
	for _, family := range registry.families {
		all = append(all, family(periodsPerYear))
	}
	return all
}

// Names lists the models that [Lookup] knows.
func Names() []string {
	var names []string
	for _, d := range definitions(TradingDays) {
		names = append(names, d.Name)
	}
	return names
}

// Lookup returns the named model for data with periodsPerYear returns a year.
func Lookup(name string, periodsPerYear float64) (*Model, error) {
	if err := checkFrequency(periodsPerYear); err != nil {
		return nil, err
	}
	for _, d := range definitions(periodsPerYear) {
		if strings.EqualFold(d.Name, name) {
			return &Model{definition: d, periodsPerYear: periodsPerYear}, nil
		}
	}
	return nil, fmt.Errorf("unknown model %q: choose one of %s", name, strings.Join(Names(), ", "))
}

// Register adds a model to those that [Lookup] finds, and so to every command.
func Register(family Family) error {
	m, err := New(family, TradingDays)
	if err != nil {
		return err
	}
	if slices.Contains(Names(), m.Name()) {
		return fmt.Errorf("there is already a model named %s: choose another name", m.Name())
	}
	registry.Lock()
	defer registry.Unlock()
	registry.families = append(registry.families, family)
	return nil
}
