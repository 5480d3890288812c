package sim

import (
	"cmp"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"keywright/devicefw"
	"keywright/internal/files"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// The ways in which a sealed radio does not open.
var (
	ErrSealed   = errors.New("its flash is sealed, and needs the vault that sealed it")
	ErrWrongKey = errors.New("its flash is sealed under another vault")
)

// KeySize is the size of the key that seals a radio's flash.
const KeySize = 32

// The formats of a nameplate. A sealed radio's keeps out programs that could
// not read its flash.
const (
	plainPlate  = 1
	sealedPlate = 2
)

// nameplate is the file that holds a radio's serial number and profile. A reset leaves it.
type nameplate struct {
	Format  int           `json:"format"`
	Serial  native.Serial `json:"serial"`
	Profile profile.Name  `json:"profile"`
	// Seal is a check value of the flash's key.
	Seal string `json:"seal,omitempty"`
	// NextSeal is set while the flash may be under either of two keys.
	NextSeal string `json:"next_seal,omitempty"`
}

func platePath(folder string) string { return filepath.Join(folder, "radio.json") }

func (p nameplate) write(folder string) error {
	text, _ := json.Marshal(p) // strings always encode
	return files.Write(platePath(folder), text)
}

func readNameplate(folder string, wanted profile.Name) (nameplate, error) {
	text, err := os.ReadFile(platePath(folder))
	if errors.Is(err, fs.ErrNotExist) {
		plate := nameplate{
			Format:  plainPlate,
			Serial:  native.Serial("SIM-" + rand.Text()[:10]),
			Profile: cmp.Or(wanted, profile.Standard),
		}
		return plate, plate.write(folder)
	}
	var plate nameplate
	if err == nil {
		err = json.Unmarshal(text, &plate)
	}
	if err != nil || plate.Format != plainPlate && plate.Format != sealedPlate {
		return plate, fmt.Errorf("%s is damaged, or from a newer release; use another folder", platePath(folder))
	}
	if wanted != "" && wanted != plate.Profile {
		return plate, fmt.Errorf("the radio in %s has the %s profile, not %s; use another folder",
			folder, plate.Profile, wanted)
	}
	return plate, nil
}

// sealer is the simulated radio's secure element. It holds the key in RAM only.
type sealer struct {
	mu     sync.Mutex
	folder string
	plate  nameplate
	key    p25.Secret
}

// DeviceSecret implements devicefw.SecretSource.
func (s *sealer) DeviceSecret() (p25.Secret, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.key.Clone(), nil
}

func (s *sealer) isSealed() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.plate.Format == sealedPlate
}

func (p nameplate) sealOf(key p25.Secret) string {
	mac := hmac.New(sha256.New, key.Reveal())
	mac.Write([]byte("keywright simulator seal 1\x00" + p.Serial))
	return hex.EncodeToString(mac.Sum(nil)[:16])
}

func checkKey(key p25.Secret) error {
	if key.Len() != KeySize {
		return fmt.Errorf("a key that seals a radio has %d bytes", KeySize)
	}
	return nil
}

func (s *sealer) wrongKey() error {
	return fmt.Errorf("the simulated radio in %s: %w", s.folder, ErrWrongKey)
}

// useKey checks a key against the nameplate, and keeps it for sealing. For a radio that is not sealed,
// it records the key on the nameplate first. After a crash there, the radio opens only with this key,
// which finishes the sealing.
func (s *sealer) useKey(key p25.Secret) error {
	if err := checkKey(key); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	seal := s.plate.sealOf(key)
	if s.plate.Format == plainPlate {
		if err := s.mark(seal, ""); err != nil {
			return err
		}
	}
	if seal != s.plate.Seal && seal != s.plate.NextSeal {
		return s.wrongKey()
	}
	s.key.Wipe()
	s.key = key.Clone()
	return nil
}

func (s *sealer) mark(seal, next string) error {
	plate := s.plate
	plate.Format = sealedPlate
	plate.Seal = seal
	plate.NextSeal = next
	if err := plate.write(s.folder); err != nil {
		return err
	}
	s.plate = plate
	return nil
}

// beginKeyChange records the next key on the nameplate, beside the present one. It reports false, and
// does nothing, if they are the same.
func (s *sealer) beginKeyChange(next p25.Secret) (isOther bool, err error) {
	if err := checkKey(next); err != nil {
		return false, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.key.Equal(next) {
		return false, nil
	}
	return true, s.mark(s.plate.sealOf(s.key), s.plate.sealOf(next))
}

// finishKeyChange makes a key the only one on the nameplate, once the flash is known to be sealed
// under it.
func (s *sealer) finishKeyChange(key p25.Secret) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.key.Wipe()
	s.key = key.Clone()
	return s.mark(s.plate.sealOf(key), "")
}

func (s *sealer) wipe() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.key.Wipe()
	return nil
}

// sensors latch each alarm as a file in the radio's folder.
type sensors string

const (
	tamperLatch = "tampered"
	backupLatch = "backup-lost"
)

func (s sensors) path(latch string) string { return filepath.Join(string(s), latch) }

func (s sensors) trip(latch string) error { return files.Write(s.path(latch), nil) }

func (s sensors) tripped(latch string) bool {
	_, err := os.Stat(s.path(latch))
	return err == nil
}

func (s sensors) Alarms() devicefw.Alarms {
	return devicefw.Alarms{Tamper: s.tripped(tamperLatch), BackupPowerLost: s.tripped(backupLatch)}
}

// Acknowledge fails safe: a latch that stays erases the keys again.
func (s sensors) Acknowledge(alarms devicefw.Alarms) {
	if alarms.Tamper {
		_ = os.Remove(s.path(tamperLatch))
	}
	if alarms.BackupPowerLost {
		_ = os.Remove(s.path(backupLatch))
	}
}
