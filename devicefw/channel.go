package devicefw

import (
	"errors"
	"fmt"
	"slices"

	"keywright/devicefw/internal/state"
	"keywright/devicefw/otar"
	"keywright/devicefw/voice"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// Kind is a kind of traffic.
type Kind string

// The kinds. Voice goes a superframe at a time, and the next three a packet.
const (
	Voice        Kind = "voice"
	PacketData   Kind = "data"
	ShortMessage Kind = "message"
	Position     Kind = "position"
	MAC          Kind = "mac"
)

// ErrBusy means that all the module's channels are open.
var ErrBusy = errors.New("all channels of the module are in use; close one")

// Sealed is encrypted traffic, and all that a receiver needs besides the key.
type Sealed struct {
	Key  kmm.KeyName
	MI   p25.MI
	Data []byte
}

// Channel is one stream of traffic under one key. It fails with ErrNoKey as
// soon as that key is erased or replaced.
type Channel struct {
	m      *Module
	kind   Kind
	key    state.Key
	cipher *voice.Cipher
	// mi is the next superframe's, or one that the host gave. It is zero where a fresh one is due.
	mi p25.MI
}

// OpenChannel opens a channel under a traffic key.
func (m *Module) OpenChannel(kind Kind, choice KeyChoice) (c *Channel, err error) {
	err = m.serve(useCiphers, user, func() error {
		c, err = m.openChannel(kind, choice, anyKey)
		return err
	})
	return c, err
}

// OpenChannelAt is OpenChannel with the host's own message indicator, for the
// first superframe or packet. The host must never use one twice under a key.
func (m *Module) OpenChannelAt(kind Kind, choice KeyChoice, mi p25.MI) (*Channel, error) {
	if [8]byte(mi[:]) == [8]byte{} {
		return nil, errors.New("a message indicator cannot be all zero")
	}
	c, err := m.OpenChannel(kind, choice)
	if err != nil {
		return nil, err
	}
	c.mi = mi
	return c, nil
}

// Algorithm is that of the channel's key. AES-256 is the approved mode.
func (c *Channel) Algorithm() p25.Algorithm { return c.key.Algorithm }

// keyFilter says which keys a channel may use.
type keyFilter = func(state.Key) bool

func anyKey(state.Key) bool { return true }

// trafficKey returns the traffic key that matches a choice. Of several with one algorithm and key ID,
// it prefers that of the chosen SLN, and then that of the active keyset. It searches the other keysets
// too, so that a radio still hears those that have not changed over.
func (m *Module) trafficKey(choice KeyChoice, usable keyFilter) (state.Key, bool) {
	s := m.state
	if s.Config.SingleKey && choice.Name == (kmm.KeyName{}) {
		return s.Find(func(k state.Key) bool { return k.Keyset == s.Active })
	}
	var best state.Key
	bestRank := 0
	for _, k := range s.Keys {
		if k.Keyset == p25.KEKKeyset || !choice.matches(s, k) || !usable(k) {
			continue
		}
		rank := 1
		if k.SLN == choice.SLN {
			rank += 2
		}
		if k.Keyset == s.Active {
			rank++
		}
		if rank > bestRank {
			best = k
			bestRank = rank
		}
	}
	return best, bestRank > 0
}

func (m *Module) openChannel(kind Kind, choice KeyChoice, usable keyFilter) (*Channel, error) {
	key, found := m.trafficKey(choice, usable)
	if !found {
		return nil, ErrNoKey
	}
	return m.openUnder(kind, key)
}

func (m *Module) openUnder(kind Kind, key state.Key) (*Channel, error) {
	if !slices.Contains([]Kind{Voice, PacketData, ShortMessage, Position, MAC}, kind) {
		return nil, fmt.Errorf("there is no kind of traffic %q", string(kind))
	}
	if len(m.channels) >= m.limits.Streams {
		return nil, ErrBusy
	}
	material, err := m.unwrap(key)
	if err != nil {
		return nil, err
	}
	defer material.Wipe()
	c := &Channel{m: m, kind: kind, key: key}
	c.cipher, err = voice.New(key.Algorithm, material)
	if err != nil {
		return nil, err
	}
	m.channels[c] = true
	return c, nil
}

// Close frees the channel.
func (c *Channel) Close() {
	c.m.mu.Lock()
	defer c.m.mu.Unlock()
	c.close()
}

func (c *Channel) close() {
	c.cipher.Wipe()
	delete(c.m.channels, c)
}

func (m *Module) closeChannels() {
	for c := range m.channels {
		c.close()
	}
}

// Encrypt seals one superframe of voice, or one packet.
func (c *Channel) Encrypt(data []byte) (sealed Sealed, err error) {
	err = c.m.serve(useCiphers, user, func() error {
		sealed, err = c.encrypt(data)
		return err
	})
	return sealed, err
}

func (c *Channel) encrypt(data []byte) (sealed Sealed, err error) {
	if c.mi == (p25.MI{}) {
		c.mi, err = c.m.freshMI()
		if err != nil {
			return Sealed{}, err
		}
	}
	sealed = Sealed{Key: c.key.KeyName(), MI: c.mi}
	sealed.Data, err = c.crypt(data, c.mi)
	if err != nil {
		return Sealed{}, err
	}
	c.mi = p25.MI{}
	if c.kind == Voice {
		c.mi = voice.NextMI(sealed.MI)
	}
	return sealed, nil
}

// Decrypt opens a superframe or a packet. Each stands alone, so a stream can
// be joined late or have gaps.
func (c *Channel) Decrypt(sealed Sealed) (data []byte, err error) {
	err = c.m.serve(useCiphers, user, func() error {
		if sealed.Key != c.key.KeyName() {
			return ErrNoKey
		}
		data, err = c.crypt(sealed.Data, sealed.MI)
		return err
	})
	return data, err
}

func (c *Channel) crypt(in []byte, mi p25.MI) ([]byte, error) {
	out := slices.Clone(in)
	switch {
	case !c.m.channels[c]:
		return nil, ErrNoKey
	case c.kind == MAC:
		return nil, errors.New("a MAC channel does not encrypt")
	case c.kind != Voice:
		c.cipher.Packet(out, mi)
	case len(in) != voice.SuperframeSize:
		return nil, fmt.Errorf("a superframe has %d bytes", voice.SuperframeSize)
	default:
		c.cipher.Superframe((*voice.Superframe)(out), mi)
	}
	return out, nil
}

// MAC authenticates a message on a MAC channel, which needs an AES key.
func (c *Channel) MAC(format otar.MACFormat, message []byte) (mac otar.MAC, err error) {
	err = c.m.serve(useCiphers, user, func() error {
		if !c.m.channels[c] {
			return ErrNoKey
		} else if c.kind != MAC {
			return errors.New("this is not a MAC channel")
		}
		material, err := c.m.unwrap(c.key)
		if err != nil {
			return err
		}
		defer material.Wipe()
		mac, err = otar.ComputeMAC(format, material, message)
		return err
	})
	return mac, err
}

// Encrypt opens a channel, seals one superframe or packet, and closes it.
func (m *Module) Encrypt(kind Kind, choice KeyChoice, data []byte) (Sealed, error) {
	c, err := m.OpenChannel(kind, choice)
	if err != nil {
		return Sealed{}, err
	}
	defer c.Close()
	return c.Encrypt(data)
}

// MAC opens a MAC channel, authenticates one message, and closes it.
func (m *Module) MAC(choice KeyChoice, format otar.MACFormat, message []byte) (otar.MAC, error) {
	c, err := m.OpenChannel(MAC, choice)
	if err != nil {
		return otar.MAC{}, err
	}
	defer c.Close()
	return c.MAC(format, message)
}

// Decrypt opens one superframe or packet, with the key that it names.
func (m *Module) Decrypt(kind Kind, sealed Sealed) (data []byte, err error) {
	err = m.serve(useCiphers, user, func() error {
		data, err = m.decrypt(kind, sealed, 0, anyKey)
		return err
	})
	return data, err
}

func (m *Module) decrypt(kind Kind, sealed Sealed, preferred p25.SLN, usable keyFilter) ([]byte, error) {
	if sealed.Key == (kmm.KeyName{}) {
		return nil, ErrNoKey
	}
	c, err := m.openChannel(kind, KeyChoice{SLN: preferred, Name: sealed.Key}, usable)
	if err != nil {
		return nil, err
	}
	defer c.close()
	return c.crypt(sealed.Data, sealed.MI)
}
