package station

import (
	"fmt"
	"strings"

	"keywright/internal/text"
	"keywright/store"
)

// Agency is the name that heads the reports. It may be empty.
func (s *Station) Agency() (string, error) { return view(s, (*store.Tx).Agency) }

// SetAgency changes that name, or with "" takes it away.
func (s *Station) SetAgency(name string) error {
	const longest = 120
	if err := s.Allow(MayPlanFleet); err != nil {
		return err
	}
	if err := text.CheckName(name, longest); err != nil && name != "" {
		return fmt.Errorf("the agency: %w; correct it", err)
	}
	return s.change("name agency", func(tx *store.Tx, entry *store.Entry) error {
		agency, err := tx.Agency()
		if err != nil {
			return err
		}
		var changes []string
		set(&agency, &name, "agency", &changes)
		if len(changes) == 0 {
			return errDryRun
		}
		entry.Detail = strings.Join(changes, ", ")
		return tx.SetAgency(name)
	})
}
