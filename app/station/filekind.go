package station

import (
	"errors"
	"fmt"

	"keywright/firmware"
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
)

// MaxFileSize is the most that any kind of file may have.
const MaxFileSize = table.MaxSize

var commandFor = map[FileKind]string{
	KeyTable: "key import", KeyContainer: "key import", ChannelTable: "personality import", Roster: "fleet import",
	PersonalityFile: "personality check", FirmwarePackage: "firmware push", RekeyBundle: "rekey forward",
}

// inventoryLayout tells a report apart from the table of keys that it resembles.
var inventoryLayout = table.Layout{Columns: []*table.Column{{Name: "Check value", Required: true}, {Name: "Finding", Required: true}}}

// Recognize tells a file's kind.
func Recognize(data []byte) FileKind {
	if keyfile.IsContainer(data) || isTransfer(data) {
		return KeyContainer
	} else if _, err := firmware.Parse(data); err == nil {
		return FirmwarePackage
	} else if _, err := rekey.ParseBundle(data); err == nil {
		return RekeyBundle
	} else if inventory, _ := table.Read(data, inventoryLayout); inventory != nil {
		return UnknownFile
	} else if keyfile.IsTable(data) {
		return KeyTable
	} else if isRoster(data) {
		return Roster
	} else if _, ok := importer.Recognize(data); ok {
		return ChannelTable
	} else if d, err := personality.Parse(data); err == nil && d.Format != 0 {
		return PersonalityFile
	}
	return UnknownFile
}

// ExplainFile passes on the error of reading a file as the wanted kind,
// unless the file is of another: then it says which, and what takes it.
func ExplainFile(data []byte, wanted FileKind, err error) error {
	if err == nil {
		return nil
	}
	if kind := Recognize(data); kind != UnknownFile && commandFor[kind] != commandFor[wanted] {
		return fmt.Errorf("it looks like %s, not %s; give it to `kwctl %s`", kind, wanted, commandFor[kind])
	}
	if errors.Is(err, table.ErrNoHeader) {
		return fmt.Errorf("it is not %s: %w; add them as its first row", wanted, err)
	}
	return err
}

// ImportTable adds a list of channels, talkgroups or sites to a personality's system.
func ImportTable(d *personality.Document, system string, data []byte) (importer.Report, error) {
	if isRoster(data) || keyfile.IsTable(data) { // a number and a name would pass for talkgroups
		return importer.Report{}, ExplainFile(data, ChannelTable, importer.ErrUnknownKind)
	}
	report, err := importer.Import(d.Personality, system, data)
	return report, ExplainFile(data, ChannelTable, err)
}

// ParsePersonality reads a personality's file, which may be unfinished.
func ParsePersonality(data []byte) (*personality.Document, error) {
	d, err := personality.Parse(data)
	if err == nil && d.Format == 0 {
		// A table can pass for YAML, and its cells may be keys.
		if other := ExplainFile(data, PersonalityFile, errNotPersonality); !errors.Is(other, errNotPersonality) {
			return nil, other
		}
	}
	return d, ExplainFile(data, PersonalityFile, err)
}

var errNotPersonality = errors.New("it is not a personality")
