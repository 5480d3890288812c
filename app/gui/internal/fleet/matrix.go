package fleet

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/records"
	"keywright/app/gui/internal/wording"
	"keywright/internal/text"
)

// matrix shows each radio against each key that any radio has or should have.
type matrix struct {
	content  fyne.CanvasObject
	table    *widget.Table
	gapsOnly *kit.Check
	records  records.Records
	radios   []records.Radio
	// columns are indexes of keys, as a radio's Verdict takes them.
	columns []int
}

func newMatrix(open func(radio string)) *matrix {
	m := &matrix{}
	m.table = widget.NewTableWithHeaders(m.extent, newMatrixCell, m.drawCell)
	m.table.CreateHeader = func() fyne.CanvasObject { return kit.NewTableHeader(150) }
	m.table.UpdateHeader = func(id widget.TableCellID, header fyne.CanvasObject) {
		header.(*kit.TableHeader).SetText(text.Printable(m.title(id)))
	}
	m.table.OnSelected = func(id widget.TableCellID) {
		m.table.UnselectAll()
		if id.Row >= 0 {
			open(m.radios[id.Row].Name)
		}
	}
	m.gapsOnly = kit.NewCheck("Only radios with gaps", func(bool) { m.set(m.records) })
	const legend = "Proven: the radio showed the key's bytes. Listed: only its ID. Blank: neither planned nor held."
	m.content = kit.Above(kit.Sides{Left: m.gapsOnly}.Around(kit.Clipped(kit.Quiet(legend))), m.table)
	return m
}

func (m *matrix) extent() (rows, columns int) { return len(m.radios), len(m.columns) }

func newMatrixCell() fyne.CanvasObject {
	cell := kit.NewBadge(kit.Mark{})
	cell.MinWidth = 132
	return cell
}

func (m *matrix) drawCell(id widget.TableCellID, cell fyne.CanvasObject) {
	verdict := m.radios[id.Row].Verdict(m.columns[id.Col])
	cell.(*kit.Badge).Set(wording.Status(verdict))
}

func (m *matrix) title(header widget.TableCellID) string {
	if header.Col < 0 {
		return m.radios[header.Row].Name
	}
	keys := m.records.FleetKeys()
	if key := m.columns[header.Col]; key < len(keys) {
		return keys[key].Name
	}
	return "Other keys"
}

func (m *matrix) set(r records.Records) {
	m.records = r
	m.radios = nil
	used := make([]bool, len(r.FleetKeys())+1)
	for _, radio := range r.Radios {
		if m.gapsOnly.Checked && len(radio.Audit.Keys) == 0 {
			continue
		}
		m.radios = append(m.radios, radio)
		for key := range used {
			used[key] = used[key] || radio.Verdict(key) != ""
		}
	}
	m.columns = nil
	for key := range used {
		if used[key] {
			m.columns = append(m.columns, key)
		}
	}
	m.table.Refresh()
}
