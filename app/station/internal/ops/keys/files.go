package keys

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"keywright/app/station/internal/agefile"
	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/importing"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/column"
	"keywright/internal/remark"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/keyloader/keyfile"
	"keywright/serialproto/p25"
	"keywright/store"
)

// KeyImport shapes an import.
type KeyImport struct {
	FixParity, DryRun bool
	// Passphrase is called only for a container.
	Passphrase func() (p25.Secret, error)
	// Decisions are the officer's, about a table's columns, rows, statuses and sheets.
	Decisions column.Decisions
	// Columns are added to those of Decisions.
	Columns []column.Choice
	// Completion gives the SLNs and algorithms that a list lacks.
	Completion keyfile.Completion
	// Issuer is the agency that issued the keys. Their successors are imported, never generated.
	Issuer string
}

// ImportKeys takes a list of keys, a container, or a transfer from another
// vault. It is all or nothing, and importing a file again changes nothing.
func ImportKeys(env base.Env, data []byte, options KeyImport) (result importing.Imported, err error) {
	if options.Issuer != "" {
		if err := text.CheckName(options.Issuer, keyloader.MaxNameLength); err != nil {
			return result, fmt.Errorf("the issuer: %w; correct it", err)
		}
	}
	keys, result, err := readKeys(env, data, options)
	if err != nil {
		return result, err
	}
	defer keyloader.Wipe(Bare(keys))
	agency, err := records.View(env.Book, (*store.Tx).Agency)
	if err != nil {
		return result, err
	}
	for i := range keys {
		key := &keys[i]
		// An issuer is another agency, so a list that names this one gives none.
		if result.Columns.Kind != "" && strings.EqualFold(key.Issuer, agency) {
			key.Issuer = ""
		}
		key.Issuer = cmp.Or(options.Issuer, key.Issuer)
		if options.DryRun {
			result.Keys = append(result.Keys, importing.ImportedKey{
				Name: key.Name, KeyInfo: key.KeyInfo, CheckValue: key.Key.CheckValue(),
				Expires: key.Expires, Issuer: key.Issuer,
			})
		}
	}
	noteExpired(keys, &result)
	err = addImported(env, keys, &result, options.DryRun)
	return result, err
}

func noteExpired(keys []store.Key, result *importing.Imported) {
	var names []string
	for _, key := range keys {
		if !key.Expires.IsZero() && key.Expires.Before(records.Now()) {
			names = append(names, strconv.Quote(key.Label()))
		}
	}
	if len(names) > 0 {
		importing.AddNotes(result, remark.Notef(remark.Unwise,
			"the crypto period has already ended for %s; ask for newer keys, or rotate them", text.Some(names)))
	}
}

// readKeys starts the result, with what there is to say of the file.
func readKeys(env base.Env, data []byte, options KeyImport) (keys []store.Key, result importing.Imported, err error) {
	kind := importing.RecognizeFormat(data)
	if err := importing.Misdirected(kind, importing.KeyTable); err != nil {
		return nil, result, err
	}
	decisions := options.Decisions.With(options.Columns)
	if kind == importing.KeyContainer && (!decisions.IsZero() || !options.Completion.IsZero()) {
		return nil, result, errors.New("it is a key container, which has no columns and lacks no SLN or algorithm")
	}
	if agefile.IsTransfer(data) {
		keys, err = readTransfer(env, data)
		const caution = "a transfer does not prove who sent it; compare the check values with the sender's"
		return keys, importing.NewImported(remark.Notef(remark.Unwise, caution)), err
	}
	var file keyfile.File
	if kind == importing.KeyContainer {
		file, err = openContainer(data, options)
	} else {
		file, err = keyfile.ReadList(data, keyfile.ListOptions{
			Options:    keyfile.Options{FixParity: options.FixParity},
			Completion: options.Completion,
			Decisions:  decisions,
			Wording:    env.Wording,
		})
	}
	for i, key := range file.Keys {
		keys = append(keys, store.Key{Key: key, Expires: file.Terms[i].Expires, Issuer: file.Terms[i].Issuer})
	}
	result = importing.NewImported(file.Remarks...)
	result.Columns = file.Columns
	return keys, result, importing.ExplainTable(data, importing.KeyTable, err)
}

func openContainer(data []byte, options KeyImport) (keyfile.File, error) {
	if options.Passphrase == nil {
		return keyfile.File{}, errors.New("it is a key container, and needs its passphrase")
	}
	passphrase, err := options.Passphrase()
	if err != nil {
		return keyfile.File{}, err
	}
	defer passphrase.Wipe()
	return keyfile.ReadContainer(data, passphrase, keyfile.Options{FixParity: options.FixParity})
}

// ExportKeys makes a KFDtool container of keys and their groups.
func ExportKeys(env base.Env, o message.Officer, sel Selection, passphrase p25.Secret,
) (file []byte, names []string, err error) {
	return exporting(env, o, "export keys", "a key container", sel, func(keys []store.Key) ([]byte, error) {
		return keyfile.WriteContainer(Bare(keys), passphrase)
	})
}

// ExportHarrisKeys makes a .dkf file for Harris's Key Loader. That format has
// no "whichever is active", so such keys are written in the given keyset. A key
// that it cannot hold is left out with a notice or, if it was chosen by name,
// stops the export.
func ExportHarrisKeys(env base.Env, o message.Officer, sel Selection, active p25.Keyset, passphrase p25.Secret,
) (file []byte, names []string, err error) {
	placed := func(key store.Key) keyloader.Key {
		key.Keyset = cmp.Or(key.Keyset, active)
		return key.Key
	}
	var refusals, unpinned []string
	fits := func(key store.Key) bool {
		err := keyfile.CheckDKF(placed(key))
		if err != nil && !keyring.HasName(sel.Names, key.Name) {
			refusals = append(refusals, fmt.Sprintf("%v, so it is left out", err))
			return false
		}
		return true
	}
	encode := func(keys []store.Key) ([]byte, error) {
		var written []keyloader.Key
		for _, key := range keys {
			written = append(written, placed(key))
			if key.Keyset == p25.ActiveKeyset {
				unpinned = append(unpinned, fmt.Sprintf("%q", key.Label()))
			}
		}
		if err := checkSlotsDiffer(written); err != nil {
			return nil, err
		}
		return keyfile.WriteDKF(written, passphrase)
	}
	file, names, err = exportingSome(env, o, "export keys", "a Harris key file", sel, fits, encode)
	message.TellAll(o, message.LeftOut, refusals)
	if err == nil && len(unpinned) > 0 {
		message.Tell(o, message.Note, "a .dkf file needs a keyset for each key, "+
			"so those for whichever is active are in keyset %d: %s; %s",
			active, strings.Join(unpinned, ", "), env.Wording.Say(remedy.ChooseKeyset))
	}
	return file, names, err
}

// checkSlotsDiffer refuses keys of which a radio would keep only the last.
func checkSlotsDiffer(keys []keyloader.Key) error {
	owners := map[p25.Slot]string{}
	for _, key := range keys {
		if other, taken := owners[key.Slot()]; taken {
			return fmt.Errorf("keys %q and %q would both be in %v; export one of them, or %w",
				other, key.Name, key.Slot(), remedy.ChooseOtherKeyset)
		}
		owners[key.Slot()] = key.Name
	}
	return nil
}
