package native

import (
	"context"
	"encoding/json"
	"errors"
	"iter"
	"slices"

	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// Status is open to anyone, and fuller for the owner.
func (c *Client) Status(ctx context.Context) (Status, error) { return ask[Status](ctx, c, getStatus) }

// ErrorLog is open to anyone.
func (c *Client) ErrorLog(ctx context.Context) ([]LoggedFault, error) {
	return ask[[]LoggedFault](ctx, c, getErrorLog)
}

// ClearErrorLog empties the log.
func (c *Client) ClearErrorLog(ctx context.Context) error { return c.do(ctx, clearErrorLog) }

// AcknowledgeAlarms clears the status's Alarms. A radio that reports no
// Security refuses it as Unsupported.
func (c *Client) AcknowledgeAlarms(ctx context.Context) error { return c.do(ctx, acknowledgeAlarms) }

// SelfTest runs the power-up tests again.
func (c *Client) SelfTest(ctx context.Context) ([]TestResult, error) {
	return ask[[]TestResult](ctx, c, runSelfTest)
}

// Zeroize erases all keys. It is open to anyone.
func (c *Client) Zeroize(ctx context.Context) error { return c.do(ctx, zeroize) }

// ZeroizeFully also erases the rekey settings and the module password.
func (c *Client) ZeroizeFully(ctx context.Context) error { return c.do(ctx, zeroizeFully) }

// Reset makes the radio blank. It is open to anyone.
func (c *Client) Reset(ctx context.Context) error { return c.do(ctx, reset) }

// Enroll makes the caller the owner of a blank radio.
func (c *Client) Enroll(ctx context.Context, seed p25.Secret) error {
	return c.do(ctx, enroll, seed.Reveal())
}

// Prove lists the radio's keys, each with its proof.
func (c *Client) Prove(ctx context.Context, nonce Nonce) ([]KeyProof, error) {
	const size = kmm.KeyInfoSize + len(Proof{})
	reply, err := c.call(ctx, prove, nonce[:])
	if err != nil {
		return nil, err
	}
	if len(reply)%size != 0 {
		return nil, errors.New("the radio's proofs are malformed")
	}
	var proofs []KeyProof
	for item := range slices.Chunk(reply, size) {
		info := kmm.ParseKeyInfo([kmm.KeyInfoSize]byte(item))
		proofs = append(proofs, KeyProof{KeyInfo: info, Proof: Proof(item[kmm.KeyInfoSize:])})
	}
	return proofs, nil
}

// ReadPersonality returns the radio's image, which holds no password.
func (c *Client) ReadPersonality(ctx context.Context) ([]byte, error) {
	return c.call(ctx, readPersonality)
}

// WritePersonality replaces the personality whole, or not at all.
func (c *Client) WritePersonality(ctx context.Context, p Programming) error {
	unit, err := json.Marshal(p.Unit)
	if err != nil {
		return err
	}
	return c.do(ctx, writePersonality, p.Image, unit, p.CurrentZone.Reveal(), p.User.Reveal(), p.Zone.Reveal())
}

// Login presents a password. The module's holds until this connection ends,
// and lets no key loader in. The user's holds until the radio is switched off.
func (c *Client) Login(ctx context.Context, kind Password, value p25.Secret) error {
	return c.do(ctx, login, []byte(kind), value.Reveal())
}

// SetPassword replaces a password, or with an empty next removes it. The
// user password needs no old one.
func (c *Client) SetPassword(ctx context.Context, kind Password, old, next p25.Secret) error {
	return c.do(ctx, setPassword, []byte(kind), old.Reveal(), next.Reveal())
}

// Configure replaces the module's settings.
func (c *Client) Configure(ctx context.Context, config Config) error {
	return tell(ctx, c, configure, config)
}

// EnterMaintenance takes the maintenance role for the rest of the connection.
func (c *Client) EnterMaintenance(ctx context.Context) error { return c.do(ctx, enterMaintenance) }

// SetOptions replaces the licensed options. It needs the maintenance role.
func (c *Client) SetOptions(ctx context.Context, options []Option) error {
	return tell(ctx, c, setOptions, options)
}

// SetSeed replaces the firmware seed.
func (c *Client) SetSeed(ctx context.Context, seed p25.Secret) error {
	return c.do(ctx, setSeed, seed.Reveal())
}

// EraseSeed makes the radio refuse updates. It needs the maintenance role.
func (c *Client) EraseSeed(ctx context.Context) error { return c.do(ctx, eraseSeed) }

// BeginUpdate offers a signed manifest, and returns the first block that the
// radio still needs.
func (c *Client) BeginUpdate(ctx context.Context, manifest []byte) (next int, err error) {
	return ask[int](ctx, c, beginUpdate, manifest)
}

// SendBlocks streams blocks without waiting on each, and calls stored as the
// radio acknowledges them. After an error, Redial before anything else.
func (c *Client) SendBlocks(ctx context.Context, blocks iter.Seq[[]byte], stored func()) error {
	const ahead = 2
	waiting := 0
	settle := func(most int) error {
		for ; waiting > most; waiting-- {
			if _, err := c.receive(ctx); err != nil {
				return err
			}
			stored()
		}
		return nil
	}
	for block := range blocks {
		if err := c.send(ctx, updateBlock, block); err != nil {
			return err
		}
		waiting++
		if err := settle(ahead); err != nil {
			return err
		}
	}
	return settle(0)
}

// FinishUpdate has the radio check the new code, and try it after hang-up.
func (c *Client) FinishUpdate(ctx context.Context) error { return c.do(ctx, finishUpdate) }

// Carrier carries key management messages for the owner.
func (c *Client) Carrier() kmm.Carrier { return &carrier{client: c} }

type carrier struct {
	client *Client
	used   bool
}

func (*carrier) Begin(context.Context) (kmm.Peer, error) {
	return kmm.Peer{Keywright: true, MaxMessage: kmm.MaxSize, PageSize: kmm.MaxPageSize}, nil
}

func (c *carrier) Exchange(ctx context.Context, message []byte) ([]byte, error) {
	c.used = true
	return c.client.call(ctx, keyMessage, message)
}

func (c *carrier) End(ctx context.Context) error {
	if !c.used {
		return nil
	}
	c.used = false
	return c.client.do(ctx, endFill)
}
