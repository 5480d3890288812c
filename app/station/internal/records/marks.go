package records

import "keywright/store"

// RemoveMarksOf removes the marks that are about one radio.
func RemoveMarksOf(tx *store.Tx, radio store.RadioRef) error {
	marks, err := tx.Marks()
	if err != nil {
		return err
	}
	for _, m := range marks {
		if m.Radio != radio {
			continue
		}
		if err := tx.RemoveMark(m.Ref); err != nil {
			return err
		}
	}
	return nil
}
