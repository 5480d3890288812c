package kits

import (
	"errors"
	"fmt"
	"slices"

	"keywright/app/station/internal/agefile"
	"keywright/app/station/internal/base"
	"keywright/app/station/internal/kitfile"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/lending"
	"keywright/app/station/internal/rules/roles"
	"keywright/internal/secret"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/store"
)

// ReturnSeedOf names the secret that signs a kit's return.
func ReturnSeedOf(id store.KitID) store.SecretName {
	return store.SecretName("return seed of kit " + id)
}

// ReturnOf names the secret that keeps a kit's return, in case its file is lost.
func ReturnOf(id store.KitID) store.SecretName { return store.SecretName("return of kit " + id) }

func readSigned[Body any](env base.Env, kind kitfile.Kind, file []byte) (body Body, signer []byte, err error) {
	if !agefile.IsTransfer(file) {
		return body, nil, errors.New("it is neither a kit nor a kit's return; check the file's name")
	}
	plain, err := agefile.Decrypt(env, file)
	if err != nil {
		return body, nil, err
	}
	defer clear(plain)
	return kitfile.Read[Body](kind, plain)
}

// OpenKit takes in a kit's radios and keys, until they are returned. signer is
// the fingerprint that its issuer gave. If that is empty the officer is asked,
// unless the last kit had the same.
func OpenKit(env base.Env, o message.Officer, file []byte, signer string) (Kit, error) {
	contents, public, err := readSigned[lending.Kit](env, kitfile.Kit, file)
	defer contents.Wipe()
	if err != nil {
		return Kit{}, err
	}
	fingerprint := kitfile.Fingerprint(public)
	if signer != "" && !kitfile.IsFingerprint(public, signer) {
		return Kit{}, fmt.Errorf("it was signed by %s, not %s; ask its issuer for another", fingerprint, signer)
	}
	host, err := records.View(env.Book, func(tx *store.Tx) (lending.Host, error) { return admit(tx, contents) })
	if err != nil {
		return Kit{}, err
	}
	isNew := !lending.IsTrusted(public, host.Kits)
	if isNew {
		if err := env.Allow(roles.ToTrustSigner(host.Keys)); err != nil {
			return Kit{}, err
		}
	}
	if isNew && signer == "" {
		if err := message.Ask(o, trustQuestion(contents, fingerprint)); err != nil {
			return Kit{}, err
		}
	}
	var kit Kit
	err = env.Change("open kit", func(tx *store.Tx, entry *store.Entry) error {
		record, err := unpack(tx, contents, public)
		if err != nil {
			return err
		}
		kit, err = describeKit(tx, record)
		entry.Detail = fmt.Sprintf("kit %s, signed by %s: radios %q, keys %q", kit.ID, fingerprint, kit.Radios, kit.Keys)
		return err
	})
	if err == nil {
		message.TellAll(o, message.Warning, sameIDs(contents, host))
	}
	kit.Signer = fingerprint
	return kit, err
}

func trustQuestion(contents lending.Kit, fingerprint string) message.Question {
	return message.Question{
		Kind:   message.Warning,
		Action: fmt.Sprintf("Trust kit %s, from a signer that is new here", contents.ID),
		Items: message.Items(message.Note,
			fmt.Sprintf("it says that %q issued it, with %s", contents.Issuer, text.Count(len(contents.Radios), "radio")),
			"ask them whether their fingerprint is "+fingerprint,
		),
	}
}

// admit refuses a kit that this vault cannot take now.
func admit(tx *store.Tx, contents lending.Kit) (host lending.Host, err error) {
	addresses, err := records.ReadAddresses(tx)
	if err != nil {
		return host, err
	}
	defer addresses.Wipe()
	host.Addresses, err = addresses.Public()
	if err != nil {
		return host, err
	}
	ring, err := records.Ring(tx)
	if err != nil {
		return host, err
	}
	host.Keys = ring.Keys()
	host.Kits = ring.Kits()
	host.Radios, err = tx.Radios()
	if err != nil {
		return host, err
	}
	host.Now = records.NotBefore(tx)
	return host, lending.Admit(contents, host)
}

func unpack(tx *store.Tx, contents lending.Kit, signer []byte) (record store.Kit, err error) {
	if _, err := admit(tx, contents); err != nil {
		return record, err
	}
	head, err := tx.Head()
	if err != nil {
		return record, err
	}
	record = store.Kit{ID: contents.ID, State: store.KitOpen, Peer: contents.From, Signer: signer}
	record.Issued = contents.Issued
	record.Expires = contents.Expires
	record.LogFrom = head.Entries + 1
	if err := reserveNumbers(tx, contents, &record); err != nil {
		return record, err
	}
	if err := storeLent(tx, contents, &record); err != nil {
		return record, err
	}
	if err := tx.SetSecret(ReturnSeedOf(record.ID), secret.New(contents.ReturnSeed)); err != nil {
		return record, err
	}
	return record, tx.SaveKit(&record)
}

// reserveNumbers saves an empty record for each key and radio, since the full ones refer to each other by number.
func reserveNumbers(tx *store.Tx, contents lending.Kit, record *store.Kit) error {
	for _, lent := range contents.Radios {
		radio := store.Radio{Name: lent.Name}
		if err := tx.SaveRadio(&radio); err != nil {
			return err
		}
		record.Radios = append(record.Radios, store.KitRadio{Ref: radio.Ref, Contact: lent.Contact})
	}
	for _, lent := range contents.Keys {
		key := store.Key{Key: keyloader.Key{Name: lent.Name}}
		if err := tx.SaveKey(&key); err != nil {
			return err
		}
		record.Keys = append(record.Keys, key.Ref)
	}
	return nil
}

func storeLent(tx *store.Tx, contents lending.Kit, record *store.Kit) error {
	numbers := lending.FromPlaces(*record)
	for _, lent := range contents.Keys {
		key := numbers.Key(lent.Key)
		if !key.IsWithheld() {
			key.Material = secret.New(lent.Bytes)
			key.Tag = tx.Tag(key.Material)
		}
		if err := tx.PutKey(&key); err != nil {
			return err
		}
		for i, radio := range record.Radios {
			if slices.Contains(key.Loan.Radios, radio.Ref) {
				record.Radios[i].Keys = append(radio.Keys, key.Ref)
			}
		}
	}
	for _, lent := range contents.Radios {
		if err := tx.SaveHistory(new(numbers.History(lent))); err != nil {
			return err
		}
	}
	for _, mark := range numbers.Marks(contents.Marks) {
		if err := tx.AddMark(&mark); err != nil {
			return err
		}
		record.Marks = append(record.Marks, mark.Ref)
	}
	return nil
}

// sameIDs words each key of a kit whose algorithm and key ID one of this vault's has.
func sameIDs(contents lending.Kit, host lending.Host) (warnings []string) {
	var ours []store.Key
	for _, key := range host.Keys {
		ours = append(ours, *key)
	}
	for _, lent := range contents.Keys {
		if keyring.IsShared(lent.Key) {
			warnings = append(warnings, keyring.SameIDs(lent.Key.Key, ours)...)
		}
	}
	return warnings
}
