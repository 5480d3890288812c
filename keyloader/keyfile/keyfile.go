// Package keyfile reads the files in which keys arrive: tables, OP25's JSON,
// and the encrypted containers of KFDtool and of Harris's loader, which it
// also writes. A file is read whole or not at all, and no error quotes a key.
package keyfile

import (
	"errors"
	"fmt"
	"slices"

	"keywright/internal/column"
	"keywright/internal/limit"
	"keywright/internal/remark"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

// MaxSize bounds a key file.
const MaxSize = table.MaxSize

// Options shape the reading of a file.
type Options struct {
	// FixParity sets DES parity bits instead of refusing the key.
	FixParity bool
}

// File is the keys of a file, and what the officer should know of them.
type File struct {
	Keys []keyloader.Key
	// Terms has one for each key.
	Terms []Terms
	// Notes are the words of Remarks.
	Notes   []string
	Remarks []remark.Remark
	// Columns says how a table was read. It is also set where a column stops the import.
	Columns column.Mapping
}

// reader gathers checked keys, and every fault.
type reader struct {
	File
	Options
	names  text.Names
	faults limit.Faults
	// columnNotes come last, however many other notes there are.
	columnNotes []remark.Remark
}

func (r *reader) note(place remark.Place, kind remark.Kind, format string, args ...any) {
	r.Remarks = append(r.Remarks, place.Notef(kind, format, args...))
}

func (r *reader) fault(place remark.Place, err error) {
	r.faults.Add(place.Fault(remark.BadValue, err))
}

// add checks a key and keeps it, or else records its fault and wipes its material.
func (r *reader) add(place remark.Place, key keyloader.Key, terms Terms) {
	if err := r.admit(place, &key); err != nil {
		key.Material.Wipe()
		r.fault(place, err)
		return
	}
	r.Keys = append(r.Keys, key)
	r.Terms = append(r.Terms, terms)
}

func (r *reader) admit(place remark.Place, key *keyloader.Key) error {
	if text.HoldsKey(key.Name) {
		return errNameIsKey
	}
	if slices.ContainsFunc(key.Groups, text.HoldsKey) {
		return errGroupIsKey
	}
	key.Name = r.fit(place, key.Name)
	if key.Name == "" {
		key.Name = fmt.Sprint("SLN ", key.SLN)
	}
	hasBadParity := key.Algorithm.HasParity() && p25.EvenParityByte(key.Material) >= 0
	if hasBadParity && r.FixParity {
		p25.FixParity(key.Material)
		r.note(place, remark.Altered, "the parity of key %q was fixed", key.Name)
	}
	warnings, err := key.Check()
	if err != nil {
		return err
	}
	for _, warning := range warnings {
		r.note(place, remark.Unwise, "%s", warning)
	}
	if name := r.names.Distinct(key.Name, keyloader.MaxNameLength); name != key.Name {
		r.note(place, remark.Altered, "another key is named %q, so this one is %q", key.Name, name)
		key.Name = name
	}
	return nil
}

// fit shortens a name that another program allows and we do not, and notes that.
func (r *reader) fit(place remark.Place, name string) string {
	name = text.Tidy(name)
	fitted := text.Shorten(text.OneLine(name), keyloader.MaxNameLength)
	if fitted != name {
		r.note(place, remark.Altered, "its name was shortened to %q: %v",
			fitted, text.CheckName(name, keyloader.MaxNameLength))
	}
	return fitted
}

func (r *reader) finish() (File, error) {
	if err := r.faults.Err(); err != nil {
		keyloader.Wipe(r.Keys)
		return File{Columns: r.Columns}, err
	}
	if len(r.Keys) == 0 {
		return File{}, errors.New("it holds no keys")
	}
	r.Remarks = append(remark.First(r.Remarks), r.columnNotes...)
	for _, said := range r.Remarks {
		r.Notes = append(r.Notes, said.Error())
	}
	return r.File, nil
}

var (
	errOutOfRange = errors.New("its keyset, SLN, key ID or algorithm is out of range")
	errNameIsKey  = errors.New("a key's name looks like a key, and names are not secret; check the order of the fields")
	errGroupIsKey = errors.New("a group's name looks like a key, and names are not secret; rename the group")
)

func within(n, least, most int) bool { return n >= least && n <= most }
