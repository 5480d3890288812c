package column

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"keywright/internal/files"
	"keywright/internal/remedy"
	"keywright/internal/text"
)

// Saved is a mapping that the officer has kept: the decisions about one file, for others with the same headers.
type Saved struct {
	Name    string   `json:"name"`
	Headers []string `json:"headers"`
	Decisions
}

// Words lists the decisions, each as the officer would give it.
func (s Saved) Words() (lines []string) {
	for _, c := range s.Columns {
		lines = append(lines, fmt.Sprintf("column %q is %s", c.Column, c.Meaning.In(c.Notation)))
	}
	for _, reply := range s.Rows {
		lines = append(lines, fmt.Sprintf("the answer for %q is %s", reply.About, reply.Answer))
	}
	for _, reply := range s.Statuses {
		lines = append(lines, fmt.Sprintf("the status %q is %s", reply.About, reply.Answer))
	}
	for _, sheet := range s.Sheets {
		lines = append(lines, fmt.Sprintf("sheet %q is read", sheet))
	}
	if s.AllSheets {
		lines = append(lines, "all sheets are read")
	}
	return lines
}

// Under returns the saved decisions, less those that the officer has now made otherwise, and with those.
func (s Saved) Under(data []byte, now Decisions) Decisions {
	var given []Choice
	if sheets, err := open(data, Request{Decisions: now}); err == nil {
		given = sheets.byHeader(now.Columns)
	}
	isReplaced := func(saved Choice) bool {
		return slices.ContainsFunc(slices.Concat(given, now.Columns), func(c Choice) bool {
			return isSameText(c.Column, saved.Column) || c.Meaning == saved.Meaning && !c.Meaning.IsShared()
		})
	}
	now.Columns = slices.Concat(slices.DeleteFunc(slices.Clone(s.Columns), isReplaced), now.Columns)
	// Of two replies about one thing, the later counts.
	now.Rows = slices.Concat(s.Rows, now.Rows)
	now.Statuses = slices.Concat(s.Statuses, now.Statuses)
	if len(now.Sheets) == 0 && !now.AllSheets {
		now.Sheets = s.Sheets
		now.AllSheets = s.AllSheets
	}
	return now
}

// headers returns a sheet's headers, fit to keep. It is nil for a list that has none.
func (l *layout) headers() (headers []string) {
	for _, cell := range l.header.Cells {
		headers = append(headers, shownHeader(cell))
	}
	return headers
}

// byHeader names each choice's column by its header, where no other column has the same.
func (s selection) byHeader(choices []Choice) []Choice {
	choices = slices.Clone(choices)
	for i, choice := range choices {
		for _, l := range s.read {
			if at := l.chosen(choice); len(at) == 1 {
				named := Choice{Column: shownHeader(l.columns[at[0]].header)}
				if slices.Equal(l.chosen(named), at) {
					choices[i].Column = named.Column
				}
				break
			}
		}
	}
	return choices
}

// byWords keeps the replies that another file could use. A heading's number becomes its words. A reply
// about one entry is left out, since that row will be another in the next file.
func (s selection) byWords(request Request) (replies []Reply) {
	var questions []Question
	for _, l := range s.read {
		if t, _ := l.table(request, map[Reply]bool{}); t != nil { // the import has reported any fault
			questions = append(questions, t.questions...)
		}
	}
	for _, reply := range request.Rows {
		for _, q := range questions {
			if !q.IsStatus && !isSortOfRow(q.About) && q.Row == reply.row() && q.Row > 0 {
				reply.About = q.About
			}
		}
		if reply.row() == 0 && canQuote(reply.About) {
			replies = append(replies, reply)
		}
	}
	return replies
}

// fits reports whether a file has the same headers. Their order counts only if a column was chosen by its number.
func (s Saved) fits(headers []string) bool {
	folded := func(all []string) (list []string) {
		for _, header := range all {
			list = append(list, fold(header))
		}
		return list
	}
	isByNumber := func(c Choice) bool {
		_, err := strconv.Atoi(c.Column)
		return err == nil
	}
	want, got := folded(s.Headers), folded(headers)
	if !slices.ContainsFunc(s.Columns, isByNumber) {
		slices.Sort(want)
		slices.Sort(got)
	}
	return len(want) > 0 && slices.Equal(want, got)
}

