// Package factor reads an officer's second factor: a file with an age identity,
// which is either a private key or a plugin's handle for a token.
package factor

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"filippo.io/age"
	"filippo.io/age/plugin"

	"keywright/internal/files"
	"keywright/internal/text"
)

// Prompts lets a plugin ask for a PIN or a touch.
type Prompts = plugin.ClientUI

// File is an identity file. It is an age identity and its own recipient. The
// file is read at each use, so its key does not stay in memory.
type File struct {
	Path string
	// Prompts may be nil, for a plugin that asks nothing.
	Prompts *Prompts
}

// Wrap implements [age.Recipient].
func (f File) Wrap(fileKey []byte) ([]*age.Stanza, error) {
	_, recipient, err := f.read()
	if err != nil {
		return nil, err
	}
	stanzas, err := recipient.Wrap(fileKey)
	return stanzas, explain(err)
}

// Unwrap implements [age.Identity].
func (f File) Unwrap(stanzas []*age.Stanza) ([]byte, error) {
	identity, _, err := f.read()
	if err != nil {
		return nil, err
	}
	fileKey, err := identity.Unwrap(stanzas)
	return fileKey, explain(err)
}

// IsPlugin reports whether the file only names a token, and has no key itself.
func (f File) IsPlugin() bool {
	identity, _, _ := f.read() // a file that cannot be read is none
	_, isPlugin := identity.(*plugin.Identity)
	return isPlugin
}

func explain(err error) error {
	if missing, ok := errors.AsType[*plugin.NotFoundError](err); ok {
		return fmt.Errorf("the program age-plugin-%s was not found; install it on the PATH", missing.Name)
	}
	return err
}

// read takes the file's first identity.
func (f File) read() (age.Identity, age.Recipient, error) {
	data, err := files.Read(f.Path, 1<<20)
	if err != nil {
		return nil, nil, err
	}
	defer clear(data)
	if decoded, err := text.Decode(data); err == nil {
		defer clear(decoded)
		data = decoded
	}
	for line := range bytes.Lines(data) {
		line = bytes.TrimSpace(line)
		if len(line) == 0 || line[0] == '#' {
			continue
		}
		if identity, recipient, err := f.parse(string(line)); err == nil {
			return identity, recipient, nil
		}
		break // the parser's error might quote the key
	}
	return nil, nil, fmt.Errorf("%s is not an age identity file; it needs a line that starts "+
		"AGE-SECRET-KEY- or AGE-PLUGIN-", f.Path)
}

func (f File) parse(line string) (age.Identity, age.Recipient, error) {
	switch {
	case strings.HasPrefix(line, "AGE-PLUGIN-"):
		prompts := f.Prompts
		if prompts == nil {
			prompts = &Prompts{}
		}
		identity, err := plugin.NewIdentity(line, prompts)
		if err != nil {
			return nil, nil, err
		}
		return identity, identity.Recipient(), nil
	case strings.HasPrefix(line, "AGE-SECRET-KEY-PQ-"):
		identity, err := age.ParseHybridIdentity(line)
		if err != nil {
			return nil, nil, err
		}
		return identity, identity.Recipient(), nil
	}
	identity, err := age.ParseX25519Identity(line)
	if err != nil {
		return nil, nil, err
	}
	return identity, identity.Recipient(), nil
}

// Generate writes a new identity, as age-keygen would. It replaces no file.
func Generate(path string) error {
	identity, err := age.GenerateX25519Identity()
	if err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if err != nil {
		return fmt.Errorf("the identity file cannot be made: %w; check that its drive is plugged in", err)
	}
	_, err = fmt.Fprintf(file, "# A second factor for a Keywright vault.\n%s\n", identity)
	if err == nil {
		err = file.Sync()
	}
	if err := errors.Join(err, file.Close()); err != nil {
		return errors.Join(fmt.Errorf("%s cannot be written: %w", path, err), os.Remove(path))
	}
	files.SyncFolder(filepath.Dir(path))
	return nil
}
