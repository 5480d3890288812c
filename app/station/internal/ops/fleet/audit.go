package fleet

import (
	"encoding/json"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/store"
)

// AuditRecord judges one radio from the records.
func AuditRecord(env base.Env, name string) (audit.Audit, error) {
	return records.View(env.Book, func(tx *store.Tx) (audit.Audit, error) {
		result, err := env.Audit(tx, name)
		return result.Audit, err
	})
}

// AuditHistory returns a radio's kept audits, oldest first.
func AuditHistory(env base.Env, name string) ([]audit.Audit, error) {
	return records.View(env.Book, func(tx *store.Tx) ([]audit.Audit, error) {
		radio, err := tx.Radio(name)
		if err != nil {
			return nil, err
		}
		kept, err := tx.Audits(radio.Ref)
		if err != nil {
			return nil, err
		}
		audits := make([]audit.Audit, len(kept))
		for i := range kept {
			if err := json.Unmarshal(kept[i], &audits[i]); err != nil {
				return nil, err
			}
		}
		return audits, nil
	})
}

// PlanWarnings names what the radios' plans call for and the vault lacks,
// which is most often a slip in a name.
func PlanWarnings(env base.Env, radios ...store.Radio) ([]string, error) {
	return records.View(env.Book, func(tx *store.Tx) ([]string, error) { return env.PlanWarnings(tx, radios) })
}

// AuditTalk says for each SLN who talks with which key, and who cannot hear whom.
func AuditTalk(env base.Env) ([]keyring.Talk, error) {
	return records.View(env.Book, func(tx *store.Tx) ([]keyring.Talk, error) {
		ring, err := records.Ring(tx)
		if err != nil {
			return nil, err
		}
		fleet := env.Watch.Fleet(tx)
		talk := ring.Talk(fleet.All)
		return talk, fleet.Err()
	})
}
