package fleet

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/serialproto/p25"
	"keywright/store"
)

// UnknownKeys lists the keys that radios hold and the vault lacks, with what is decided about each.
func UnknownKeys(env base.Env) ([]keyring.Unknown, error) {
	return records.View(env.Book, func(tx *store.Tx) ([]keyring.Unknown, error) {
		ring, err := records.Ring(tx)
		if err != nil {
			return nil, err
		}
		fleet := env.Watch.Fleet(tx)
		all := ring.Unknowns(fleet.All)
		return all, fleet.Err()
	})
}

// KeyDecision is what becomes of an unknown key, in the whole fleet.
// With neither Owner nor Erase, it is left for later.
type KeyDecision struct {
	store.UnknownKey
	// Owner keeps it as theirs.
	Owner string
	// Erase has each sync erase it, with no further question.
	Erase bool
}

func (d KeyDecision) String() string {
	decided := keyring.Unknown{Owner: d.Owner, Erase: d.Erase}
	return keyring.DescribeUnknown(d.UnknownKey) + ": " + decided.Decision()
}

// mark is the one that keeps the key.
func (d KeyDecision) mark() Mark {
	return Mark{Mark: store.Mark{Owner: d.Owner, FirstSLN: d.SLN, LastSLN: d.SLN, KeyID: &d.KeyID}}
}

// DecideKeys takes all the decisions or none. Each replaces any earlier one about its key.
func DecideKeys(env base.Env, o message.Officer, decisions ...KeyDecision) error {
	q := message.Question{Kind: message.Erases, Action: "Erase these keys from every radio in which keying finds them"}
	for _, d := range decisions {
		if d.Erase && d.Owner != "" {
			return errors.New("a key is kept or erased; choose one of the two")
		}
		if d.Erase {
			message.Add(&q, message.Overwrites, "%s cannot be reloaded from this vault", keyring.DescribeUnknown(d.UnknownKey))
		}
	}
	if len(q.Items) > 0 {
		if err := message.Ask(o, q); err != nil {
			return err
		}
	}
	return env.Change("decide unknown keys", func(tx *store.Tx, entry *store.Entry) error {
		var details []string
		for _, d := range decisions {
			if err := d.apply(tx); err != nil {
				return err
			}
			details = append(details, d.String())
		}
		if len(details) == 0 {
			return records.ErrNoChange
		}
		entry.Detail = strings.Join(details, "; ")
		return nil
	})
}

func (d KeyDecision) apply(tx *store.Tx) error {
	if err := d.removeMarks(tx); err != nil {
		return err
	}
	toErase, err := store.KeysToErase.Get(tx)
	if err != nil {
		return err
	}
	toErase = slices.DeleteFunc(toErase, func(key store.UnknownKey) bool { return key == d.UnknownKey })
	if d.Erase {
		toErase = append(toErase, d.UnknownKey)
	}
	if err := store.KeysToErase.Set(tx, toErase); err != nil || d.Owner == "" {
		return err
	}
	return addMark(tx, new(d.mark()))
}

// removeMarks takes away an earlier decision to keep the key. A wider mark is not its to undo.
func (d KeyDecision) removeMarks(tx *store.Tx) error {
	marks, err := readMarks(tx)
	if err != nil {
		return err
	}
	for _, m := range marks {
		coversKey := m.FirstSLN <= d.SLN && d.SLN <= m.LastSLN && (m.KeyID == nil || *m.KeyID == d.KeyID)
		switch {
		case m.Radio != 0 || m.Keyset != p25.ActiveKeyset || !coversKey:
		case m.Covers() == d.mark().Covers():
			if err := tx.RemoveMark(m.Ref); err != nil {
				return err
			}
		case m.Owner != d.Owner:
			return fmt.Errorf("%s, and that covers %s; remove the mark first",
				m.describe(), keyring.DescribeUnknown(d.UnknownKey))
		}
	}
	return nil
}
