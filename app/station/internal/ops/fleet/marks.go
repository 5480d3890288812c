package fleet

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Mark says that the keys in some slots, or of one ID, are another owner's.
// Audits then expect them, and syncs leave them. It never covers a key that
// this vault loaded.
type Mark struct {
	store.Mark
	// RadioName is empty for the whole fleet.
	RadioName string `json:"radio_name,omitempty"`
}

// Covers words which keys the mark is about.
func (m Mark) Covers() string {
	var parts []string
	if m.KeyID != nil {
		parts = append(parts, fmt.Sprint("key ID ", *m.KeyID))
	}
	if m.Keyset != p25.ActiveKeyset {
		parts = append(parts, fmt.Sprint("keyset ", m.Keyset))
	}
	switch {
	case m.FirstSLN == m.LastSLN:
		parts = append(parts, fmt.Sprint("SLN/CKR ", m.FirstSLN))
	case !m.hasEverySLN():
		parts = append(parts, fmt.Sprintf("SLN/CKR %d to %d", m.FirstSLN, m.LastSLN))
	}
	return strings.Join(parts, ", ")
}

func (m Mark) hasEverySLN() bool { return m.FirstSLN == 0 && m.LastSLN == 0xFFFF }

func (m Mark) describe() string {
	return fmt.Sprintf("mark %d: %s belongs to %q", m.Ref, m.Covers(), m.Owner)
}

func (m Mark) check() error {
	if err := text.CheckName(m.Owner, roster.MaxName); err != nil {
		return fmt.Errorf("the owner: %w; correct it", err)
	}
	if m.FirstSLN > m.LastSLN {
		return fmt.Errorf("SLN/CKR %d comes after %d; put the lower first", m.FirstSLN, m.LastSLN)
	}
	if m.Covers() == "" {
		return errors.New("a mark would cover every key; give it SLNs, a keyset or a key ID")
	}
	return nil
}

// Marks lists them all, oldest first.
func Marks(env base.Env) ([]Mark, error) { return records.View(env.Book, readMarks) }

func readMarks(tx *store.Tx) ([]Mark, error) {
	stored, err := tx.Marks()
	if err != nil {
		return nil, err
	}
	marks := []Mark{}
	for _, m := range stored {
		var radio store.Radio
		if m.Radio != 0 {
			radio, err = tx.RadioByRef(m.Radio)
			if err != nil {
				return nil, err
			}
		}
		marks = append(marks, Mark{Mark: m, RadioName: radio.Name})
	}
	return marks, nil
}

// AddMarks numbers and keeps marks, all or none.
func AddMarks(env base.Env, marks ...Mark) ([]Mark, error) {
	marks = slices.Clone(marks)
	err := env.Change("mark other owner's keys", func(tx *store.Tx, entry *store.Entry) error {
		var details []string
		for i := range marks {
			if err := addMark(tx, &marks[i]); err != nil {
				return err
			}
			entry.Radio = marks[i].RadioName
			details = append(details, marks[i].describe())
		}
		entry.Detail = strings.Join(details, "; ")
		return nil
	})
	if err != nil {
		return nil, err
	}
	return marks, nil
}

func addMark(tx *store.Tx, m *Mark) error {
	if err := m.check(); err != nil {
		return err
	}
	m.Radio = 0
	if m.RadioName != "" {
		radio, err := tx.Radio(m.RadioName)
		if err != nil {
			return err
		}
		m.Radio = radio.Ref
		m.RadioName = radio.Name
	}
	return tx.AddMark(&m.Mark)
}

// RemoveMark makes those keys unknown ones again.
func RemoveMark(env base.Env, number store.MarkRef) error {
	return env.Change("remove mark", func(tx *store.Tx, entry *store.Entry) error {
		marks, err := readMarks(tx)
		if err != nil {
			return err
		}
		i := slices.IndexFunc(marks, func(m Mark) bool { return m.Ref == number })
		if i < 0 {
			return fmt.Errorf("mark %d was %w; %w", number, store.ErrNotFound, remedy.ListMarks)
		}
		entry.Radio = marks[i].RadioName
		entry.Detail = marks[i].describe()
		return tx.RemoveMark(number)
	})
}
