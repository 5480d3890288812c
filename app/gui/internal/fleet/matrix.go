package fleet

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

const allGroups = "All key groups"

// A column has room for its key's name while there are few, and otherwise for its SLN.
const (
	mostNamed  = 10
	wideCell   = 92
	narrowCell = 20
)

// matrix shows each radio against each key that any radio has or should have.
type matrix struct {
	screen   *Screen
	view     fyne.CanvasObject
	holder   *fyne.Container
	table    *letterTable
	group    *ui.Select
	gapsOnly *ui.Check
	reading  *ui.Badge
	open     *ui.Button
	query    snapshot.Query

	keys   []store.Key
	radios []*snapshot.Radio
	// columns are indexes of keys, as a radio's Verdict takes them.
	columns []int
	// chosen names the radio of the selected cell.
	chosen string
	cursor widget.TableCellID
}

func newMatrix(s *Screen) *matrix {
	m := &matrix{screen: s, holder: container.NewStack(), reading: ui.NewBadge(ui.Mark{})}
	m.group = ui.Choose(allGroups, allGroups)
	m.group.OnChanged = func(string) { m.show(m.query) }
	m.gapsOnly = ui.NewCheck("Only what is not as planned", func(bool) { m.show(m.query) })
	m.open = s.Window.Button("Open the radio", nil, m.openChosen)
	filters := ui.Sides{Left: ui.Row(ui.AtLeast(180, 0, m.group), m.gapsOnly), Right: m.open}.Around(m.reading)
	m.view = ui.Sides{Top: filters, Bottom: legend()}.Around(m.holder)
	return m
}

func (m *matrix) openChosen() {
	if m.chosen != "" {
		m.screen.OpenRadio(m.chosen)
	}
}

// show narrows the rows to the radios that a search finds, and the columns to its keys.
func (m *matrix) show(query snapshot.Query) {
	known := m.screen.Records
	m.query = query
	m.keys = known.FleetKeys()
	m.group.SetOptions(append([]string{allGroups}, known.Groups()...))

	radios, _ := snapshot.Find(known.Radios, query.Radio)
	wanted := m.wantedKeys(query)
	if len(wanted) > 0 && len(radios) == 0 {
		radios = snapshot.All(known.Radios)
	} else if len(wanted) == 0 {
		wanted = m.wantedKeys(snapshot.ParseQuery(""))
	}
	m.keep(radios, wanted)

	m.chosen = ""
	m.open.Disable()
	extent := text.Count(len(m.radios), "radio") + " × " + text.Count(len(m.columns), "key")
	if len(m.columns) > mostNamed {
		extent += ", by " + wording.SLNLabel
	}
	m.reading.Set(ui.Plain.Mark(extent + ". Choose a cell to read it."))
	m.draw()
}

// wantedKeys ends with the index of all other keys, unless it is narrowed.
func (m *matrix) wantedKeys(query snapshot.Query) (wanted []int) {
	isWhole := m.group.Selected == allGroups
	for i := range m.keys {
		inGroup := isWhole || station.InGroups(m.keys[i], []string{m.group.Selected})
		if inGroup && query.Key(&m.keys[i]) != snapshot.NoMatch {
			wanted = append(wanted, i)
		}
	}
	slices.SortStableFunc(wanted, func(a, b int) int { return int(m.keys[a].SLN) - int(m.keys[b].SLN) })
	if isWhole && query.IsEmpty() {
		wanted = append(wanted, len(m.keys))
	}
	return wanted
}

// keep leaves out the columns with nothing to show, and the rows too unless all keys are wanted.
func (m *matrix) keep(radios []*snapshot.Radio, wanted []int) {
	keepsBlanks := len(wanted) > len(m.keys) && !m.gapsOnly.Checked
	used := make([]bool, len(m.keys)+1)
	m.radios = nil
	for _, radio := range radios {
		isShown := keepsBlanks
		for _, key := range wanted {
			if verdict := radio.Verdict(key); verdict != "" && (!m.gapsOnly.Checked || !verdict.OK()) {
				used[key] = true
				isShown = true
			}
		}
		if isShown {
			m.radios = append(m.radios, radio)
		}
	}
	m.columns = slices.DeleteFunc(wanted, func(key int) bool { return !used[key] })
}

func (m *matrix) draw() {
	width := float32(wideCell)
	if len(m.columns) > mostNamed {
		widest := slices.MaxFunc(m.columns, func(a, b int) int { return len(m.heading(a)) - len(m.heading(b)) })
		width = max(narrowCell, cellWidth(m.heading(widest)))
	}
	// Only a new table has its cursor at the start again.
	rows, columns := m.extent()
	isOutside := m.cursor.Row >= max(1, rows) || m.cursor.Col >= max(1, columns)
	if m.table == nil || m.table.width != width || isOutside {
		m.cursor = widget.TableCellID{}
		m.table = newLetterTable(width, m.extent, m.verdict, m.title)
		m.table.OnSelected = m.read
		m.table.onEnter = m.openChosen
		ui.Replace(m.holder, m.table)
	}
	m.table.UnselectAll()
	m.table.Refresh()
}

func (m *matrix) extent() (rows, columns int) {
	if len(m.columns) == 0 {
		return 0, 0
	}
	return len(m.radios), len(m.columns)
}

func (m *matrix) verdict(id widget.TableCellID) station.Verdict {
	return m.radios[id.Row].Verdict(m.columns[id.Col])
}

func (m *matrix) title(header widget.TableCellID) string {
	switch {
	case header.Col < 0 && header.Row < len(m.radios):
		return m.radios[header.Row].Name
	case header.Row < 0 && header.Col < len(m.columns):
		return m.heading(m.columns[header.Col])
	}
	return ""
}

func (m *matrix) heading(key int) string {
	isNarrow := len(m.columns) > mostNamed
	switch {
	case key < len(m.keys) && isNarrow:
		return fmt.Sprint(m.keys[key].SLN)
	case key < len(m.keys):
		return m.keys[key].Label()
	case isNarrow:
		return "…"
	}
	return "Other keys"
}

// read puts a cell into words.
func (m *matrix) read(id widget.TableCellID) {
	m.screen.Window.Touch()
	if id.Row < 0 || id.Row >= len(m.radios) || id.Col < 0 || id.Col >= len(m.columns) {
		return
	}
	m.cursor = id
	m.chosen = m.radios[id.Row].Name
	m.open.Enable()
	parts := []string{m.chosen, "other keys"}
	if i := m.columns[id.Col]; i < len(m.keys) {
		parts = []string{m.chosen, m.keys[i].Label(), wording.SLN(m.keys[i].SLN), "key ID " + wording.KeyID(m.keys[i].KeyID)}
	}
	mark := wording.Status(m.verdict(id))
	if mark.Words == "" {
		mark.Words = "Neither planned nor held"
	}
	mark.Words += " — " + strings.Join(parts, ", ")
	m.reading.Set(mark)
}
