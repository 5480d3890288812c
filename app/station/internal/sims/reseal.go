package sims

import (
	"errors"

	"keywright/app/station/internal/records"
)

// SealListeners seals each running radio that holds keys, before rekey messages
// go out. Any of them may hear those.
func (s *Set) SealListeners(book records.Book) (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, radio := range s.running {
		if radio.Module.Status().Keys > 0 {
			err = errors.Join(err, Seal(book, radio))
		}
	}
	return err
}

// SealListenersIfUnlocked is SealListeners for work that has no vault of its
// own. Switching on a radio that was sealed has unlocked one.
func (s *Set) SealListenersIfUnlocked() error {
	s.mu.Lock()
	vault := s.vault
	s.mu.Unlock()
	if vault == nil {
		return nil
	}
	return s.SealListeners(records.Book{Vault: vault})
}
