package page

import (
	"bytes"
	_ "embed"
	"html/template"
	"io"
	"regexp"
	"slices"

	"github.com/jumpvol/jumpvol/internal/report/chart"
)

//go:embed page.html
var layout string

// TableWidths lists the widths that the page's tables need, each once, for the style sheet.
func (p Page) TableWidths() (widths []int) {
	sections := slices.Clone(p.Summary)
	for _, part := range p.allParts() {
		sections = append(sections, part.Sections...)
	}
	for _, s := range sections {
		widths = append(widths, neededWidth(s.Table()))
	}
	slices.Sort(widths)
	return slices.Compact(widths)
}

// Write writes the page.
func (p Page) Write(w io.Writer) error {
	functions := template.FuncMap{"svg": inline, "prose": prose, "neededWidth": neededWidth, "cellClass": cellClass, "headingClass": headingClass}
	t, err := template.New("page").Funcs(functions).Parse(layout)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

// inline trusts the SVG, whose writer escapes all text.
func inline(c chart.Chart, narrow bool) (template.HTML, error) {
	text, err := c.SVG(narrow)
	return template.HTML(text[max(bytes.Index(text, []byte("<svg")), 0):]), err
}

// hyphenated matches dates, flags and numbers such as 2e-05.
var hyphenated = regexp.MustCompile(`\b\d{4}-\d\d-\d\d\b|\B--[a-z]{1,12}\b|\b\de-\d+\b`)

// prose escapes text, and keeps a line from breaking at a hyphen where that would mislead.
func prose(text string) template.HTML {
	return template.HTML(hyphenated.ReplaceAllString(template.HTMLEscapeString(text), `<span class="whole">$0</span>`))
}
