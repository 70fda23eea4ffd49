// Command notices prints the licences of everything that is linked into bayes on any released platform.
package main

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const command = "github.com/jumpvol/jumpvol/cmd/bayes"

// noticeName matches what modules call their notices, be it a file or a folder of them.
var noticeName = regexp.MustCompile(`(?i)^((un)?licen[cs]es?|copying|notice|patents|ofl|third_party_licenses)([-_.][^/]*)?$`)

// A module is a dependency, with the folders of those of its packages that are linked.
type module struct {
	title, dir string
	packages   []string
}

func main() {
	text, err := notices(context.Background())
	if err == nil {
		_, err = os.Stdout.Write(text)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func notices(ctx context.Context) ([]byte, error) {
	modules, err := linkedModules(ctx)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	text.WriteString("bayes contains the software and fonts below, each under its own terms.\n" +
		"The terms of the built-in data are in series/builtin.\n")
	for _, m := range modules {
		files := m.noticeFiles()
		if len(files) == 0 {
			return nil, fmt.Errorf("%s has no licence file: find its terms before it is shipped", m.title)
		}
		for _, file := range files {
			notice, err := os.ReadFile(filepath.Join(m.dir, file))
			if err != nil {
				return nil, err
			}
			rule := strings.Repeat("=", 80)
			fmt.Fprintf(&text, "\n%s\n%s: %s\n%s\n\n%s", rule, m.title, filepath.ToSlash(file), rule, notice)
		}
	}
	return text.Bytes(), nil
}

// linkedModules begins with Go itself, whose runtime and library are in every binary.
func linkedModules(ctx context.Context) ([]*module, error) {
	root, err := goTool(ctx, nil, "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}\t{{$.Dir}}{{end}}{{end}}"
	byTitle := map[string]*module{}
	for _, system := range []string{"linux", "darwin", "windows"} {
		for _, processor := range []string{"amd64", "arm64"} {
			target := []string{"CGO_ENABLED=0", "GOOS=" + system, "GOARCH=" + processor}
			lines, err := goTool(ctx, target, "list", "-deps", "-f", format, command)
			if err != nil {
				return nil, err
			}
			for line := range strings.SplitSeq(lines, "\n") {
				fields := strings.Split(line, "\t")
				if byTitle[fields[0]] == nil {
					byTitle[fields[0]] = &module{title: fields[0], dir: fields[1]}
				}
				byTitle[fields[0]].packages = append(byTitle[fields[0]].packages, fields[2])
			}
		}
	}
	modules := []*module{{title: "Go", dir: root}}
	for _, title := range slices.Sorted(maps.Keys(byTitle)) {
		modules = append(modules, byTitle[title])
	}
	return modules, nil
}

func goTool(ctx context.Context, environment []string, arguments ...string) (string, error) {
	tool := exec.CommandContext(ctx, "go", arguments...)
	tool.Env, tool.Stderr = append(os.Environ(), environment...), os.Stderr
	output, err := tool.Output()
	return strings.TrimSpace(string(output)), err
}

// noticeFiles looks in each linked package's folder, where a font may have its own terms, and in those above it.
func (m *module) noticeFiles() (files []string) {
	dirs := []string{m.dir}
	for _, dir := range m.packages {
		for ; len(dir) > len(m.dir); dir = filepath.Dir(dir) {
			dirs = append(dirs, dir)
		}
	}
	for _, dir := range dirs {
		entries, _ := os.ReadDir(dir) // If none can be read, the caller finds no licence.
		for _, entry := range entries {
			if !noticeName.MatchString(entry.Name()) || filepath.Ext(entry.Name()) == ".go" {
				continue
			}
			paths := []string{filepath.Join(dir, entry.Name())}
			if entry.IsDir() {
				paths, _ = filepath.Glob(filepath.Join(paths[0], "*"))
			}
			for _, path := range paths {
				files = append(files, strings.TrimPrefix(path, m.dir+string(filepath.Separator)))
			}
		}
	}
	slices.Sort(files)
	return slices.Compact(files)
}
