package programming

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/sharing"
	"keywright/internal/text"
	"keywright/personality"
	"keywright/store"
)

// SharedSystem is a system, and the personalities that share it.
type SharedSystem struct {
	Name          string   `json:"name"`
	Personalities []string `json:"personalities"`
}

// SharedSystems lists those of a vault's revisions, by name.
func SharedSystems(revisions []store.Revision) []SharedSystem {
	users := sharing.Users(store.LatestRevisions(revisions))
	systems := []SharedSystem{}
	for _, name := range slices.SortedFunc(maps.Keys(users), text.Naturally) {
		slices.SortFunc(users[name], text.Naturally)
		systems = append(systems, SharedSystem{Name: name, Personalities: users[name]})
	}
	return systems
}

func latestRevision(tx *store.Tx, name string) (store.Revision, error) {
	revisions, err := tx.Revisions(name)
	if err != nil {
		return store.Revision{}, err
	}
	latest, isKept := audit.NewCatalog(revisions).Latest(name)
	if !isKept {
		return latest, errNoPersonality(name)
	}
	return latest, nil
}

// underName returns a revision's content with another name, which no other personality may have.
func underName(tx *store.Tx, r store.Revision, name string) (*personality.Document, error) {
	revisions, err := tx.Revisions(name)
	if err != nil {
		return nil, err
	}
	if other, isKept := audit.NewCatalog(revisions).Latest(name); isKept && other.Name != r.Name {
		return nil, errNameTaken(other.Name)
	}
	d, err := personality.Parse([]byte(r.YAML))
	if err != nil {
		return nil, err
	}
	d.Name = name
	return d, d.Personality.Check().Err()
}

func errNameTaken(name string) error {
	return fmt.Errorf("the vault has a personality %q already; choose another name", name)
}

// DuplicatePersonality saves a copy under another name. It shares the systems that the original shares.
func DuplicatePersonality(env base.Env, name, copyName string) (saved store.Revision, err error) {
	err = env.Change("duplicate personality", func(tx *store.Tx, entry *store.Entry) error {
		original, err := latestRevision(tx, name)
		if err != nil {
			return err
		}
		if strings.EqualFold(name, copyName) {
			return errNameTaken(original.Name)
		}
		d, err := underName(tx, original, copyName)
		if err != nil {
			return err
		}
		note := "a copy of " + audit.RevisionName(original)
		saved, err = addRevision(tx, d, store.Revision{Note: note, Shared: original.Shared})
		entry.Detail = copyName + ": " + note
		return err
	})
	return saved, err
}

// RenamePersonality also changes the plans that name it. Its earlier revisions stay under the old name.
func RenamePersonality(env base.Env, o message.Officer, name, newName string) (saved store.Revision, err error) {
	q, err := records.View(env.Book, func(tx *store.Tx) (message.Question, error) {
		return renameQuestion(tx, name, newName)
	})
	if err != nil {
		return saved, err
	}
	if err := message.Ask(o, q); err != nil {
		return saved, err
	}
	err = env.Change("rename personality", func(tx *store.Tx, entry *store.Entry) error {
		old, err := latestRevision(tx, name)
		if err != nil {
			return err
		}
		d, err := underName(tx, old, newName)
		if err != nil {
			return err
		}
		if err := tx.AddRevision(&store.Revision{Name: old.Name, Deleted: true, Note: "renamed to " + newName}); err != nil {
			return err
		}
		saved, err = addRevision(tx, d, store.Revision{Note: "renamed from " + old.Name, Shared: old.Shared})
		if err != nil {
			return err
		}
		entry.Detail = old.Name + " → " + newName
		return renameInPlans(tx, old.Name, newName)
	})
	return saved, err
}

func renameQuestion(tx *store.Tx, name, newName string) (q message.Question, err error) {
	old, err := latestRevision(tx, name)
	if err != nil {
		return q, err
	}
	if old.Name == newName {
		return q, errNameTaken(old.Name)
	}
	if _, err := underName(tx, old, newName); err != nil {
		return q, err
	}
	radios, err := tx.Radios()
	planned := len(plannedFor(radios, name))
	q = message.Question{Kind: message.Programs, Routine: planned == 0}
	q.Action = fmt.Sprintf("Rename the personality %q to %q", old.Name, newName)
	if planned > 0 {
		message.Add(&q, message.Note, "plans follow the new name; a radio holds the name too, so %s will need writing",
			text.Count(planned, "radio"))
	}
	return q, err
}

func renameInPlans(tx *store.Tx, name, newName string) error {
	radios, err := tx.Radios()
	if err != nil {
		return err
	}
	for _, radio := range radios {
		if !strings.EqualFold(radio.Plan.Personality, name) {
			continue
		}
		radio.Plan.Personality = newName
		if err := tx.SaveRadio(&radio); err != nil {
			return err
		}
		detail := fmt.Sprintf("its personality %q was renamed %q", name, newName)
		if _, err := tx.Log(store.Entry{Action: "edit radio", Radio: radio.Name, Detail: detail}); err != nil {
			return err
		}
	}
	return nil
}

// DeletePersonality ends one that no radio in use has in its plan. Its revisions stay, so that audits can
// still name what a radio holds.
func DeletePersonality(env base.Env, o message.Officer, name string) error {
	latest, err := records.View(env.Book, func(tx *store.Tx) (store.Revision, error) { return deletable(tx, name) })
	if err != nil {
		return err
	}
	if err := message.Confirm(o, message.Erases, "Delete the personality %q", latest.Name); err != nil {
		return err
	}
	return env.Change("delete personality", func(tx *store.Tx, entry *store.Entry) error {
		latest, err := deletable(tx, name)
		if err != nil {
			return err
		}
		entry.Detail = audit.RevisionName(latest)
		return tx.AddRevision(&store.Revision{Name: latest.Name, Deleted: true, Note: "deleted"})
	})
}

func deletable(tx *store.Tx, name string) (store.Revision, error) {
	latest, err := latestRevision(tx, name)
	if err != nil {
		return latest, err
	}
	radios, err := tx.Radios()
	var names []string
	for _, radio := range plannedFor(radios, name) {
		names = append(names, radio.Name)
	}
	if len(names) > 0 {
		return latest, fmt.Errorf("personality %q is in the plan of %s (%s); plan another for them first",
			latest.Name, text.Count(len(names), "radio"), text.Some(names))
	}
	return latest, err
}
