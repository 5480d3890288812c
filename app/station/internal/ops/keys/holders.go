package keys

import (
	"cmp"
	"time"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/ledger"
	"keywright/store"
)

// Holder is one time in which a radio held a key.
type Holder struct {
	Radio  string            `json:"radio"`
	Holder string            `json:"holder"`
	Status store.RadioStatus `json:"radio_status"`
	From   time.Time         `json:"from"`
	Until  time.Time         `json:"until,omitzero"`
	// Now is the evidence that it still does, and empty once it does not.
	Now audit.Verdict `json:"now"`
	// Uncertain is set where the key was never known to be there: it was sent
	// with no answer, or only its IDs were listed.
	Uncertain bool `json:"uncertain,omitempty"`
}

// Standing words whether the radio still holds the key.
func (h Holder) Standing() string {
	if h.Now == "" && h.Uncertain {
		return "gone, if it ever arrived"
	}
	return cmp.Or(string(h.Now), "gone")
}

// Holders lists the radios that hold a key, and those that ever did.
func Holders(env base.Env, name string) ([]Holder, error) {
	return records.View(env.Book, func(tx *store.Tx) ([]Holder, error) {
		key, err := tx.Key(name)
		if err != nil {
			return nil, err
		}
		holders := []Holder{}
		err = EachHolder(env, tx, key.Ref, func(h Holder) { holders = append(holders, h) })
		return holders, err
	})
}

// EachHolder calls use for each time that a radio held a key.
func EachHolder(env base.Env, tx *store.Tx, key store.KeyRef, use func(Holder)) error {
	fleet := env.Watch.Fleet(tx)
	for radio := range fleet.All {
		spans, err := tx.Custody(radio.Ref)
		if err != nil {
			return err
		}
		for _, holder := range stays(radio, spans, key) {
			use(holder)
		}
	}
	return fleet.Err()
}

func stays(radio keyring.Radio, spans []store.Span, key store.KeyRef) (holders []Holder) {
	var now audit.Verdict
	for _, h := range radio.Holdings {
		if h.Key == key && h.MayBeThere() {
			now = audit.WithHeard(audit.VerdictOn(h), &radio.Radio, key)
			// A load that was cut off has left no span yet.
			l := ledger.Ledger{Radio: &radio.Radio, Holdings: radio.Holdings, Now: h.At}
			spans = l.Custody(spans)
			break
		}
	}
	for _, span := range spans {
		if span.Key != key {
			continue
		}
		h := Holder{Radio: radio.Name, Holder: span.Holder, Status: radio.Status, Uncertain: span.Uncertain}
		h.From = span.From
		h.Until = span.Until
		if span.Until.IsZero() {
			h.Now = now
		}
		holders = append(holders, h)
	}
	return holders
}
