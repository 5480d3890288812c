package state

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/sha256"
	"encoding/json"
	"errors"

	"keywright/devicefw/flash"
	"keywright/devicefw/internal/record"
	"keywright/firmware"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// The formats of the state's record. A board's factory image of release 0.1.0
// stops at any but plainFormat, and erases a state that does not fit its own
// fields. So a field may be added to State, and none may change its type.
const (
	plainFormat record.Format = 1
	// sealedFormat is plainFormat's JSON under AES-256-GCM, after its nonce.
	sealedFormat record.Format = 0x0101
)

// The ways in which a record that is whole cannot be used. It is left as it is.
var (
	// ErrUnreadable comes with a state of which only the ownership was read.
	ErrUnreadable = errors.New("the saved state is other firmware's, and was left as it is")
	ErrOpaque     = errors.New("nothing of the saved state can be read, and it was left as it is")
	ErrSealed     = errors.New("the saved state is sealed under a secret that the hardware did not supply")
)

// ownership is the part of the state that every format keeps as it is, so
// that any firmware can take an update from its owner.
type ownership struct {
	Identity     []byte             `json:"identity"`
	Owner        native.Fingerprint `json:"owner"`
	FirmwareSeed []byte             `json:"firmware_seed"`
	Counter      firmware.Counter   `json:"counter"`
}

// Store is the state's record in flash.
type Store struct {
	*record.Record
	// seal is nil where the hardware has no secret.
	seal   cipher.AEAD
	sealed bool
}

// Open writes nothing. The state is blank where flash holds none, and after
// record.ErrDamaged. The store is nil only where the flash failed.
func Open(device flash.Device, secret p25.Secret, blank *State) (*Store, *State, error) {
	stored, value, err := record.Open(device)
	if stored == nil {
		return nil, blank, err
	}
	store := &Store{Record: stored}
	if err := store.UseSecret(secret); err != nil {
		return nil, blank, err
	}
	if value == nil {
		return store, blank, err
	}
	defer clear(value.Payload)
	s, err := store.decode(*value, blank)
	return store, s, err
}

// UseSecret has every later save sealed, unless the secret is empty.
func (s *Store) UseSecret(secret p25.Secret) error {
	if secret.Len() == 0 {
		return nil
	}
	const keySize = 32
	key, err := hkdf.Key(sha256.New, secret.Reveal(), nil, "keywright flash 1", keySize)
	if err != nil {
		return err
	}
	defer clear(key)
	block, err := aes.NewCipher(key)
	if err != nil {
		return err
	}
	s.seal, err = cipher.NewGCMWithRandomNonce(block)
	return err
}

// Sealed reports whether what flash holds now is sealed.
func (s *Store) Sealed() bool { return s.sealed }

// NeedsSealing reports whether a save would seal a state that is not yet.
func (s *Store) NeedsSealing() bool { return s.seal != nil && !s.sealed }

func (s *Store) decode(value record.Value, blank *State) (*State, error) {
	if value.Format == sealedFormat {
		if s.seal == nil {
			return blank, ErrSealed
		}
		plain, err := s.seal.Open(nil, nil, value.Payload, nil)
		if err != nil {
			return blank, ErrSealed
		}
		defer clear(plain)
		s.sealed = true
		value = record.Value{Format: plainFormat, Payload: plain}
	}
	var whole State
	if value.Decode(plainFormat, &whole) {
		return whole.Clone(), nil
	}
	whole.WipeReplaced(&State{})

	var part ownership
	if !value.Decode(value.Format, &part) || part.Identity == nil {
		return blank, ErrOpaque
	}
	blank.Identity = part.Identity
	blank.Owner = part.Owner
	blank.FirmwareSeed = part.FirmwareSeed
	blank.Counter = part.Counter
	return blank, ErrUnreadable
}

// Save replaces the state, less what is held in RAM only.
func (s *Store) Save(state *State) error {
	plain, err := json.Marshal(state.Durable())
	if err != nil {
		return err
	}
	defer clear(plain)
	value := record.Value{Format: plainFormat, Payload: plain}
	if s.seal != nil {
		value = record.Value{Format: sealedFormat, Payload: s.seal.Seal(nil, nil, plain, nil)}
	}
	if err := s.Record.Save(value); err != nil {
		return err
	}
	s.sealed = s.seal != nil
	return nil
}
