package keyring

import (
	"fmt"
	"time"

	"keywright/app/station/internal/message"
	"keywright/internal/remedy"
	"keywright/store"
)

// Request is the secrets that are to go to one radio. With no keys, it is a
// seed or a password.
type Request struct {
	Radio store.Radio
	Keys  []store.KeyRef
	// AllowCompromised is the officer's override, for keys that were named.
	AllowCompromised bool
	Now              time.Time
}

// Permit is the answer to a Request that may be sent.
type Permit struct {
	// Overrides are for the log, and Notices for the officer.
	Overrides []string
	Notices   []message.Item
}

// MayHaveSecrets refuses a radio that is missing, lost or retired.
func MayHaveSecrets(radio store.Radio) error {
	if IsBarred(radio) {
		return fmt.Errorf("radio %q is marked %s, and gets no keys or other secrets; put it back in service first",
			radio.Name, radio.Status)
	}
	return nil
}

// Permit is the one rule that says whether these secrets may go to this radio now.
func (r *Ring) Permit(request Request) (permit Permit, err error) {
	if err := MayHaveSecrets(request.Radio); err != nil {
		return Permit{}, err
	}
	exposed := r.exposedTags()
	for _, ref := range request.Keys {
		key := r.Key(ref)
		if err := mayGoTo(key, request.Radio); err != nil {
			return Permit{}, err
		}
		if err := checkLoan(key, request); err != nil {
			return Permit{}, err
		}
		isCompromised := key.Exposed || key.Status == store.Compromised || exposed[key.Tag]
		switch {
		case isCompromised && !request.AllowCompromised:
			return Permit{}, fmt.Errorf("key %q is compromised; load its replacement, or %w, which is logged",
				key.Label(), remedy.AllowCompromised)
		case isCompromised:
			permit.Overrides = append(permit.Overrides, fmt.Sprintf("override: compromised key %q", key.Name))
		case key.Status == store.Retired:
			permit.warn(key, "key %q is retired")
		case IsExpired(*key, request.Now):
			permit.warn(key, "the crypto period of key %q has ended; rotate it")
		}
	}
	return permit, nil
}

func (p *Permit) warn(key *store.Key, format string) {
	p.Notices = append(p.Notices, message.OfKey(key.Name, message.Itemf(message.Warning, format, key.Label())))
}

func mayGoTo(key *store.Key, radio store.Radio) error {
	switch {
	case key == nil:
		return fmt.Errorf("a key was %w in the vault; %w", store.ErrNotFound, remedy.ListKeys)
	case key.Status == store.Destroyed:
		return fmt.Errorf("key %q was destroyed; use another", key.Label())
	case key.Radio != 0 && key.Radio != radio.Ref:
		return fmt.Errorf("key %q is another radio's own; leave it out", key.Label())
	case key.Radio != 0 && key.Status == store.Retired:
		return fmt.Errorf("key %q was retired, and a radio's own key never comes back; %w", key.Label(), remedy.SetUpRekey)
	}
	return nil
}

func (r *Ring) exposedTags() map[store.Tag]bool {
	tags := map[store.Tag]bool{}
	for _, key := range r.keys {
		if key.Exposed && key.Tag != "" {
			tags[key.Tag] = true
		}
	}
	return tags
}

// HasBytesOf reports whether a new key, with its tag, has the bytes of one in
// the vault. Of a key that was destroyed under format 1, only the check value
// is left, or where there is none, its IDs.
func HasBytesOf(key, other store.Key) bool {
	switch {
	case other.Tag != "":
		return key.Tag == other.Tag
	case other.CheckValue != "":
		return key.Key.CheckValue() == other.CheckValue
	}
	return key.Algorithm == other.Algorithm && key.KeyID == other.KeyID && key.SLN == other.SLN
}

// Exposed lists the keys that are, or were, compromised.
func (r *Ring) Exposed() (exposed []*store.Key) {
	for _, key := range r.keys {
		if key.Exposed {
			exposed = append(exposed, key)
		}
	}
	return exposed
}

// Admit keeps compromised bytes from coming back under another name.
func Admit(key store.Key, exposed []*store.Key) error {
	for _, other := range exposed {
		if HasBytesOf(key, *other) {
			return fmt.Errorf("key %q has the bytes of compromised key %q; use a new key", key.Name, other.Name)
		}
	}
	return nil
}

// IsExpired reports whether a key's crypto period has ended.
func IsExpired(key store.Key, now time.Time) bool {
	return !key.Expires.IsZero() && !now.Before(key.Expires)
}

// ExpiryWarning words an active key's crypto period if it has ended or soon
// will, and is otherwise empty.
func ExpiryWarning(key store.Key, now time.Time) string {
	const notice = 30 * 24 * time.Hour
	if key.Status != store.Active || !IsExpired(key, now.Add(notice)) {
		return ""
	}
	verb := "ends"
	if IsExpired(key, now) {
		verb = "ended"
	}
	day := key.Expires.Local().Format(time.DateOnly)
	return fmt.Sprintf("the crypto period of key %q %s on %s; rotate it", key.Label(), verb, day)
}
