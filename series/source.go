package series

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
)

// A source is a file in which to look for the columns beside the series.
type source struct {
	name     string // empty for the main file, whose name [Open] puts before an error
	table    table
	date     int       // noColumn for an undated file
	dates    []rowDate // one for each row
	format   Format
	options  Options
	warnings []string // about its layout
	used     bool
}

func (s *source) dated() bool { return s.date != noColumn }

func (s *source) isMain() bool { return s.name == "" }

// String names the file in a message.
func (s *source) String() string {
	if s.isMain() {
		return "the main file"
	}
	return s.name
}

// blame puts the name of the file before an error.
func (s *source) blame(err error) error {
	if s.isMain() {
		return err
	}
	return fmt.Errorf("%s: %w", s.name, err)
}

// openSource reads a file other than the main one. The options were given with
// the main file in mind, so each applies only where it fits.
func openSource(name string, stdin io.Reader, o Options) (*source, error) {
	s := &source{name: sourceName(name), options: o}
	r, err := locate(name, stdin)
	if err != nil {
		return nil, s.blame(err)
	}
	defer r.Close() //nolint:errcheck // Nothing was written.
	if err := s.read(r); err != nil {
		return nil, s.blame(adviseEncoding(err, s.format))
	}
	return s, nil
}

func (s *source) read(r io.Reader) error {
	data, err := readAll(r)
	if err != nil {
		return err
	}
	o := s.options
	var reading Reading
	t, err := load(bytes.NewReader(data), o, &reading)
	if err != nil && o.Sheet != "" {
		o.Sheet = ""
		reading = Reading{}
		t, err = load(bytes.NewReader(data), o, &reading)
	}
	s.format = reading.Format
	if err != nil {
		return err
	}
	if s.table, err = t.where(t.ownConditions(o.Where)); err != nil {
		return err
	}
	warnOfSeveralSecurities(s.table, &reading)
	s.warnings = reading.Warnings
	if s.date, err = dateColumn(s.table); err != nil {
		return err
	}
	err = s.readDates(DetectOrder)
	if err != nil && o.DateOrder != DetectOrder {
		err = s.readDates(o.DateOrder)
	}
	return err
}

func (s *source) readDates(order DateOrder) (err error) {
	s.dates = make([]rowDate, len(s.table.rows))
	if s.dated() {
		s.dates, err = readDates(s.table, s.date, order, &s.format)
	}
	return err
}

// ownConditions keeps the conditions of [Options.Where] that name one of the columns.
func (t table) ownConditions(conditions string) string {
	var kept []string
	for condition := range strings.Lines(conditions) {
		name, _, _ := strings.Cut(condition, "=")
		if t.hasColumn(strings.ToLower(tidy(name))) {
			kept = append(kept, tidy(condition))
		}
	}
	return strings.Join(kept, "\n")
}

// decimalMark is the stated one, unless a further file shows that it has the other.
func (s *source) decimalMark(column int) (DecimalMark, error) {
	stated := s.options.Decimal
	found, err := findDecimalMark(s.table, column, s.format)
	if stated == DetectDecimal {
		return found, err
	}
	if s.isMain() || err != nil {
		return stated, nil
	}
	var votes markVotes
	for _, r := range s.table.rows {
		votes.add(r.line, r.cells[column])
	}
	// Between commas, and in a workbook, 1.234 has a decimal point.
	pointed := strings.Contains(votes.ambiguous.cell(0), ".")
	plainPoint := pointed && (s.format.Separator == "," || s.format.Sheet != "")
	if votes.point+votes.comma > 0 || plainPoint {
		return found, nil
	}
	return stated, nil
}

// calendar lists the dates that can be read, oldest first and once each.
func (s *source) calendar() []time.Time {
	var dates []time.Time
	for _, d := range s.dates {
		if d.fault == nil {
			dates = append(dates, d.date)
		}
	}
	slices.SortFunc(dates, time.Time.Compare)
	return slices.Compact(dates)
}

// badDateBeside gives the fault of a row with no readable date next to a row of this date.
func (s *source) badDateBeside(date time.Time) error {
	for i, d := range s.dates {
		neighbours := s.dates[max(0, i-1):min(len(s.dates), i+2)]
		if d.fault != nil && slices.ContainsFunc(neighbours, func(n rowDate) bool { return n.date.Equal(date) }) {
			return s.blame(d.fault)
		}
	}
	return nil
}

// named gives the columns of that name, other than the dates.
func (s *source) named(name string) []int {
	return s.table.columnsWhere(func(i int) bool { return i != s.date && strings.EqualFold(s.table.label(i), name) })
}

// sources are the main file, and then those joined to it.
type sources []*source

func joinFiles(main *source) (sources, error) {
	files := sources{main}
	for line := range strings.Lines(main.options.With) {
		name := strings.TrimSpace(line)
		if name == "" || slices.ContainsFunc(files, func(s *source) bool { return s.name == name }) {
			continue
		}
		if name == "-" {
			return nil, errors.New("--with cannot read standard input: give the path of a file")
		}
		s, err := openSource(name, nil, main.options)
		if err != nil {
			return nil, fmt.Errorf("--with %w", err)
		}
		for _, file := range []*source{main, s} {
			if !file.dated() {
				return nil, fmt.Errorf("--with %s is matched by date, but %v has no dates: add a column of dates to it", name, file)
			}
		}
		files = append(files, s)
	}
	return files, nil
}

// choose gives the main file if it has what is wanted, or else the one joined
// file that has it, or else nil.
func (files sources) choose(wanted string, has func(*source) bool, reading *Reading) (*source, error) {
	holders := slices.DeleteFunc(slices.Clone(files), func(s *source) bool { return !has(s) })
	if len(holders) == 0 {
		return nil, nil
	}
	if len(holders) > 1 {
		if !holders[0].isMain() {
			return nil, fmt.Errorf("both %v and %v have %s: rename it in one, or leave one out of --with", holders[0], holders[1], wanted)
		}
		reading.warnOnce(fmt.Sprintf("both the main file and %v have %s, and the main file's is read: rename the other to read that", holders[1], wanted))
	}
	holders[0].used = true
	return holders[0], nil
}

// find reads the column of that name.
func (files sources) find(name string, w window, reading *Reading) (field, error) {
	s, err := files.choose("a column "+showColumn(name), func(s *source) bool { return len(s.named(name)) > 0 }, reading)
	if err != nil {
		return field{}, err
	}
	if s == nil {
		cure := "name one of these, or add its file with --with"
		if strings.HasSuffix(name, ")") {
			cure += "; the only functions are log and lag"
		}
		return field{}, fmt.Errorf("there is no column %q (%s): %s", name, files.listColumns(), cure)
	}
	return s.fieldNamed(name, w)
}

func (files sources) listColumns() string {
	var lists []string
	for _, s := range files {
		others := s.table.columnsWhere(func(i int) bool { return i != s.date })
		lists = append(lists, fmt.Sprintf("%v has %s", s, s.table.list(others)))
	}
	return strings.Join(lists, "; ")
}
