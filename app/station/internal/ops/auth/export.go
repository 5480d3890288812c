package auth

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"

	"filippo.io/age"

	"keywright/app/station/internal/agefile"
	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/authkey"
	"keywright/app/station/internal/rules/roles"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/remedy"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// AuthExport says which authentication keys to export, and how. It has a
// passphrase, or a recipient, or is plain.
type AuthExport struct {
	// Radios are records' names or serial numbers. With none, all keys are exported.
	Radios     []string
	Passphrase p25.Secret
	// Recipient is an age address.
	Recipient string
	// Plain leaves the file unencrypted, and is confirmed first.
	Plain bool
}

// recipient is nil for a plain file. how words it for the log.
func (e AuthExport) recipient() (to age.Recipient, how string, err error) {
	hasPassphrase := e.Passphrase.Len() > 0
	hasRecipient := e.Recipient != ""
	switch {
	case e.Plain && !hasPassphrase && !hasRecipient:
		return nil, "NOT ENCRYPTED", nil
	case e.Plain, hasPassphrase == hasRecipient:
		return nil, "", errors.New("an export needs one of a passphrase and an address, unless it is to be plain")
	case hasPassphrase:
		to, err = age.NewScryptRecipient(string(e.Passphrase.Reveal()))
		return to, "under a passphrase", err
	}
	to, err = age.ParseX25519Recipient(e.Recipient)
	if err != nil {
		return nil, "", errors.New("that is not an age address, which starts with age1; get it from the center")
	}
	return to, "to " + e.Recipient, nil
}

// ExportAuthKeys makes a CSV table of keys for the authentication centre, one
// for each SUID, and logs that. The caller wipes the file, if it is plain.
func ExportAuthKeys(env base.Env, o message.Officer, export AuthExport) (file []byte, keys []AuthKey, err error) {
	to, how, err := export.recipient()
	if err != nil {
		return nil, nil, err
	}
	whose := cmp.Or(text.Some(export.Radios), "all radios")
	env, err = env.Export(nil, roles.InFile, fmt.Sprintf("export the authentication keys of %s, %s", whose, how))
	if err != nil {
		return nil, nil, err
	}
	if export.Plain {
		q := message.Question{Kind: message.Weakens, Action: "Write authentication keys to a file that is not encrypted"}
		q.Items = message.Items(message.Weakens, "whoever reads it can pass for these radios")
		if err := message.Ask(o, q); err != nil {
			return nil, nil, err
		}
	}
	var withheld []authkey.Withheld
	err = env.Change("export authentication keys", func(tx *store.Tx, entry *store.Entry) error {
		keys, withheld, err = pickForCentre(tx, export.Radios)
		if err != nil {
			return err
		}
		var described []string
		for i := range keys {
			key := &keys[i].AuthKey
			key.Exported = records.Now()
			if err := tx.SaveAuthKey(key); err != nil {
				return err
			}
			described = append(described, describeAuthKey(*key))
		}
		entry.Detail = how + ": " + strings.Join(described, "; ")
		file, err = authTable(tx, keys)
		return err
	})
	tellWithheld(env, o, withheld)
	if err == nil && to == nil {
		return file, keys, nil
	}
	defer clear(file)
	if err != nil {
		return nil, nil, err
	}
	sealed, err := agefile.EncryptTo(to, file)
	return sealed, keys, err
}

func tellWithheld(env base.Env, o message.Officer, withheld []authkey.Withheld) {
	for _, w := range withheld {
		notice := fmt.Sprintf("SUID %v is left out: %s", w.SUID, w.Reason)
		if w.NeedsLoad {
			notice += "; " + env.Wording.Say(remedy.LoadAuthKey)
		}
		message.Tell(o, message.LeftOut, "%s", notice)
	}
}

func pickForCentre(tx *store.Tx, names []string) ([]AuthKey, []authkey.Withheld, error) {
	fleet, err := records.AuthFleet(tx)
	if err != nil {
		return nil, nil, err
	}
	chosen := fleet.Keys
	if len(names) > 0 {
		chosen = nil
	}
	for _, name := range names {
		radio, isKnown := roster.Find(fleet.Radios, name)
		if !isKnown {
			return nil, nil, fmt.Errorf("radio %q was %w in the vault; %w", name, store.ErrNotFound, remedy.ListRadios)
		}
		own := authkey.OnRecord(fleet.Keys, radio)
		if len(own) == 0 {
			return nil, nil, fmt.Errorf("radio %q has nothing to export yet; %w", radio.Name, remedy.LoadAuthKey)
		}
		chosen = append(chosen, own...)
	}
	picked, withheld := fleet.ForCentre(chosen)
	if len(picked) == 0 {
		return nil, withheld, fmt.Errorf("there is no authentication key to export; %w", remedy.ListAuthKeys)
	}
	return withRadioNames(picked, fleet.Radios), withheld, nil
}

// authTable has the key last in each row, so that it never passes through a
// string, which could not be wiped.
func authTable(tx *store.Tx, keys []AuthKey) ([]byte, error) {
	const header = "SUID,Unit ID,Radio,State,Check value,Key\n"
	const longestRow = 100 + 8*roster.MaxName
	// With room for all, no copy is left behind as it grows.
	file := slices.Grow([]byte(header), len(keys)*longestRow)
	for _, key := range keys {
		unit := fmt.Sprint(key.SUID.Unit())
		cells := []string{key.SUID.String(), unit, key.RadioName, string(key.State), string(key.CheckValue), ""}
		var row bytes.Buffer
		if err := table.WriteCSV(&row, [][]string{cells}); err != nil {
			return file, err
		}
		material, err := tx.UnsealAuthKey(key.AuthKey)
		if err != nil {
			return file, err
		}
		file = append(file, bytes.TrimSpace(row.Bytes())...)
		file = appendUpperHex(file, material.Reveal())
		file = append(file, '\n')
		material.Wipe()
	}
	return file, nil
}

func appendUpperHex(b, data []byte) []byte {
	start := len(b)
	b = hex.AppendEncode(b, data)
	for i := start; i < len(b); i++ {
		if b[i] >= 'a' {
			b[i] -= 'a' - 'A'
		}
	}
	return b
}
