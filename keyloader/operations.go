package keyloader

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// ErrNoInventory means that the far end is another key loader.
var ErrNoInventory = errors.New("this is another key loader, which takes keys but lists nothing")

func (s *Session) listOnce(ctx context.Context, request kmm.InventoryRequest) (kmm.Inventory, error) {
	if s.peer.KeyLoader {
		return kmm.Inventory{}, ErrNoInventory
	}
	body, err := s.exchange(ctx, kmm.InventoryID, request.Append(nil))
	if err != nil {
		return kmm.Inventory{}, err
	}
	reply, err := kmm.ParseInventory(body)
	if err == nil && reply.Type != request.Type {
		err = fmt.Errorf("%w: another kind of inventory came", kmm.ErrReplyLost)
	}
	return reply, err
}

func (s *Session) list(ctx context.Context, request kmm.InventoryRequest) (reply kmm.Inventory, err error) {
	err = s.retry(ctx, func() error {
		reply, err = s.listOnce(ctx, request)
		return err
	})
	return reply, err
}

// ActiveKeyset is the first that the radio lists as active, or 1 with none.
func (s *Session) ActiveKeyset(ctx context.Context) (p25.Keyset, error) {
	active, err := s.ActiveKeysets(ctx)
	return append(active, 1)[0], err
}

// ActiveKeysets lists the active keysets of traffic keys: one for each crypto
// group that the radio has, or none if it does not say.
func (s *Session) ActiveKeysets(ctx context.Context) ([]p25.Keyset, error) {
	if s.peer.KeyLoader {
		return []p25.Keyset{1}, nil
	}
	reply, err := s.list(ctx, kmm.InventoryRequest{Type: kmm.ListActiveKeysets})
	isOther := func(keyset p25.Keyset) bool { return keyset == p25.KEKKeyset || keyset == p25.ActiveKeyset }
	return slices.DeleteFunc(reply.Active, isOther), err
}

// Inventory lists the radio's keys, page by page.
func (s *Session) Inventory(ctx context.Context) ([]p25.KeyInfo, error) {
	const maxKeys = 16384
	keys := []p25.KeyInfo{}
	asked := map[kmm.Marker]bool{}
	listed := map[p25.KeyInfo]bool{}
	for marker := kmm.Marker(0); ; {
		asked[marker] = true
		page, err := s.list(ctx, kmm.InventoryRequest{Type: kmm.ListKeys, Marker: marker, Most: s.peer.PageSize})
		if err != nil {
			return nil, err
		}
		for _, key := range page.Keys {
			if !listed[key] {
				keys = append(keys, key)
				listed[key] = true
			}
		}
		marker = page.Next
		if marker == 0 {
			return keys, nil
		}
		const emptyPages = 16
		if asked[marker] || len(keys) > maxKeys || len(asked) > len(keys)+emptyPages {
			return nil, errors.New("the radio's inventory never ends; switch it off and on, and try again")
		}
	}
}

// Keysets lists the radio's keysets.
func (s *Session) Keysets(ctx context.Context) ([]kmm.KeysetInfo, error) {
	reply, err := s.list(ctx, kmm.InventoryRequest{Type: kmm.ListKeysets})
	return reply.Keysets, err
}

// RSIs lists the radio's individual and group RSIs.
func (s *Session) RSIs(ctx context.Context) ([]kmm.RSIItem, error) {
	reply, err := s.list(ctx, kmm.InventoryRequest{Type: kmm.ListRSIs})
	return reply.RSIs, err
}

// Config reads the KMF's RSI and the message number period.
func (s *Session) Config(ctx context.Context) (kmm.Config, error) {
	kmf, err := s.list(ctx, kmm.InventoryRequest{Type: kmm.ListKMF})
	if err != nil {
		return kmm.Config{}, err
	}
	mnp, err := s.list(ctx, kmm.InventoryRequest{Type: kmm.ListMNP})
	return kmm.Config{KMF: kmf.KMF, MNP: mnp.MNP}, err
}

func refusal(id kmm.ID, status kmm.Status) error {
	if status == kmm.Done {
		return nil
	}
	return kmm.Refusal{Refused: id, Status: status}
}

// SetConfig sets the KMF's RSI and the message number period.
func (s *Session) SetConfig(ctx context.Context, config kmm.Config) error {
	if config.KMF == 0 || config.KMF > p25.DefaultKMFRSI {
		return fmt.Errorf("a KMF's RSI is from 1 to %d", p25.DefaultKMFRSI)
	}
	return s.retry(ctx, func() error {
		body, err := s.exchange(ctx, kmm.LoadConfigID, config.Append(nil))
		if err != nil {
			return err
		}
		_, status, err := kmm.ParseConfigReply(body)
		if err != nil {
			return err
		}
		return refusal(kmm.LoadConfigID, status)
	})
}

// Zeroize erases all keys.
func (s *Session) Zeroize(ctx context.Context) error {
	return s.retry(ctx, func() error {
		_, err := s.exchange(ctx, kmm.ZeroizeID, nil)
		return err
	})
}

// once sends a command that is not safe to repeat blindly. After a lost
// reply it first looks, in an inventory, for the command's effect.
func (s *Session) once(ctx context.Context, look kmm.InventoryType, done func(kmm.Inventory) bool, send func() error,
) error {
	sent := false
	return s.retry(ctx, func() error {
		if sent {
			if reply, err := s.listOnce(ctx, kmm.InventoryRequest{Type: look}); err != nil || done(reply) {
				return err
			}
		}
		sent = true
		return send()
	})
}

// Changeover makes another keyset the active one.
func (s *Session) Changeover(ctx context.Context, from, to p25.Keyset) error {
	change := kmm.Changeover{{Old: from, New: to}}
	done := func(reply kmm.Inventory) bool { return slices.Contains(reply.Active, to) }
	return s.once(ctx, kmm.ListActiveKeysets, done, func() error {
		body, err := s.exchange(ctx, kmm.ChangeoverID, change.Append(nil))
		if err != nil {
			return err
		}
		reply, err := kmm.ParseChangeover(body)
		if err == nil && !slices.Equal(reply, change) {
			return refusal(kmm.ChangeoverID, kmm.NotDone)
		}
		return err
	})
}

// ChangeRSI adds, replaces or deletes an RSI.
func (s *Session) ChangeRSI(ctx context.Context, change kmm.RSIChange) error {
	if err := change.Check(); err != nil {
		return err
	}
	done := func(reply kmm.Inventory) bool {
		if change.New != 0 {
			return slices.Contains(reply.RSIs, kmm.RSIItem{RSI: change.New, Number: change.Number})
		}
		return !slices.ContainsFunc(reply.RSIs, func(item kmm.RSIItem) bool { return item.RSI == change.Old })
	}
	return s.once(ctx, kmm.ListRSIs, done, func() error {
		body, err := s.exchange(ctx, kmm.ChangeRSIID, kmm.ChangeRSI{change}.Append(nil))
		if err != nil {
			return err
		}
		reply, err := kmm.ParseChangeRSIReply(body)
		if err != nil || len(reply) != 1 {
			return cmp.Or(err, kmm.ErrReplyLost)
		}
		return refusal(kmm.ChangeRSIID, reply[0].Status)
	})
}

// Forward hands a Keywright radio a rekey packet, and returns its answer. It
// is sent once: the radio would take a repeat for a replay.
func (s *Session) Forward(ctx context.Context, packet []byte) ([]byte, error) {
	return s.exchange(ctx, kmm.ForwardID, packet)
}
