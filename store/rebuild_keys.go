package store

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"keywright/firmware"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

// keyRecovery gives every key a record, and its material if that can be proven.
type keyRecovery struct {
	*rebuilder
	sealed map[int64][][]byte
	names  text.Names
}

func (r *rebuilder) recoverKeys() error {
	k := &keyRecovery{rebuilder: r, sealed: r.raw.blobs()}
	keys, err := r.tx.Keys()
	if err != nil {
		return err
	}
	for _, key := range keys {
		k.names.Take(key.Name)
	}
	storedTally := r.tx.head.Tallies[materialTable]
	r.tx.head.Tallies[materialTable] = tally{}
	noted := len(r.damage)
	for _, key := range keys {
		if err := k.recoverKept(key); err != nil {
			return err
		}
	}
	for id := range k.lostKeys().all {
		if err := k.standIn(id); err != nil {
			return err
		}
	}
	var found tally
	for _, stored := range r.raw.Tables[string(materialTable)] {
		r.tx.count(&found, stored.Column(1).Bytes, +1)
	}
	if r.format >= firstFormatWithSpares && found != storedTally && len(r.damage) == noted {
		fix := Corrected
		if !r.tx.OpensSecrets() {
			fix = Unproven
		}
		r.note(PartKeyBytes, "", fix)
	}
	return nil
}

// lostKeys are those that existed, and whose rows were not recovered.
func (k *keyRecovery) lostKeys() (lost idSet) {
	t := k.tables[keysTable]
	for id := range k.known.Keys.all {
		lost.set(id, !t.has(id))
	}
	if k.known.Complete {
		return lost
	}
	for _, broken := range t.broken {
		lost.set(broken.id, !t.has(broken.id) && isPlausible(broken.id))
	}
	for _, stored := range k.raw.Tables[string(materialTable)] {
		lost.set(stored.ID, !t.has(stored.ID) && isPlausible(stored.ID))
	}
	return lost
}

// isPlausible keeps a damaged row number from being used.
func isPlausible(id int64) bool { return id > 0 && id < 1<<24 }

// recoverKept takes a key whose row verifies, and may still have been put back.
func (k *keyRecovery) recoverKept(key Key) error {
	id := int64(key.Ref)
	was := key.Status
	if k.known.Complete && !k.known.Keys.has(id) {
		k.note(PartKey, key.Name, SetAside)
		return k.tx.RemoveKey(key.Ref)
	}
	if k.known.Ended.has(id) && key.Status == Active {
		key.Status = Retired
	}
	if k.known.Exposed.has(id) && !key.Exposed {
		key.expose()
	}
	if key.Status != was {
		k.note(PartKey, key.Name, Unproven)
	}
	if key.hasMaterial() && k.tx.OpensSecrets() {
		var fix Fix
		key.Material, fix = k.material(key)
		defer key.Material.Wipe()
		if fix != "" {
			k.note(PartKeyBytes, key.Name, fix)
		}
		if fix == SetAside {
			key.Status = Destroyed
			k.disown(&key)
		}
	}
	if key.Status != was {
		return k.tx.PutKey(&key)
	}
	k.tx.head.Statuses.noteKey(&key)
	if key.Material.Len() == 0 {
		return nil
	}
	return k.tx.saveMaterial(&key)
}

func (k *Key) expose() {
	k.Exposed = true
	if k.Status != Destroyed {
		k.Status = Compromised
	}
}

// disown notes a key that no plan will have any more, though radios still talk with it.
func (k *keyRecovery) disown(key *Key) {
	k.disowned.set(int64(key.Ref), !key.Exposed && !k.known.Ended.has(int64(key.Ref)))
}

// material finds a key's bytes. fix is empty if they were sound.
func (k *keyRecovery) material(key Key) (material p25.Secret, fix Fix) {
	var sealed []byte
	opens := func() bool {
		var err error
		material, err = k.tx.unseal(sealed, key.binding())
		return err == nil
	}
	for _, sealed = range k.sealed[int64(key.Ref)] {
		if opens() && k.isOf(key, material) {
			return material, ""
		}
	}
	for _, stored := range k.sealed[int64(key.Ref)] {
		sealed = slices.Clone(stored)
		if correctBit(opens, sealed) && k.isOf(key, material) {
			return material, Corrected
		}
	}
	if k.backup != nil && key.Tag != "" {
		if material, err := k.backup.material(key); err == nil && k.isOf(key, material) {
			return material, FromBackup
		}
	}
	return p25.Secret{}, SetAside
}

// isOf wipes material that is not the key's. Format 1 kept no tags.
func (k *keyRecovery) isOf(key Key, material p25.Secret) bool {
	if key.Tag != "" && key.Tag != k.tx.Tag(material) {
		material.Wipe()
		return false
	}
	return true
}

