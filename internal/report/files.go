package report

// Files names what a report wrote. Its JSON is what bayes prints.
type Files struct {
	Report string   `json:"report"`
	Charts []string `json:"charts"`
}

// Title names the page.
func (f Files) Title() string { return "Wrote " + f.Report }

// Table is empty.
func (Files) Table() Table { return Table{} }

// Notes name the charts.
func (f Files) Notes() []string { return f.Charts }
