package keyloader

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

const (
	suidPageSize = 5
	maxSUIDPages = 200
)

// AuthSession is an exchange with a radio's authentication port. A question
// whose answer is lost is asked once more. A change is never repeated, since
// nothing would show that the same radio is still there.
type AuthSession struct{ session *Session }

// OpenAuth begins an exchange.
func OpenAuth(ctx context.Context, carrier kmm.Carrier) (*AuthSession, error) {
	session, err := Open(ctx, carrier)
	if err != nil {
		return nil, err
	}
	return &AuthSession{session: session}, nil
}

// Close ends the exchange.
func (s *AuthSession) Close(ctx context.Context) error { return s.session.Close(ctx) }

func (s *AuthSession) list(ctx context.Context, request []byte) (kmm.SUIDInventory, error) {
	body, err := s.session.exchange(ctx, kmm.InventoryID, request)
	if errors.Is(err, kmm.ErrReplyLost) {
		body, err = s.session.exchange(ctx, kmm.InventoryID, request)
	}
	if err != nil {
		return kmm.SUIDInventory{}, err
	}
	reply, err := kmm.ParseSUIDInventory(body)
	if err == nil && reply.Type != kmm.InventoryType(request[0]) {
		err = fmt.Errorf("%w: another kind of inventory came", kmm.ErrReplyLost)
	}
	return reply, err
}

// Active reads the SUID that the radio is using. With none, the error is a [kmm.Refusal].
func (s *AuthSession) Active(ctx context.Context) (kmm.SUIDItem, error) {
	reply, err := s.list(ctx, kmm.InventoryRequest{Type: kmm.ListActiveSUID}.Append(nil))
	switch {
	case err != nil:
		return kmm.SUIDItem{}, err
	case reply.Status != kmm.Done:
		return kmm.SUIDItem{}, kmm.Refusal{Refused: kmm.InventoryID, Status: reply.Status}
	case reply.Items[0].SUID == 0:
		return kmm.SUIDItem{}, kmm.Refusal{Refused: kmm.InventoryID, Status: kmm.NoSuchItem}
	}
	return reply.Items[0], nil
}

// SUIDs lists all of the radio's, page by page.
func (s *AuthSession) SUIDs(ctx context.Context) (items []kmm.SUIDItem, err error) {
	request := kmm.SUIDRequest{Most: suidPageSize}
	for range maxSUIDPages {
		page, err := s.list(ctx, request.Append(nil))
		if err != nil {
			return nil, err
		}
		for _, item := range page.Items {
			if item.SUID != 0 && !slices.Contains(items, item) {
				items = append(items, item)
			}
		}
		if page.Next == 0 {
			return items, nil
		}
		request.Marker = page.Next
	}
	return nil, fmt.Errorf("%w: the list of SUIDs has no end", kmm.ErrMalformed)
}

// Load sends a key, and returns the SUID that the radio says it gave it to.
// Where the radio says that it did not, the error is a [kmm.Refusal].
func (s *AuthSession) Load(ctx context.Context, load kmm.LoadAuthKey) (p25.SUID, error) {
	request := load.Append(make([]byte, 0, kmm.MaxSize))
	defer clear(request)
	body, err := s.session.exchange(ctx, kmm.LoadAuthKeyID, request)
	if err != nil {
		return 0, err
	}
	reply, err := kmm.ParseAuthKeyLoaded(body)
	switch {
	case err != nil:
		return 0, err
	case reply.Loaded && reply.Status == kmm.Done:
		return reply.SUID, nil
	case reply.Loaded:
		return 0, fmt.Errorf("the radio says that it took the key, and also that %v", reply.Status)
	case reply.Status == kmm.Done:
		reply.Status = kmm.NotDone
	}
	return 0, kmm.Refusal{Refused: kmm.LoadAuthKeyID, Status: reply.Status}
}

// Delete erases keys. Where the radio says that it did not, the error is a [kmm.Refusal].
func (s *AuthSession) Delete(ctx context.Context, request kmm.DeleteAuthKey) (kmm.AuthKeyDeleted, error) {
	body, err := s.session.exchange(ctx, kmm.DeleteAuthKeyID, request.Append(nil))
	if err != nil {
		return kmm.AuthKeyDeleted{}, err
	}
	reply, err := kmm.ParseAuthKeyDeleted(body)
	switch {
	case err != nil, reply.Status == kmm.Done:
		return reply, err
	case reply.Deleted > 0:
		return reply, fmt.Errorf("the radio says that it erased keys, and also that %v", reply.Status)
	}
	return reply, kmm.Refusal{Refused: kmm.DeleteAuthKeyID, Status: reply.Status}
}
