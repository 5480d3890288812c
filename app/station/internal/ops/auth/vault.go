package auth

import (
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/authkey"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roles"
	"keywright/app/station/internal/visit"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// AuthKey is an authentication key's record, without its material.
type AuthKey struct {
	store.AuthKey
	// RadioName is empty for a radio that has no record.
	RadioName string `json:"radio"`
}

// AuthKeys lists the authentication keys that radios have, may have or are
// meant to have, oldest first. With past it lists all that there have been.
func AuthKeys(env base.Env, past bool) ([]AuthKey, error) {
	fleet, err := records.View(env.Book, records.AuthFleet)
	if err != nil {
		return nil, err
	}
	if !past {
		fleet.Keys = slices.DeleteFunc(fleet.Keys, func(key store.AuthKey) bool { return !authkey.IsLive(key) })
	}
	return withRadioNames(fleet.Keys, fleet.Radios), nil
}

func withRadioNames(keys []store.AuthKey, radios []store.Radio) []AuthKey {
	names := map[store.RadioRef]string{}
	for _, radio := range radios {
		names[radio.Ref] = radio.Name
	}
	named := []AuthKey{}
	for _, key := range keys {
		named = append(named, AuthKey{AuthKey: key, RadioName: names[key.Radio]})
	}
	return named
}

// asKey lets an authentication key share the checks of any other AES-128 key.
func asKey(suid p25.SUID, material p25.Secret) keyloader.Key {
	info := p25.KeyInfo{Algorithm: p25.AES128, SLN: p25.FirstTEKSLN}
	return keyloader.Key{Name: fmt.Sprint("SUID ", suid), KeyInfo: info, Material: material}
}

func newAuthKey(tx *store.Tx, suid p25.SUID, radio store.RadioRef, material p25.Secret) store.AuthKey {
	return store.AuthKey{
		SUID:       suid,
		Radio:      radio,
		CheckValue: asKey(suid, material).CheckValue(),
		State:      store.AuthWaiting,
		Changed:    records.Now(),
		Tag:        tx.Tag(material),
		Material:   material,
	}
}

func describeAuthKey(key store.AuthKey) string {
	return fmt.Sprintf("SUID %v, check value %s", key.SUID, key.CheckValue)
}

// AddAuthKey stores a given key, which the SUID gets at its next load. radio is
// a record's name or serial number, or empty to go by the SUID.
func AddAuthKey(env base.Env, o message.Officer, radio string, suid p25.SUID, material p25.Secret) (AuthKey, error) {
	if _, err := p25.ParseSUID(suid.String()); err != nil {
		return AuthKey{}, err
	}
	warnings, err := asKey(suid, material).Check()
	if err != nil {
		return AuthKey{}, err
	}
	record, err := recordOfSUID(env, o, radio, suid)
	if err != nil {
		return AuthKey{}, err
	}
	var key store.AuthKey
	err = env.Change("add authentication key", func(tx *store.Tx, entry *store.Entry) error {
		key = newAuthKey(tx, suid, record.Ref, material)
		entry.Radio = visit.LogName(record.Name, "")
		entry.Detail = describeAuthKey(key)
		return enterAuthKey(tx, record, &key)
	})
	if err != nil {
		return AuthKey{}, err
	}
	message.TellAll(o, message.Warning, warnings)
	key.Material = p25.Secret{}
	return AuthKey{AuthKey: key, RadioName: record.Name}, nil
}

func recordOfSUID(env base.Env, o message.Officer, name string, suid p25.SUID) (store.Radio, error) {
	fleet, err := records.View(env.Book, records.AuthFleet)
	if err != nil {
		return store.Radio{}, err
	}
	if err := fleet.Bar(suid); err != nil {
		return store.Radio{}, err
	}
	match, err := fleet.Recognize(name, authkey.Shown{SUIDs: []p25.SUID{suid}})
	if err != nil {
		return store.Radio{}, err
	}
	if match.Doubt != "" {
		q := message.Question{Kind: message.Warning, Action: fmt.Sprintf("Put SUID %v on the record of %q", suid,
			match.Radio.Name)}
		q.Items = message.Items(message.Warning, match.Doubt)
		if err := message.Ask(o, q); err != nil {
			return store.Radio{}, err
		}
	}
	err = visit.AddIfNew(env.Book, o, &match.Radio)
	return match.Radio, err
}

// enterAuthKey changes nothing where the SUID is to get this key already.
func enterAuthKey(tx *store.Tx, radio store.Radio, key *store.AuthKey) error {
	fleet, err := records.AuthFleet(tx)
	if err != nil {
		return err
	}
	if err := fleet.Permit(radio, key.SUID, authkey.Shown{}); err != nil {
		return err
	}
	if err := fleet.Admit(*key); err != nil {
		return err
	}
	ring, err := records.Ring(tx)
	if err != nil {
		return err
	}
	if err := keyring.Admit(store.Key{Key: asKey(key.SUID, key.Material), Tag: key.Tag}, ring.Exposed()); err != nil {
		return err
	}
	history := fleet.History(radio.Ref, key.SUID)
	if current, _ := history.Current(key.SUID); current.Tag == key.Tag {
		*key = current
		return records.SaveAuthKeys(tx, history)
	}
	if err := records.SaveAuthKeys(tx, history.Entered(records.Now())); err != nil {
		return err
	}
	return tx.SaveAuthKey(key)
}

// ForgetSUID destroys the vault's keys for a SUID, and frees it for another radio.
func ForgetSUID(env base.Env, o message.Officer, suid p25.SUID) error {
	env, err := env.Seconded(roles.DestroyKeys, fmt.Sprint("destroy the authentication keys of SUID ", suid))
	if err != nil {
		return err
	}
	asked, err := records.View(env.Book, func(tx *store.Tx) ([]AuthKey, error) { return keysOfSUID(tx, suid) })
	if err != nil {
		return err
	}
	q := message.Question{Kind: message.Erases}
	q.Action = fmt.Sprintf("Destroy the vault's authentication keys for SUID %v permanently", suid)
	for _, key := range asked {
		owner := visit.LogName(key.RadioName, "")
		message.Add(&q, message.Warning, "check value %s, %s, of %q", key.CheckValue, key.State, owner)
	}
	message.Add(&q, message.Warning, "any radio that shows this SUID can then get a key, even one that was lost")
	if err := message.Ask(o, q); err != nil {
		return err
	}
	return env.Change("forget SUID", func(tx *store.Tx, entry *store.Entry) error {
		keys, err := keysOfSUID(tx, suid)
		if err != nil {
			return err
		}
		if len(keys) != len(asked) {
			return fmt.Errorf("SUID %v has had a key since you were asked, so nothing was done; look again", suid)
		}
		entry.Radio = keys[len(keys)-1].RadioName
		entry.Detail = fmt.Sprintf("SUID %v, %s", suid, text.Count(len(keys), "key"))
		for _, key := range keys {
			key.State = store.AuthForgotten
			key.Changed = records.Now()
			if err := tx.SaveAuthKey(&key.AuthKey); err != nil {
				return err
			}
		}
		return nil
	})
}

func keysOfSUID(tx *store.Tx, suid p25.SUID) ([]AuthKey, error) {
	fleet, err := records.AuthFleet(tx)
	if err != nil {
		return nil, err
	}
	keys := slices.DeleteFunc(fleet.Keys, func(key store.AuthKey) bool {
		return key.SUID != suid || key.State == store.AuthForgotten
	})
	if len(keys) == 0 {
		return nil, fmt.Errorf("SUID %v was %w in the vault; %w", suid, store.ErrNotFound, remedy.ListAuthKeys)
	}
	return withRadioNames(keys, fleet.Radios), nil
}

// LoseAuthKeys marks a lost radio's authentication keys as exposed, and names them.
func LoseAuthKeys(tx *store.Tx, radio store.Radio) (notes []string, err error) {
	keys, err := tx.AuthKeys()
	if err != nil {
		return nil, err
	}
	exposed := authkey.Lose(keys, radio, records.Now())
	var suids []p25.SUID
	checkValues := map[p25.SUID][]string{}
	for _, key := range exposed {
		if checkValues[key.SUID] == nil {
			suids = append(suids, key.SUID)
		}
		checkValues[key.SUID] = append(checkValues[key.SUID], string(key.CheckValue))
	}
	for _, suid := range suids {
		notes = append(notes, fmt.Sprintf("it also exposes the authentication key of SUID %v (check value %s); "+
			"have the authentication center revoke that", suid, strings.Join(checkValues[suid], ", ")))
	}
	return notes, records.SaveAuthKeys(tx, exposed)
}

// HasAuthKeys reports whether any authentication key was ever on a radio's record.
func HasAuthKeys(tx *store.Tx, radio store.RadioRef) (bool, error) {
	keys, err := tx.AuthKeys()
	isItsOwn := func(key store.AuthKey) bool { return key.Radio == radio && key.State != store.AuthForgotten }
	return slices.ContainsFunc(keys, isItsOwn), err
}
