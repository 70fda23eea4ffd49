// Package manual has no code. Its tests check the links of the README and the pages under docs.
package manual

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

var (
	fencedCode   = regexp.MustCompile("(?ms)^ *```.*?^ *```")
	inlineCode   = regexp.MustCompile("`[^`\n]*`")
	linkTarget   = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	heading      = regexp.MustCompile(`(?m)^#+ +(.*)$`)
	notInAnchors = regexp.MustCompile(`[^\pL\pN _-]`)
)

// anchors gives the anchors that GitHub makes of a page's headings.
func anchors(page string) []string {
	var all []string
	seen := map[string]int{}
	for _, match := range heading.FindAllStringSubmatch(fencedCode.ReplaceAllString(page, ""), -1) {
		words := notInAnchors.ReplaceAllString(strings.ToLower(match[1]), "")
		anchor := strings.ReplaceAll(words, " ", "-")
		if repeats := seen[anchor]; repeats > 0 {
			all = append(all, fmt.Sprintf("%s-%d", anchor, repeats))
		} else {
			all = append(all, anchor)
		}
		seen[anchor]++
	}
	return all
}

// relativeLinks gives the targets of a page's links and pictures, apart from those on other sites.
func relativeLinks(page string) []string {
	prose := inlineCode.ReplaceAllString(fencedCode.ReplaceAllString(page, ""), "")
	var targets []string
	for _, match := range linkTarget.FindAllStringSubmatch(prose, -1) {
		if !strings.Contains(match[1], ":") {
			targets = append(targets, match[1])
		}
	}
	return targets
}

// follow says why a link on the named page leads nowhere, or gives nil.
func follow(files fs.FS, from, link string) error {
	file, anchor, hasAnchor := strings.Cut(link, "#")
	target := from
	if file != "" {
		target = path.Join(path.Dir(from), file)
	}
	if !hasAnchor {
		_, err := fs.Stat(files, target)
		return err
	}
	page, err := fs.ReadFile(files, target)
	if err != nil {
		return err
	}
	if !slices.Contains(anchors(string(page)), anchor) {
		return fmt.Errorf("%s has no heading for #%s", target, anchor)
	}
	return nil
}

func TestEveryLinkOfTheManualLeadsSomewhere(t *testing.T) {
	repository := os.DirFS("../../..")
	pages := []string{"README.md"}
	err := fs.WalkDir(repository, "docs", func(name string, _ fs.DirEntry, err error) error {
		if path.Ext(name) == ".md" {
			pages = append(pages, name)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	followed := 0
	for _, name := range pages {
		page, err := fs.ReadFile(repository, name)
		if err != nil {
			t.Fatal(err)
		}
		for _, link := range relativeLinks(string(page)) {
			followed++
			if err := follow(repository, name, link); err != nil {
				t.Errorf("%s links to %s: %v", name, link, err)
			}
		}
	}
	if followed < len(pages) {
		t.Errorf("found only %d links on %d pages", followed, len(pages))
	}
}

func TestBrokenLinksAreFound(t *testing.T) {
	const page = "# The `mh` check\n## track.csv\n## track.csv\n```\n# comment\n[a](code.md)\n```\n" +
		"[a](#the-mh-check) [b](a.md#trackcsv-1) [c](../README.md) [d](https://example.com) `f[i](x)`\n" +
		"[e](#comment) [f](gone.md) [g](../README.md#gone) ![h](gone.png)\n"
	files := fstest.MapFS{"README.md": {}, "docs/a.md": {Data: []byte(page)}}
	var broken []string
	for _, link := range relativeLinks(page) {
		if follow(files, "docs/a.md", link) != nil {
			broken = append(broken, link)
		}
	}
	if want := []string{"#comment", "gone.md", "../README.md#gone", "gone.png"}; !slices.Equal(broken, want) {
		t.Errorf("broken links: got %q, want %q", broken, want)
	}
}
