package keying

import (
	"context"
	"encoding/json"
	"fmt"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/visit"
	"keywright/serialproto/native"
	"keywright/store"
)

// AuditRadio checks an attached radio, and keeps the result.
func AuditRadio(ctx context.Context, env base.Env, t visit.Target) (audit.Audit, error) {
	return visit.Get(ctx, env, t, visit.AsKeyLoader, func(v *visit.Visit) (audit.Audit, error) {
		if err := identifyRadio(ctx, v); err != nil {
			return audit.Audit{}, err
		}
		found, err := auditAttached(ctx, v)
		return found.Audit, err
	})
}

// identifyRadio makes sure of the record that a radio is to be compared with.
func identifyRadio(ctx context.Context, v *visit.Visit) error {
	if err := v.NeedRecord(); err != nil {
		return err
	}
	return v.Trust(ctx)
}

// radioAudit is an attached radio's audit, and the keys that it refers to.
type radioAudit struct {
	audit.Result
	ring      *keyring.Ring
	incidents []audit.Incident
}

func auditOf(v *visit.Visit, r *records.Record) (radioAudit, error) {
	auditor, err := v.Env.Auditor(r.Tx)
	if err != nil {
		return radioAudit{}, err
	}
	radio := r.Value()
	radio.Refused = v.Refused
	radio.Unknown = v.Unknown
	return radioAudit{Result: auditor.Audit(radio), ring: auditor.Ring}, nil
}

// usesNoKeys reports whether the radio has no good firmware, so that its keys cannot be checked.
func usesNoKeys(v *visit.Visit) bool { return v.Owned() && v.Status.State == native.UpdateOnly }

// auditAttached checks the radio, and records what it showed and the result.
func auditAttached(ctx context.Context, v *visit.Visit) (found radioAudit, err error) {
	formerGroups := v.Record.FormerGroups // the check forgets them
	keep := func(r *records.Record, entry *store.Entry) error {
		r.Seen.Refused = v.Refused
		found, err = auditOf(v, r)
		if err != nil {
			return err
		}
		if err := found.logIncidents(r, formerGroups); err != nil {
			return err
		}
		entry.Detail = fmt.Sprintf("%s; its keys: %s", found.Audit.Standing(), found.Audit.Summary())
		kept, err := json.Marshal(found.Audit)
		if err != nil {
			return err
		}
		return r.Tx.AddAudit(r.Ref, kept)
	}
	if !usesNoKeys(v) {
		_, err = v.Check(ctx, "audit", keep)
		return found, err
	}
	err = v.Env.Change("audit", func(tx *store.Tx, entry *store.Entry) error {
		entry.Radio = v.LogName()
		return records.Settle(tx, &v.Record, func(r *records.Record) error {
			if err := v.NoteStatus(r); err != nil {
				return err
			}
			return keep(r, entry)
		})
	})
	return found, err
}

func (found *radioAudit) logIncidents(r *records.Record, formerGroups []string) error {
	// Damage to its older audits must not keep a radio from its keys. An incident is then logged again.
	kept, _ := r.Tx.Audits(r.Ref)
	var last audit.Audit
	if len(kept) > 0 {
		if err := json.Unmarshal(kept[len(kept)-1], &last); err != nil {
			return err
		}
	}
	found.incidents = audit.FindIncidents(found.ring, &found.Result, formerGroups, last)
	for _, incident := range found.incidents {
		if !incident.IsNew {
			continue
		}
		if _, err := r.Tx.Log(store.Entry{Action: "incident", Radio: r.Name, Detail: incident.Text}); err != nil {
			return err
		}
	}
	return nil
}

// previewAudit is audit, and records nothing.
func previewAudit(ctx context.Context, v *visit.Visit) (radioAudit, error) {
	survey, err := v.Survey(ctx)
	if err != nil {
		return radioAudit{}, err
	}
	return records.View(v.Env.Book, func(tx *store.Tx) (radioAudit, error) {
		radio := v.Record
		r, err := records.Open(tx, &radio)
		if err != nil {
			return radioAudit{}, err
		}
		if err := v.Inspect(r, survey); err != nil {
			return radioAudit{}, err
		}
		return auditOf(v, r)
	})
}
