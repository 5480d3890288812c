package kits

import (
	"crypto/ed25519"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"

	"keywright/app/station/internal/agefile"
	"keywright/app/station/internal/base"
	"keywright/app/station/internal/kitfile"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/keys"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/lending"
	"keywright/app/station/internal/rules/roles"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/remedy"
	"keywright/internal/secret"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// DefaultKitDays is how long a kit lasts unless the officer says.
const DefaultKitDays keys.Days = 14

// KitOrder says what kit to issue.
type KitOrder struct {
	Radios []string
	// To is the other vault's address.
	To   string
	Days keys.Days
	// Holder is who has that laptop, for the records. It may be empty.
	Holder string
}

// IssueKit lends another vault some radios' records and plans, and the keys
// that they need. The kit is on record before keep gets its file, and is
// withdrawn if that fails.
func IssueKit(env base.Env, order KitOrder, keep func(file []byte) error) (kit Kit, err error) {
	record, err := order.record()
	if err != nil {
		return Kit{}, err
	}
	env, err = env.Export(nil, roles.InKit, fmt.Sprintf("lend the keys of %s to %s: %s",
		text.Count(len(order.Radios), "radio"), order.addressee(), text.Some(order.Radios)))
	if err != nil {
		return Kit{}, err
	}
	var file []byte
	err = env.Change("issue kit", func(tx *store.Tx, entry *store.Entry) error {
		radios, err := namedHistories(tx, order.Radios)
		if err != nil {
			return err
		}
		kit, file, err = issue(tx, record, radios)
		entry.Detail = fmt.Sprintf("kit %s to %s, until %s: radios %q, keys %q",
			kit.ID, order.addressee(), message.Day(kit.Expires), kit.Radios, kit.Keys)
		return err
	})
	if err != nil {
		return Kit{}, err
	}
	if err := keep(file); err != nil {
		return Kit{}, errors.Join(err, withdraw(env, kit.ID, "whose file could not be written"))
	}
	return kit, nil
}

func (order KitOrder) addressee() string {
	if order.Holder == "" {
		return order.To
	}
	return fmt.Sprintf("%q at %s", order.Holder, order.To)
}

func (order KitOrder) record() (store.Kit, error) {
	const idLength, mostDays = 8, 366
	if _, err := agefile.ParseRecipient(order.To); err != nil {
		return store.Kit{}, err
	}
	if len(order.Radios) == 0 {
		return store.Kit{}, fmt.Errorf("a kit needs at least one radio; %w", remedy.ListRadios)
	}
	if order.Days < 1 || order.Days > mostDays {
		return store.Kit{}, fmt.Errorf("a kit lasts from 1 to %d days", mostDays)
	}
	if err := text.CheckName(order.Holder, roster.MaxName); err != nil && order.Holder != "" {
		return store.Kit{}, fmt.Errorf("the kit's holder: %w; correct it", err)
	}
	record := store.Kit{ID: store.KitID(rand.Text()[:idLength]), State: store.KitOut, Peer: order.To,
		Issued: records.Now()}
	record.Holder = order.Holder
	record.Expires = record.Issued.AddDate(0, 0, int(order.Days))
	return record, nil
}

func namedHistories(tx *store.Tx, names []string) (histories []store.RadioHistory, err error) {
	isListed := map[store.RadioRef]bool{}
	for _, name := range names {
		radio, err := tx.Radio(name)
		if err != nil {
			return nil, err
		}
		if isListed[radio.Ref] {
			continue
		}
		isListed[radio.Ref] = true
		history, err := records.History(tx, radio.Ref)
		if err != nil {
			return nil, err
		}
		histories = append(histories, history)
	}
	return histories, nil
}

func issue(tx *store.Tx, record store.Kit, radios []store.RadioHistory) (kit Kit, file []byte, err error) {
	ring, err := records.Ring(tx)
	if err != nil {
		return kit, nil, err
	}
	if err := lending.Choose(&record, ring, radios); err != nil {
		return kit, nil, err
	}
	contents, err := pack(tx, record, ring, radios)
	defer contents.Wipe()
	if err != nil {
		return kit, nil, err
	}
	record.Signer = kitfile.Public(secret.New(contents.ReturnSeed))
	if err := tx.SaveKit(&record); err != nil {
		return kit, nil, err
	}
	kit, err = describeKit(tx, record)
	if err != nil {
		return kit, nil, err
	}
	kit.Notes = adviseOnKit(record, ring, radios)
	file, kit.Signer, err = signKit(tx, contents)
	return kit, file, err
}

func pack(tx *store.Tx, record store.Kit, ring *keyring.Ring, radios []store.RadioHistory) (lending.Kit, error) {
	marks, err := tx.Marks()
	if err != nil {
		return lending.Kit{}, err
	}
	contents := lending.Pack(record, ring, radios, marks)
	contents.Issuer = tx.Officer().Name
	contents.ReturnSeed = secret.Random(ed25519.SeedSize).Reveal()
	for i, ref := range record.Keys {
		if contents.Keys[i].IsWithheld() {
			continue
		}
		material, err := tx.Unseal(*ring.Key(ref))
		if err != nil {
			return contents, err
		}
		contents.Keys[i].Bytes = material.Reveal()
	}
	return contents, nil
}

func signKit(tx *store.Tx, contents lending.Kit) (file []byte, signer string, err error) {
	addresses, err := records.ReadAddresses(tx)
	if err != nil {
		return nil, "", err
	}
	defer addresses.Wipe()
	public, err := addresses.Public()
	if err != nil {
		return nil, "", err
	}
	if slices.Contains(public, contents.To) {
		return nil, "", fmt.Errorf("that is this vault's own address, and a kit needs the other's; %w", remedy.GetRecipient)
	}
	contents.From = public[0]
	seed := signingSeed(addresses)
	defer seed.Wipe()
	file, err = sendSigned(kitfile.Kit, contents, seed, contents.To)
	return file, kitfile.Fingerprint(kitfile.Public(seed)), err
}

func signingSeed(addresses records.Addresses) p25.Secret {
	return records.Derive(addresses[0], "keywright kit signing 1")
}

func sendSigned[Body any](kind kitfile.Kind, body Body, seed p25.Secret, recipient string) ([]byte, error) {
	to, err := agefile.ParseRecipient(recipient)
	if err != nil {
		return nil, err
	}
	plain, err := kitfile.Write(kind, body, seed)
	if err != nil {
		return nil, err
	}
	defer clear(plain)
	return agefile.EncryptTo(to, plain)
}

func adviseOnKit(record store.Kit, ring *keyring.Ring, radios []store.RadioHistory) (notes []string) {
	var enrolled, keyless, twice []string
	for i, r := range radios {
		if r.Identity != "" {
			enrolled = append(enrolled, r.Name)
		}
		if len(record.Radios[i].Keys) == 0 {
			keyless = append(keyless, r.Name)
		}
		if ring.KitOf(r.Ref) != "" {
			twice = append(twice, r.Name)
		}
	}
	for _, advice := range []struct {
		radios []string
		text   string
	}{
		{radios: keyless, text: "these have no planned keys, so the kit has none for them"},
		{radios: twice, text: "these are in another kit that is still out, so the two laptops' records may conflict"},
		{radios: enrolled, text: "a kit has neither the fleet's identity nor its firmware signing key, so these Keywright " +
			"radios can be keyed only through their fill port, if that is on: their keys are then listed and not " +
			"proven, and they get no personality, password or firmware"},
	} {
		if len(advice.radios) > 0 {
			notes = append(notes, advice.text+": "+text.Some(advice.radios))
		}
	}
	return notes
}