// Mappings is the path of a file of saved mappings. The file holds no secret, and need not exist.
type Mappings string

// mappingsFile is the form of that file.
type mappingsFile struct {
	Version  int     `json:"keywright_mappings"`
	Mappings []Saved `json:"mappings"`
}

const (
	mappingsVersion = 1
	maxMappingsSize = 4 << 20
	maxMappingName  = 64
)

// List returns the saved mappings, the newest first.
func (m Mappings) List() ([]Saved, error) {
	if _, err := os.Stat(string(m)); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	data, err := files.Read(string(m), maxMappingsSize)
	if err != nil {
		return nil, err
	}
	var file mappingsFile
	if json.Unmarshal(data, &file) != nil || file.Version == 0 {
		return nil, fmt.Errorf("%s is not a file of saved mappings, or is damaged; move it away", m)
	}
	if file.Version > mappingsVersion {
		return nil, fmt.Errorf("%s has version %d, and Keywright reads version %d; update Keywright",
			m, file.Version, mappingsVersion)
	}
	return file.Mappings, nil
}

func (m Mappings) write(all []Saved) error {
	data, err := json.MarshalIndent(mappingsFile{Version: mappingsVersion, Mappings: all}, "", "  ")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(string(m)), 0o700); err != nil {
		return err
	}
	return files.WritePrivate(string(m), append(data, '\n'))
}

func isNamed(name string) func(Saved) bool {
	return func(s Saved) bool { return strings.EqualFold(s.Name, name) }
}

// Named returns one saved mapping.
func (m Mappings) Named(name string) (Saved, error) {
	all, err := m.List()
	if err != nil {
		return Saved{}, err
	}
	i := slices.IndexFunc(all, isNamed(name))
	if i < 0 {
		return Saved{}, fmt.Errorf("no mapping is saved as %q; %w", name, remedy.ListMappings)
	}
	return all[i], nil
}

// For returns the newest mapping that was saved for a file with these headers.
func (m Mappings) For(data []byte) (saved Saved, found bool, err error) {
	all, err := m.List()
	if len(all) == 0 {
		return Saved{}, false, err
	}
	// The choices are left out, since they would fail on a file that they are not for.
	everySheet, err := open(data, Request{})
	if err != nil {
		return Saved{}, false, nil // the import will say what is wrong with the file
	}
	for _, saved := range all {
		for _, l := range slices.Concat(everySheet.read, everySheet.unread) {
			isTheirs := len(saved.Sheets) == 0 || slices.ContainsFunc(saved.Sheets, l.isOn)
			if isTheirs && saved.fits(newLayout(l.sheet, saved.Columns).headers()) {
				return saved, true, nil
			}
		}
	}
	return Saved{}, false, nil
}

// CheckMappingName refuses a name that a mapping cannot have.
func CheckMappingName(name string) error { return text.CheckName(name, maxMappingName) }

// Save keeps the decisions about a file under a name, in place of any mapping of that name.
func (m Mappings) Save(name string, data []byte, request Request) error {
	if err := CheckMappingName(name); err != nil {
		return fmt.Errorf("a mapping cannot be named so: %w", err)
	}
	all, err := m.List()
	if err != nil {
		return err
	}
	s, err := open(data, request)
	if err != nil {
		return fmt.Errorf("only a table has a mapping to save: %w", err)
	}
	saved := Saved{Name: name, Headers: s.read[0].headers(), Decisions: request.Decisions}
	saved.Columns = s.byHeader(request.Columns)
	saved.Rows = s.byWords(request)
	saved.Sheets = nil
	for i := 0; len(request.Sheets) > 0 && i < len(s.read); i++ {
		saved.Sheets = append(saved.Sheets, s.read[i].name())
	}
	return m.write(slices.Insert(slices.DeleteFunc(all, isNamed(name)), 0, saved))
}

// Remove forgets a saved mapping.
func (m Mappings) Remove(name string) error {
	if _, err := m.Named(name); err != nil {
		return err
	}
	all, err := m.List()
	if err != nil {
		return err
	}
	return m.write(slices.DeleteFunc(all, isNamed(name)))
}