// standIn gives a lost key a record that is in no group. It is active only if
// the backup had the key, and the head says that it still was.
func (k *keyRecovery) standIn(id int64) error {
	key, isOlder := k.identify(id)
	defer key.Material.Wipe()
	key.Name = k.names.Distinct(key.Name, keyloader.MaxNameLength)
	key.Groups = nil
	key.Awaits = nil
	switch {
	case key.Material.Len() == 0:
		key.Status = Destroyed
	case !isOlder || k.known.Ended.has(id):
		key.Status = Retired
	}
	if k.known.mayBeExposed(id) {
		key.expose()
	}
	k.disown(&key)
	k.note(PartKey, key.Name, SetAside)
	return k.tx.PutKey(&key)
}

// identify finds what can be proven of a lost key. Its sealed material, if
// that opens, proves the IDs that it was bound to.
func (k *keyRecovery) identify(id int64) (key Key, isOlder bool) {
	broken := k.tables[keysTable].brokenRow(id)
	older, isOlder := olderRecord[keyRow](k.rebuilder, keysTable, id)
	if isOlder {
		key = older.Key
		key.Tag = k.tx.unmask(older.StoredTag)
	} else {
		hint, _ := decodeJSON[keyRow](broken.body) // what it lacks stays empty
		key.Name = broken.label()
		key.KeyInfo = hint.KeyInfo
		key.Keyset = p25.ActiveKeyset
		key.Loan = hint.Loan
	}
	key.Ref = KeyRef(id)
	var fix Fix
	key.Material, fix = k.material(key)
	switch {
	case fix == SetAside && !isOlder:
		key.KeyInfo = p25.KeyInfo{}
	case fix == FromBackup && k.known.Ended.has(id):
		key.Material.Wipe() // it may have been destroyed on purpose
		key.Material = p25.Secret{}
	case fix != SetAside:
		key.Tag = k.tx.Tag(key.Material)
		key.CheckValue = key.Key.CheckValue()
	}
	return key, isOlder
}

// recoverAuthKeys finds the material of authentication keys, or forgets them.
func (r *rebuilder) recoverAuthKeys() error {
	if r.tables[authKeysTable] == nil || !r.tx.OpensSecrets() {
		return nil
	}
	keys, err := r.tx.AuthKeys()
	if err != nil {
		return err
	}
	for _, key := range keys {
		material, err := r.tx.UnsealAuthKey(key)
		material.Wipe()
		if key.State == AuthForgotten || !errors.Is(err, ErrTampered) {
			continue
		}
		if r.backup != nil {
			key.Material, _ = r.backup.UnsealAuthKey(key)
		}
		fix := FromBackup
		if key.Material.Len() == 0 || r.tx.Tag(key.Material) != key.Tag {
			fix = SetAside
			key.State = AuthForgotten
		}
		r.note(PartAuthKey, key.SUID.String(), fix)
		err = r.tx.SaveAuthKey(&key)
		key.Material.Wipe()
		if err != nil {
			return err
		}
	}
	return nil
}

// recoverPackages keeps the files that the library vouches for.
func (r *rebuilder) recoverPackages() error {
	stored := r.raw.shaped(3)
	if r.format < firstFormatWithSpares {
		return r.copyPackages(stored)
	}
	library, err := r.tx.library("")
	if err != nil {
		return err
	}
	for _, listed := range library {
		var file []byte
		i := slices.IndexFunc(stored, func(s sqliteRow) bool { return listed.vouchesFor(s.Column(2).Bytes) })
		if i >= 0 {
			file = stored[i].Column(2).Bytes
			stored = slices.Delete(stored, i, i+1)
		} else {
			file = r.olderPackage(listed)
		}
		if file == nil {
			err = r.tx.remove(libraryTable, listed.id)
		} else {
			err = r.tx.savePackageFile(listed.Manifest, file)
		}
		if err != nil {
			return err
		}
	}
	for _, other := range stored {
		hash := firmware.Hash(other.Text(0))
		isListed := slices.ContainsFunc(library, func(listed libraryRow) bool { return listed.Manifest.Hash() == hash })
		if label := (libraryRow{Manifest: other.Column(1).Bytes}).label(); !isListed && label != "" {
			r.note(PartFirmware, label, SetAside)
		}
	}
	return nil
}

// olderPackage is nil if the backup lacks it too.
func (r *rebuilder) olderPackage(listed libraryRow) []byte {
	if r.backup != nil {
		if _, file, _ := r.backup.storedPackage(listed.Manifest.Hash()); listed.vouchesFor(file) {
			r.note(PartFirmware, listed.label(), FromBackup)
			return file
		}
	}
	r.note(PartFirmware, listed.label(), SetAside)
	return nil
}

// copyPackages is for the formats that had no library.
func (r *rebuilder) copyPackages(stored []sqliteRow) error {
	for i, s := range stored {
		p := r.tx.releasedPackage(firmware.Hash(s.Text(0)), s.Column(2).Bytes)
		if p == nil {
			r.note(PartFirmware, cmp.Or(libraryRow{Manifest: s.Column(1).Bytes}.label(), fmt.Sprint("number ", i+1)), SetAside)
		} else if err := r.tx.savePackageFile(p.Signed, s.Column(2).Bytes); err != nil {
			return err
		}
	}
	return nil
}
