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

// readJudge reads all that an audit compares a radio with.
func (s *Station) readJudge(tx *store.Tx) (*audit.Judge, error) {
	judge, err := readJudge(tx)
	if err == nil {
		judge.Wording = s.Wording
	}
	return judge, err
}

func readJudge(tx *store.Tx) (*audit.Judge, error) {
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
	judge := &audit.Judge{Ring: ring, Catalog: audit.NewCatalog(revisions), Library: library}
	judge.AuthKeys, err = tx.AuthKeys()
	if err != nil {
		return nil, err
	}
	judge.Seed, err = records.SeedName(tx)
	return judge, err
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

// hearing is an attached radio's audit, and the keys that it refers to.
type hearing struct {
	audit.Result
	ring *keyring.Ring
}

func (v *attached) hear(r *records.Record) (hearing, error) {
	judge, err := v.s.readJudge(r.Tx)
	if err != nil {
		return hearing{}, err
	}
	return hearing{Result: judge.Hear(r.Value()), ring: judge.Ring}, nil
}

// usesNoKeys reports whether the radio has no good firmware, so that its keys cannot be checked.
func (v *attached) usesNoKeys() bool { return v.Owned() && v.Status.State == native.UpdateOnly }

// audit checks the radio, and records what it showed and the result.
func (v *attached) audit(ctx context.Context) (found hearing, err error) {
	keep := func(r *records.Record, entry *store.Entry) error {
		found, err = v.hear(r)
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
	err = v.Change("audit", func(tx *store.Tx, entry *store.Entry) error {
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
func (v *attached) preview(ctx context.Context) (hearing, error) {
	survey, err := v.Survey(ctx)
	if err != nil {
		return hearing{}, err
	}
	return view(v.s, func(tx *store.Tx) (hearing, error) {
		radio := v.Record
		r, err := records.Open(tx, &radio)
		if err != nil {
			return hearing{}, err
		}
		if err := v.Inspect(r, survey); err != nil {
			return hearing{}, err
		}
		return v.hear(r)
	})
}

// AuditRecord judges one radio from the records.
func (s *Station) AuditRecord(name string) (Audit, error) {
	return view(s, func(tx *store.Tx) (Audit, error) {
		result, err := s.hearRecord(tx, name)
		return result.Audit, err
	})
}

func (s *Station) hearRecord(tx *store.Tx, name string) (audit.Result, error) {
	radio, err := records.Named(tx, name)
	if err != nil {
		return audit.Result{}, err
	}
	judge, err := s.readJudge(tx)
	if err != nil {
		return audit.Result{}, err
	}
	return judge.Hear(radio), nil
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
	judge, err := readJudge(tx)
	if err != nil {
		return nil, err
	}
	return judge.PlanWarnings(radios), nil
}
