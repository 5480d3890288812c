package gui

import (
	"keywright/personality"
	"keywright/personality/image"
	"keywright/personality/model"
)

// draft is a personality that is being edited, with its undo history.
type draft struct {
	*personality.Document
	// saved is the digest of what was last saved, in the vault or a file.
	saved string
	// storedAs is the name under which it was opened, or last kept.
	storedAs   string
	undo, redo []*model.Personality
}

const mostUndos = 100

func (d *draft) unsaved() bool { return d != nil && image.Digest(d.Personality) != d.saved }

// change applies an edit whole or not at all. With amend, it takes the place
// of the last one, so that typing in a cell is one step to undo.
func (d *draft) change(amend bool, edit func(*model.Personality) error) error {
	from := d.Personality
	if amend {
		from = d.undo[len(d.undo)-1]
	}
	next := from.Clone()
	if err := edit(next); err != nil {
		return err
	}
	if !amend {
		d.undo = append(d.undo[max(0, len(d.undo)-mostUndos):], from)
	}
	d.Personality, d.redo = next, nil
	return nil
}

// step moves one state from a history to the other.
func (d *draft) step(from, to *[]*model.Personality) {
	if last := len(*from) - 1; last >= 0 {
		*to, d.Personality, *from = append(*to, d.Personality), (*from)[last], (*from)[:last]
	}
}

// snapshot is a copy that another goroutine may use.
func (d *draft) snapshot() *personality.Document {
	copied := *d.Document
	copied.Personality = d.Clone()
	return &copied
}
