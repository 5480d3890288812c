package link_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"testing"
	"testing/synctest"
	"time"

	"keywright/internal/cable"
	. "keywright/internal/testkit"
	"keywright/serialproto/native/internal/link"
	"keywright/serialproto/port"
)

// echo joins a laptop to a radio that returns what it gets.
func echo(t *testing.T, laptopEnd, radioEnd port.Port) *link.Link {
	laptop := link.Open(laptopEnd)
	radio := link.Listen(radioEnd, link.FastBaud)
	go func() {
		for stream, err := radio.Accept(); err == nil; stream, err = radio.Accept() {
			_, _ = io.Copy(stream, stream)
		}
	}()
	t.Cleanup(func() { _, _ = laptop.Close(), radio.Close() })
	return laptop
}

func roundTrip(t *testing.T, laptop *link.Link, size int) {
	stream := Must(laptop.Dial(t.Context()))(t)
	want := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(want[size/2:])
	go func() { _, _ = stream.Write(want) }()
	got := make([]byte, size)
	Must(io.ReadFull(stream, got))(t)
	if !bytes.Equal(got, want) {
		t.Error("the bytes changed on the way")
	}
	OK(t, stream.Close())
}

func TestSurvivesABadCable(t *testing.T) {
	for seed := range uint64(10) {
		synctest.Test(t, func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 0))
			a, b := cable.New(cable.Options{Paced: true, Delay: 16 * time.Millisecond,
				Tap: func(data []byte) ([]byte, bool) {
					switch random.IntN(15) {
					case 0:
						return nil, false
					case 1:
						return append(data, data...), false
					case 2:
						data[random.IntN(len(data))] ^= 1 << random.IntN(8)
					}
					return data, false
				}})
			laptop := echo(t, a, b)
			roundTrip(t, laptop, 100_000)
			roundTrip(t, laptop, 10)
		})
	}
}

type speedSpy struct {
	port.Port
	fastest port.Baud
	refuse  bool
}

func (s *speedSpy) SetBaud(baud port.Baud) error {
	if s.refuse && baud > port.DefaultBaud {
		return errors.New("no such speed")
	}
	s.fastest = max(s.fastest, baud)
	return s.Port.SetBaud(baud)
}

func TestStepsUpOnlyWhereBothEndsCan(t *testing.T) {
	for _, want := range []port.Baud{link.FastBaud, port.DefaultBaud} {
		refuse := want == port.DefaultBaud
		synctest.Test(t, func(t *testing.T) {
			a, b := cable.New(cable.Options{Paced: true})
			spy := &speedSpy{Port: a, refuse: refuse}
			roundTrip(t, echo(t, spy, b), 5000)
			synctest.Wait()
			if spy.fastest != want {
				t.Errorf("ran at %d, want %d", spy.fastest, want)
			}
		})
	}
}

func TestSilenceEndsInAnError(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		start := time.Now()
		a, b := cable.New(cable.Options{Tap: func(data []byte) ([]byte, bool) {
			if time.Since(start) > time.Minute {
				return nil, false
			}
			return data, false
		}})
		laptop := echo(t, a, b)
		_, err := Must(laptop.Dial(t.Context()))(t).Read(make([]byte, 1))
		if !errors.Is(err, link.ErrLost) || time.Since(start) < time.Minute {
			t.Errorf("after %v: %v", time.Since(start), err)
		}
		if _, err := laptop.Dial(t.Context()); !errors.Is(err, link.ErrNoAnswer) {
			t.Errorf("dial: %v", err)
		}
	})
}
