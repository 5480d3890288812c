package importing

import (
	"bytes"
	"errors"
	"fmt"

	"keywright/app/station/internal/agefile"
	"keywright/app/station/internal/base"
	"keywright/app/station/internal/kitfile"
	"keywright/firmware"
	"keywright/internal/column"
	"keywright/internal/limit"
	"keywright/internal/markup"
	"keywright/internal/remedy"
	"keywright/internal/table"
	"keywright/keyloader/keyfile"
	"keywright/keyloader/rekey"
	"keywright/personality"
	"keywright/personality/importer"
)

// FileKind is what a file holds, told by its content.
type FileKind string

// The kinds.
const (
	UnknownFile     FileKind = ""
	KeyTable        FileKind = "a table of keys"
	KeyContainer    FileKind = "a key container"
	ChannelTable    FileKind = "a list of channels, talkgroups or sites"
	Roster          FileKind = "a roster of radios"
	PersonalityFile FileKind = "a personality"
	FirmwarePackage FileKind = "a firmware package"
	RekeyBundle     FileKind = "a file of rekey messages"
	// Only the vault that they were sent to can tell these two from a KeyContainer.
	KitFile   FileKind = "a kit"
	KitReturn FileKind = "a kit's return"
)

// MaxFileSize is the most that any kind of file may have.
const MaxFileSize = table.MaxSize

var remedyFor = map[FileKind]remedy.Remedy{
	KeyTable:        remedy.ImportAsKeys,
	KeyContainer:    remedy.ImportAsKeys,
	ChannelTable:    remedy.ImportAsChannels,
	Roster:          remedy.ImportAsRoster,
	PersonalityFile: remedy.OpenAsPersonality,
	FirmwarePackage: remedy.PushAsFirmware,
	RekeyBundle:     remedy.ForwardAsRekeyFile,
}

var tableKinds = map[column.Kind]FileKind{
	column.Keys:       KeyTable,
	column.Channels:   ChannelTable,
	column.Talkgroups: ChannelTable,
	column.Sites:      ChannelTable,
	column.Units:      Roster,
	column.Radios:     Roster,
}

// usualHeaders are for the officer whose table was not understood at all.
var usualHeaders = map[FileKind]string{
	KeyTable: "Name, SLN, Key ID, Algorithm, Key",
	Roster:   "Name, Serial, Unit ID, Key groups",
}

// Recognize tells a file's kind.
func Recognize(data []byte) FileKind {
	if kind := RecognizeFormat(data); kind != UnknownFile {
		return kind
	}
	mapping, _ := column.Map(data, column.Request{}) // what cannot be read has no kind
	return tableKinds[mapping.Kind]
}

// RecognizeSent is Recognize, and also looks inside what was sent to this vault.
func RecognizeSent(env base.Env, data []byte) FileKind {
	if !agefile.IsTransfer(data) {
		return Recognize(data)
	}
	plain, _ := agefile.Decrypt(env, data) // importing it says why it does not open
	defer clear(plain)
	switch {
	case bytes.HasPrefix(plain, []byte(kitfile.Kit)):
		return KitFile
	case bytes.HasPrefix(plain, []byte(kitfile.Return)):
		return KitReturn
	}
	return KeyContainer
}

// RecognizeFormat knows the files that are not tables.
func RecognizeFormat(data []byte) FileKind {
	if keyfile.IsContainer(data) || agefile.IsTransfer(data) {
		return KeyContainer
	}
	if keyfile.IsOP25(data) {
		return KeyTable
	}
	if _, err := firmware.Parse(data); err == nil {
		return FirmwarePackage
	}
	if _, err := rekey.ParseBundle(data); err == nil {
		return RekeyBundle
	}
	if markup.Root(data) != "" {
		if _, ok := importer.Recognize(data); ok {
			return ChannelTable
		}
	}
	if d, err := personality.Parse(data); err == nil && d.Format != 0 {
		return PersonalityFile
	}
	return UnknownFile
}

// Misdirected is nil unless a file's kind is known, and goes elsewhere than the wanted one.
func Misdirected(kind, wanted FileKind) error {
	if kind == UnknownFile || remedyFor[kind] == remedyFor[wanted] {
		return nil
	}
	return fmt.Errorf("it looks like %s, not %s; %w", kind, wanted, remedyFor[kind])
}

// ExplainFile passes on the error of reading a file as the wanted kind,
// unless the file is of another: then it says which, and what takes it.
func ExplainFile(data []byte, wanted FileKind, err error) error {
	if err == nil || limit.Passed(err) {
		return err
	}
	if other := Misdirected(Recognize(data), wanted); other != nil {
		return other
	}
	switch {
	case errors.Is(err, column.ErrKind):
		return fmt.Errorf("it is not %s: no row has headers such as %s; add them as its first row, or %w",
			wanted, usualHeaders[wanted], remedy.DecideColumn)
	case errors.Is(err, importer.ErrUnknownKind):
		return fmt.Errorf("%w; add such headers as its first row, or %w", err, remedy.DecideColumn)
	}
	return err
}

// ExplainTable is ExplainFile for an importer, whose other errors show that the file was of its kind.
func ExplainTable(data []byte, wanted FileKind, err error) error {
	if errors.Is(err, column.ErrKind) || errors.Is(err, importer.ErrUnknownKind) {
		return ExplainFile(data, wanted, err)
	}
	return err
}

// ParsePersonality reads a personality's file, which may be unfinished.
func ParsePersonality(data []byte) (*personality.Document, error) {
	d, err := personality.Parse(data)
	if err != nil {
		return nil, ExplainFile(data, PersonalityFile, err)
	}
	if d.Format == 0 {
		// A table can pass for YAML, and its cells may be keys.
		if other := Misdirected(Recognize(data), PersonalityFile); other != nil {
			return nil, other
		}
	}
	return d, nil
}
