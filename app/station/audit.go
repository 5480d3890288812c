package station

import (
	"context"
	"encoding/json"
	"fmt"

	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/serialproto/native"
	"keywright/store"
)

type (
	// Audit compares a radio with its plan or, in whatever is not planned, with
	// what this vault last put in it.
	Audit = audit.Audit
	// KeyFinding is the verdict on one key.
	KeyFinding = audit.KeyFinding
	// Verdict is what an audit says of one key.
	Verdict = audit.Verdict
)

// The verdicts. The first four are as planned.
const (
	// Proven is a proof of the key's bytes, Listed only its ID in an
	// inventory, and Acknowledged only the radio's word that it took it.
	Proven       = audit.Proven
	Listed       = audit.Listed
	Acknowledged = audit.Acknowledged
	// OtherOwner is a key that the officer has marked as someone else's.
	OtherOwner = audit.OtherOwner

	Missing    = audit.Missing
	Unexpected = audit.Unexpected
	// Stale is a key that has been replaced, retired, compromised or destroyed.
	Stale      = audit.Stale
	OtherBytes = audit.OtherBytes
	// Unknown is a slot on which an operation has no outcome.
	Unknown = audit.Unknown
)

// auditor reads all that an audit compares a radio with.
func (s *Station) auditor(tx *store.Tx) (*audit.Auditor, error) {
	auditor, err := readAuditor(tx)
	if err == nil {
		auditor.Wording = s.Wording
	}
	return auditor, err
}

func readAuditor(tx *store.Tx) (*audit.Auditor, error) {
	ring, err := records.Ring(tx)
	if err != nil {
		return nil, err
	}
	revisions, err := tx.Revisions("")
	if err != nil {
		return nil, err
	}
	library, err := tx.Packages()
	if err != nil {
		return nil, err
	}
	auditor := &audit.Auditor{Ring: ring, Catalog: audit.NewCatalog(revisions), Library: library}
	auditor.AuthKeys, err = tx.AuthKeys()
	if err != nil {
		return nil, err
	}
	auditor.Seed, err = records.SeedName(tx)
	return auditor, err
}

// AuditRadio checks an attached radio, and keeps the result.
func (s *Station) AuditRadio(ctx context.Context, t Target) (Audit, error) {
	return visiting(ctx, s, t, asKeyLoader, func(v *attached) (Audit, error) {
		if err := v.identify(ctx); err != nil {
			return Audit{}, err
		}
		found, err := v.audit(ctx)
		return found.Audit, err
	})
}

// identify makes sure of the record that a radio is to be compared with.
func (v *attached) identify(ctx context.Context) error {
	if err := v.NeedRecord(); err != nil {
		return err
	}
	return v.Trust(ctx)
}

// radioAudit is an attached radio's audit, and the keys that it refers to.
type radioAudit struct {
	audit.Result
	ring *keyring.Ring
}

func (v *attached) auditOf(r *records.Record) (radioAudit, error) {
	auditor, err := v.s.auditor(r.Tx)
	if err != nil {
		return radioAudit{}, err
	}
	return radioAudit{Result: auditor.Audit(r.Value()), ring: auditor.Ring}, nil
}

// usesNoKeys reports whether the radio has no good firmware, so that its keys cannot be checked.
func (v *attached) usesNoKeys() bool { return v.Owned() && v.Status.State == native.UpdateOnly }

// audit checks the radio, and records what it showed and the result.
func (v *attached) audit(ctx context.Context) (found radioAudit, err error) {
	keep := func(r *records.Record, entry *store.Entry) error {
		found, err = v.auditOf(r)
		if err != nil {
			return err
		}
		entry.Detail = fmt.Sprintf("%s; its keys: %s", found.Audit.Standing(), found.Audit.Summary())
		kept, err := json.Marshal(found.Audit)
		if err != nil {
			return err
		}
		return r.Tx.AddAudit(r.Ref, kept)
	}
	if !v.usesNoKeys() {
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

// preview is audit, and records nothing.
func (v *attached) preview(ctx context.Context) (radioAudit, error) {
	survey, err := v.Survey(ctx)
	if err != nil {
		return radioAudit{}, err
	}
	return view(v.s, func(tx *store.Tx) (radioAudit, error) {
		radio := v.Record
		r, err := records.Open(tx, &radio)
		if err != nil {
			return radioAudit{}, err
		}
		if err := v.Inspect(r, survey); err != nil {
			return radioAudit{}, err
		}
		return v.auditOf(r)
	})
}

// AuditRecord judges one radio from the records.
func (s *Station) AuditRecord(name string) (Audit, error) {
	return view(s, func(tx *store.Tx) (Audit, error) {
		result, err := s.auditRecord(tx, name)
		return result.Audit, err
	})
}

func (s *Station) auditRecord(tx *store.Tx, name string) (audit.Result, error) {
	radio, err := records.Named(tx, name)
	if err != nil {
		return audit.Result{}, err
	}
	auditor, err := s.auditor(tx)
	if err != nil {
		return audit.Result{}, err
	}
	return auditor.Audit(radio), nil
}

// AuditHistory returns a radio's kept audits, oldest first.
func (s *Station) AuditHistory(name string) ([]Audit, error) {
	return view(s, func(tx *store.Tx) ([]Audit, error) {
		radio, err := tx.Radio(name)
		if err != nil {
			return nil, err
		}
		kept, err := tx.Audits(radio.Ref)
		if err != nil {
			return nil, err
		}
		audits := make([]Audit, len(kept))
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
func (s *Station) PlanWarnings(radios ...store.Radio) ([]string, error) {
	return view(s, func(tx *store.Tx) ([]string, error) { return planWarnings(tx, radios) })
}

func planWarnings(tx *store.Tx, radios []store.Radio) ([]string, error) {
	auditor, err := readAuditor(tx)
	if err != nil {
		return nil, err
	}
	return auditor.PlanWarnings(radios), nil
}
