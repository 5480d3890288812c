package personalities

import (
	"keywright/personality"
	"keywright/personality/image"
	"keywright/personality/model"
)

// Draft is a personality that is being edited, with its undo history. It is
// the grid's document.
type Draft struct {
	*personality.Document
	// saved is the digest of what was last saved, in the vault or a file.
	saved string
	// storedAs is the name under which it was opened, or last kept.
	storedAs   string
	undo, redo []*model.Personality
}

const mostUndos = 100

// Unsaved reports whether there is a draft, with changes that would be lost.
func (d *Draft) Unsaved() bool { return d != nil && image.Digest(d.Personality) != d.saved }

// Current is the personality as it stands.
func (d *Draft) Current() *model.Personality { return d.Personality }

// Change edits a copy, which takes the personality's place if the edit succeeds.
func (d *Draft) Change(amend bool, edit func(*model.Personality) error) error {
	from := d.Personality
	if amend {
		from = d.undo[len(d.undo)-1]
	}
	next := from.Clone()
	if err := edit(next); err != nil {
		return err
	}
	if !amend {
		oldest := max(0, len(d.undo)-mostUndos)
		d.undo = append(d.undo[oldest:], from)
	}
	d.Personality = next
	d.redo = nil
	return nil
}

// Undo goes a step back, if there is one.
func (d *Draft) Undo() { d.step(&d.undo, &d.redo) }

// Redo goes a step forward, if there is one.
func (d *Draft) Redo() { d.step(&d.redo, &d.undo) }

// TakeBack undoes the last change for good.
func (d *Draft) TakeBack() {
	d.Undo()
	d.redo = nil
}

// step takes the latest state from one history, and leaves the present one in the other.
func (d *Draft) step(from, to *[]*model.Personality) {
	last := len(*from) - 1
	if last < 0 {
		return
	}
	*to = append(*to, d.Personality)
	d.Personality = (*from)[last]
	*from = (*from)[:last]
}

// snapshot is a copy that another goroutine may use.
func (d *Draft) snapshot() *personality.Document {
	copied := *d.Document
	copied.Personality = d.Clone()
	return &copied
}
