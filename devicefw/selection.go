package devicefw

import (
	"encoding/json"
	"errors"
	"strconv"

	"keywright/devicefw/flash"
	"keywright/devicefw/internal/bypass"
	"keywright/devicefw/internal/record"
	"keywright/personality/model"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// ErrNotChosen means that the private entry which the user last chose is gone.
// Nothing goes out unencrypted until the user chooses another.
var ErrNotChosen = errors.New("SELECT")

// The controls' record has the private switch as its payload, and the
// selection as its annex.
const controlsFormat record.Format = 1

// selection is the user's last choice, as flash keeps it.
type selection struct {
	Entry model.Ref `json:"entry"`
	// Dialled is an individual who was dialled from that entry, or 0.
	Dialled p25.UnitID `json:"dialled,omitempty"`
	Private bool       `json:"private,omitempty"`
}

// controls is where the user has set the radio.
type controls struct {
	storedControls *record.Record
	privateOff     bool
	selection      selection

	// knob is the selector's entry. selected is that, or whoever was dialled from it.
	knob, selected model.Entry
	// selectionLost is set while the private entry that the user chose is gone from the personality, whose
	// first entry is selected in its place.
	selectionLost bool
	userKey       model.KeyIndex
	// setting counts changes, each of which ends a transmission.
	setting           int
	permitted, chosen bypass.Word
	calls
}

// open reads the controls from flash. If the record cannot be read, it assumes that the user chose a
// private entry.
func (c *controls) open(area flash.Device) error {
	stored, value, err := record.Open(area)
	if stored == nil {
		return err
	}
	c.storedControls = stored
	if value == nil && err == nil {
		return nil
	}
	readable := value.Decode(controlsFormat, &c.privateOff)
	if readable && value.Annex != nil {
		readable = json.Unmarshal(value.Annex, &c.selection) == nil
	}
	if !readable {
		c.privateOff = false
		c.selection = selection{Private: true}
	}
	return nil
}

func (m *Module) saveControls() error {
	if m.storedControls == nil {
		return nil
	}
	annex, _ := json.Marshal(m.selection) // strings and numbers always encode
	value := record.Value{Format: controlsFormat, Payload: strconv.AppendBool(nil, m.privateOff), Annex: annex}
	if err := m.storedControls.Save(value); err != nil {
		return m.halt(native.FlashFault, err)
	}
	return nil
}

func (m *Module) resetControls() error {
	m.privateOff = false
	m.selection = selection{}
	m.noteUserChoice()
	return m.saveControls()
}

// turnTo selects the entry that the user chose, and any individual dialled from it, and saves that.
func (m *Module) turnTo(knob model.Entry, dialled p25.UnitID) error {
	if m.knob.System != knob.System {
		m.retestDES()
	}
	m.setSelection(knob, dialled, false)
	return m.saveSelection()
}

// saveSelection writes the selection to flash if it has changed. While selectionLost is set it keeps
// the saved one.
func (m *Module) saveSelection() error {
	if m.knob.System == nil || m.selectionLost {
		return nil
	}
	now := selection{Entry: m.knob.Ref(), Private: m.selected.Voice == model.Private}
	if m.selected.Unit != m.knob.Unit {
		now.Dialled = m.selected.Unit
	}
	if now == m.selection {
		return nil
	}
	m.selection = now
	return m.saveControls()
}

// restoreSelection finds the user's last choice in the personality.
func (m *Module) restoreSelection() {
	if m.personality == nil {
		m.setSelection(model.Entry{}, 0, false)
		return
	}
	if knob, found := m.personality.Entry(m.selection.Entry); found {
		m.setSelection(knob, m.selection.Dialled, false)
		return
	}
	m.setSelection(firstEntry(m.personality), 0, m.selection.Private)
}

func firstEntry(p *model.Personality) model.Entry {
	if len(p.Zones) > 0 {
		for _, ref := range p.Zones[0].Members {
			if entry, found := p.Entry(ref); found {
				return entry
			}
		}
	}
	for entry := range p.Entries() {
		return entry
	}
	return model.Entry{}
}

// setSelection selects an entry, and sets the bypass gate's two words: one from the personality, and
// one from the user's controls.
func (m *Module) setSelection(knob model.Entry, dialled p25.UnitID, selectionLost bool) {
	m.knob = knob
	m.selected = knob
	if dialled != 0 {
		m.selected = knob.Dial(dialled)
	}
	m.selectionLost = selectionLost
	m.userKey = 0
	m.reply = reply{}

	m.permitted = bypass.Word{}
	if e := m.selected; e.Voice == model.Clear || e.Voice == model.Digital || e.Privacy == model.Selectable {
		m.permitted = bypass.Permitted
	}
	m.noteUserChoice()
}

func (m *Module) noteUserChoice() {
	m.setting++
	m.incomingCall = incomingCall{}
	m.chosen = bypass.Word{}
	wantsClear := m.selected.Voice != model.Private || m.privateOff
	if wantsClear && !m.selectionLost {
		m.chosen = bypass.Chosen
	}
}
