package adapter_test

import (
	"bytes"
	"errors"
	"io"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"keywright/internal/cable"
	. "keywright/internal/testkit"
	"keywright/serialproto/adapter"
	"keywright/serialproto/detect"
	"keywright/serialproto/kmm"
	"keywright/serialproto/port"
	"keywright/serialproto/threewire"
)

type echo struct{}

func (echo) Fill(message []byte) []byte { return bytes.Clone(message) }
func (echo) EndFill()                   {}

// babble is an adapter that works, and then sends the same bytes for ever.
func babble(t *testing.T, noise []byte) error {
	laptop, device := cable.New(cable.Options{Baud: port.DefaultBaud})
	defer func() { _ = laptop.Close() }()
	var broken atomic.Bool
	go func() {
		_ = adapter.Emulate(duplex{Reader: device, Writer: muted{Writer: device, off: &broken}}, echo{})
	}()
	carrier := threewire.NewCarrier(Must(adapter.Open(t.Context(), laptop, adapter.KFDshield))(t))
	Must(carrier.Begin(t.Context()))(t)
	broken.Store(true)
	go func() {
		var err error
		for err == nil && len(noise) > 0 {
			_, err = device.Write(bytes.Repeat(noise, 1+4096/len(noise)))
		}
	}()
	start := time.Now()
	_, err := carrier.Exchange(t.Context(), kmm.Command(kmm.ZeroizeID, nil).Append(nil))
	if time.Since(start) > 30*time.Second {
		t.Errorf("the exchange took %v", time.Since(start))
	}
	return err
}

type duplex struct {
	io.Reader
	io.Writer
}

type muted struct {
	io.Writer
	off *atomic.Bool
}

func (m muted) Write(p []byte) (int, error) {
	if m.off.Load() {
		return len(p), nil
	}
	return m.Writer.Write(p)
}

func TestNoiseAndSilenceEnd(t *testing.T) {
	for noise, want := range map[string]error{
		"":                  adapter.ErrDeaf,
		"61 FF":             adapter.ErrDeaf,
		"612863 613100C263": kmm.ErrReplyLost,
		"612863":            kmm.ErrReplyLost,
	} {
		synctest.Test(t, func(t *testing.T) {
			if err := babble(t, Hex(noise)); !errors.Is(err, want) {
				t.Errorf("noise %s: %v", noise, err)
			}
		})
	}
}

func TestADeadPort(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		laptop, _ := cable.New(cable.Options{})
		_, err := adapter.Open(t.Context(), laptop, adapter.KFD100)
		ErrorHas(t, err, "adapter does not answer")
		_, err = detect.Probe(t.Context(), laptop)
		ErrorHas(t, err, "neither a Keywright radio nor")
	})
}

func FuzzAdapter(f *testing.F) {
	f.Add(Hex("61190063 611800000AC2000700FFFFFF21000063 612863 6131 00C263"))
	f.Fuzz(func(t *testing.T, input []byte) {
		adapter.Recognize(input)
		err := adapter.Emulate(duplex{Reader: bytes.NewReader(input), Writer: io.Discard}, echo{})
		Equal(t, true, errors.Is(err, io.EOF))
		synctest.Test(t, func(t *testing.T) { _ = babble(t, input[:min(len(input), 64)]) })
	})
}
