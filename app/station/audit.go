package station

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"keywright/app/station/internal/ledger"
	"keywright/serialproto/native"
	"keywright/store"
)

// AuditRadio checks an attached radio, and keeps the result.
func (s *Station) AuditRadio(ctx context.Context, t Target) (Audit, error) {
	return visiting(ctx, s, t, asKeyLoader, func(v *attached) (Audit, error) { return v.audit(ctx) })
}

func (v *attached) audit(ctx context.Context) (result Audit, err error) {
	if v.radio.Ref == 0 {
		return result, errors.New("a key fill link does not say which radio this is, so there is nothing to compare with; name it with --radio")
	}
	if err := v.trustRecord(); err != nil {
		return result, err
	}
	judge := func(r *record, entry *store.Entry) error {
		a, err := newAuditor(r.tx)
		if err != nil {
			return err
		}
		result = a.judge(*r.Radio, r.Holdings)
		entry.Detail = result.Summary()
		kept, err := json.Marshal(result)
		return cmp.Or(err, r.tx.AddAudit(r.Ref, kept))
	}
	if !v.owned() || v.status.State != native.UpdateOnly {
		_, err = v.check(ctx, "audit", judge)
		return result, err
	}
	// With no good firmware it uses no key, so its keys cannot be checked.
	err = v.s.change("audit", func(tx *store.Tx, entry *store.Entry) error {
		entry.Radio = v.logName()
		return editRecord(tx, &v.radio, true, func(r *record) error { return cmp.Or(v.noteStatus(r), judge(r, entry)) })
	})
	return result, err
}

func eachRadio(tx *store.Tx, use func(store.Radio, []store.Holding)) error {
	radios, err := tx.Radios()
	for i := 0; i < len(radios) && err == nil; i++ {
		var holdings []store.Holding
		if holdings, err = tx.Holdings(radios[i].Ref); err == nil {
			use(radios[i], holdings)
		}
	}
	return err
}

// AuditFleet judges every radio from the records, and passes each result to
// use, which must not call the Station. It returns the warnings about keys.
func (s *Station) AuditFleet(use func(Audit)) (warnings []string, err error) {
	warnings = []string{}
	err = s.vault.View(func(tx *store.Tx) error {
		a, err := newAuditor(tx)
		if err != nil {
			return err
		}
		for _, key := range a.fleet {
			if warning := ExpiryWarning(*key); warning != "" {
				warnings = append(warnings, warning)
			}
		}
		return eachRadio(tx, func(radio store.Radio, holdings []store.Holding) { use(a.judge(radio, holdings)) })
	})
	return warnings, err
}

// Gaps returns the audit without the keys that are as planned.
func (a Audit) Gaps() Audit {
	gaps := []KeyFinding{}
	for _, finding := range a.Keys {
		if !finding.Verdict.OK() {
			gaps = append(gaps, finding)
		}
	}
	a.Keys = gaps
	return a
}

// AuditRecord judges one radio from the records.
func (s *Station) AuditRecord(name string) (Audit, error) {
	return view(s, func(tx *store.Tx) (Audit, error) {
		radio, err := tx.Radio(name)
		if err != nil {
			return Audit{}, err
		}
		holdings, holdingsErr := tx.Holdings(radio.Ref)
		a, err := newAuditor(tx)
		return a.judge(radio, holdings), cmp.Or(err, holdingsErr)
	})
}

// AuditHistory returns a radio's kept audits, oldest first.
func (s *Station) AuditHistory(name string) ([]Audit, error) {
	return view(s, func(tx *store.Tx) ([]Audit, error) {
		radio, err := tx.Radio(name)
		if err != nil {
			return nil, err
		}
		kept, err := tx.Audits(radio.Ref)
		audits := make([]Audit, len(kept))
		for i := range kept {
			err = cmp.Or(err, json.Unmarshal(kept[i], &audits[i]))
		}
		return audits, err
	})
}

// Holder is one time in which a radio held a key.
type Holder struct {
	Radio  string            `json:"radio"`
	Holder string            `json:"holder"`
	Status store.RadioStatus `json:"radio_status"`
	From   time.Time         `json:"from"`
	Until  time.Time         `json:"until,omitzero"`
	// Now is the evidence that it still does, and empty once it does not.
	Now Verdict `json:"now"`
	// Uncertain is set where the key was sent, and never seen there.
	Uncertain bool `json:"uncertain,omitempty"`
}

// Holders lists the radios that hold a key, and those that ever did.
func (s *Station) Holders(name string) ([]Holder, error) {
	return view(s, func(tx *store.Tx) ([]Holder, error) {
		key, err := tx.Key(name)
		if err != nil {
			return nil, err
		}
		holders := []Holder{}
		var custodyErr error
		err = eachRadio(tx, func(radio store.Radio, holdings []store.Holding) {
			spans, err := tx.Custody(radio.Ref)
			custodyErr = cmp.Or(custodyErr, err)
			var now Verdict
			if i := slices.IndexFunc(holdings, func(h store.Holding) bool { return h.Key == key.Ref && h.MayBeThere() }); i >= 0 {
				now = verdicts[holdings[i].Evidence]
				// A load that was cut off has left no span yet.
				spans = (&ledger.Ledger{Holdings: holdings, Now: holdings[i].At}).Custody(spans, radio.Holder)
			}
			for _, span := range spans {
				if h := (Holder{radio.Name, span.Holder, radio.Status, span.From, span.Until, now, span.Uncertain}); span.Key == key.Ref {
					if !span.Until.IsZero() {
						h.Now = ""
					}
					holders = append(holders, h)
				}
			}
		})
		return holders, cmp.Or(err, custodyErr)
	})
}
