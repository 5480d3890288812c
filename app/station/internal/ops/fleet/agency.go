package fleet

import (
	"fmt"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/text"
	"keywright/store"
)

// Agency is the name that heads the reports. It may be empty.
func Agency(env base.Env) (string, error) { return records.View(env.Book, (*store.Tx).Agency) }

// SetAgency changes that name, or with "" takes it away.
func SetAgency(env base.Env, name string) error {
	const longest = 120
	if err := text.CheckName(name, longest); err != nil && name != "" {
		return fmt.Errorf("the agency: %w; correct it", err)
	}
	return env.Change("name agency", func(tx *store.Tx, entry *store.Entry) error {
		agency, err := tx.Agency()
		if err != nil {
			return err
		}
		if name == agency {
			return records.ErrNoChange
		}
		entry.Detail = roster.Change{Field: "agency", From: agency, To: name}.String()
		return tx.SetAgency(name)
	})
}
