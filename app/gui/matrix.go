package gui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"keywright/internal/text"
)

// matrix shows each radio against each key that any radio has or should have.
type matrix struct {
	content  fyne.CanvasObject
	table    *widget.Table
	gapsOnly *widget.Check
	records  records
	radios   []fleetRadio
	// columns are indexes into a radio's verdicts.
	columns []int
}

func newMatrix(open func(radio string)) *matrix {
	m := &matrix{}
	m.table = widget.NewTableWithHeaders(func() (int, int) { return len(m.radios), len(m.columns) },
		func() fyne.CanvasObject { return atLeast(132, 0, newBadge().Container) },
		func(id widget.TableCellID, cell fyne.CanvasObject) {
			badgeIn(cell.(*fyne.Container).Objects[1]).set(status(verdictCodes[m.radios[id.Row].verdicts[m.columns[id.Col]]]))
		})
	m.table.CreateHeader = func() fyne.CanvasObject { return atLeast(150, 0, clipped(bold(""))) }
	m.table.UpdateHeader = func(id widget.TableCellID, header fyne.CanvasObject) {
		name := "Other keys"
		if keys := m.records.fleetKeys(); id.Col < 0 {
			name = m.radios[id.Row].Name
		} else if m.columns[id.Col] < len(keys) {
			name = keys[m.columns[id.Col]].Name
		}
		header.(*fyne.Container).Objects[1].(*widget.Label).SetText(text.Printable(name))
	}
	m.table.OnSelected = func(id widget.TableCellID) {
		if m.table.UnselectAll(); id.Row >= 0 {
			open(m.radios[id.Row].Name)
		}
	}
	m.gapsOnly = widget.NewCheck("Only radios with gaps", func(bool) { m.set(m.records) })
	legend := quiet(clipped(widget.NewLabel("Proven: the radio showed the key's bytes. Listed: only its ID. Blank: neither planned nor held.")))
	m.content = above(container.NewBorder(nil, nil, m.gapsOnly, nil, legend), m.table)
	return m
}

func (m *matrix) set(r records) {
	m.records, m.radios, m.columns = r, nil, nil
	used := make([]bool, len(r.fleetKeys())+1)
	for _, radio := range r.radios {
		if m.gapsOnly.Checked && len(radio.audit.Keys) == 0 {
			continue
		}
		m.radios = append(m.radios, radio)
		for i, code := range radio.verdicts {
			used[i] = used[i] || code != 0
		}
	}
	for i := range used {
		if used[i] {
			m.columns = append(m.columns, i)
		}
	}
	m.table.Refresh()
}
