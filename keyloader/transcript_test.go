package keyloader_test

import (
	"bytes"
	"context"
	"fmt"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/keyloader/keyfile"
	"keywright/serialproto/dli"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/serialproto/threewire"
)

var ctx = context.Background()

func sampleKeys(t testing.TB, name string) []keyloader.Key {
	return Must(keyfile.ReadTable(Read(t, "keys/"+name), keyfile.Options{}))(t).Keys
}

func load(t *testing.T, s *keyloader.Session, file string, kek *keyloader.Key) {
	keys := Must(keyloader.Place(sampleKeys(t, file), Must(s.ActiveKeyset(ctx))(t)))(t)
	for _, outcome := range Must(s.Load(ctx, keys, keyloader.LoadOptions{KEK: kek}))(t) {
		Equal(t, keyloader.Loaded, outcome.Result)
	}
}

// recorded does what KFDtool did under each heading, and words what it read.
var recorded = map[string]func(*testing.T, *keyloader.Session) any{
	"load mixed.csv": func(t *testing.T, s *keyloader.Session) any { load(t, s, "mixed.csv", nil); return nil },
	"load wrapped.csv under kek.csv": func(t *testing.T, s *keyloader.Session) any {
		load(t, s, "wrapped.csv", &sampleKeys(t, "kek.csv")[0])
		return nil
	},
	"inventory": func(t *testing.T, s *keyloader.Session) any { return Must(s.Inventory(ctx))(t) },
	"keysets": func(t *testing.T, s *keyloader.Session) any {
		var names []string
		for _, k := range Must(s.Keysets(ctx))(t) {
			names = append(names, fmt.Sprint(k.Keyset, k.KEK, " ", k.Name))
		}
		return names
	},
	"list-rsi": func(t *testing.T, s *keyloader.Session) any { return Must(s.RSIs(ctx))(t) },
	"change-rsi-1-to-70001-mn-5": func(_ *testing.T, s *keyloader.Session) any {
		return s.ChangeRSI(ctx, kmm.RSIChange{Old: 1, New: 70001, Number: 5})
	},
	"load-config-kmf-1234567-mnp-500": func(_ *testing.T, s *keyloader.Session) any {
		return s.SetConfig(ctx, kmm.Config{KMF: 1234567, MNP: 500})
	},
	"list-kmf-rsi": func(t *testing.T, s *keyloader.Session) any { return Must(s.Config(ctx))(t) },
	"erase wrapped.csv": func(t *testing.T, s *keyloader.Session) any {
		return Must(s.Erase(ctx, Must(s.ActiveKeyset(ctx))(t), 11, 12))(t)
	},
	"changeover-1-to-2": func(_ *testing.T, s *keyloader.Session) any { return s.Changeover(ctx, 1, 2) },
	"zeroize":           func(_ *testing.T, s *keyloader.Session) any { return s.Zeroize(ctx) },
}

// script is a transcript's exchanges, which it insists on byte for byte.
type script struct {
	t     *testing.T
	mu    sync.Mutex
	lines []string
	reply []byte
}

func (s *script) answer(sent []byte) []byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.lines) < 2 || !bytes.Equal(sent, Hex(s.lines[0][2:])) {
		s.t.Errorf("sent %X, where KFDtool sent %.1q", sent, s.lines)
		return nil
	}
	reply := Hex(s.lines[1][2:])
	s.lines = s.lines[2:]
	return reply
}

func (s *script) Wake(ctx context.Context) error { return s.Send(ctx, []byte{threewire.ReadyRequest}) }

func (s *script) Send(_ context.Context, data []byte) error {
	s.reply = s.answer(data)
	return nil
}

func (s *script) Receive(context.Context, time.Duration) (b byte, err error) {
	if len(s.reply) == 0 {
		return 0, threewire.ErrSilent
	}
	b, s.reply = s.reply[0], s.reply[1:]
	return b, nil
}

func replay(t *testing.T, transcript string, connect func(*script) kmm.Carrier) (read []string) {
	// KFDtool takes two exchanges for what we read in one.
	transcript = strings.Replace(transcript, "> C1\n< C1\n> 92\n< 90\n# list-mnp\n> C0\n< D0\n", "", 1)
	for _, section := range strings.Split(transcript, "# ")[1:] {
		lines := strings.Split(strings.TrimSpace(section), "\n")
		s := &script{t: t, lines: lines[1:]}
		session := Must(keyloader.Open(ctx, connect(s)))(t)
		if result := recorded[lines[0]](t, session); result != nil {
			read = append(read, fmt.Sprint(result))
		}
		OK(t, session.Close(ctx))
		s.mu.Lock()
		Equal(t, nil, s.lines)
		s.mu.Unlock()
	}
	return read
}

const mixedInventory = "[{1 1 4097 AES-256} {1 2 24931 AES-256} {1 3 17 DES-OFB} {1 4 18 ADP} " +
	"{2 1 4098 AES-256} {255 61440 62880 AES-256}]"

func TestThreeWireTranscript(t *testing.T) {
	const keysets = "[1 false SET 001 2 false SET 002 255 true KEKS]"
	Equal(t, []string{mixedInventory, keysets, "[{1 0}]", "[{70001 5}]", "{1234567 500}", "[true true]", "[]"},
		replay(t, string(Read(t, "vectors/three-wire.txt")), func(s *script) kmm.Carrier { return threewire.NewCarrier(s) }))
}

func TestMotorolaTranscript(t *testing.T) {
	Equal(t, []string{mixedInventory}, replay(t, string(Read(t, "vectors/dli-motorola.txt")), func(s *script) kmm.Carrier {
		conn := Must(net.ListenPacket("udp", "127.0.0.1:0"))(t)
		t.Cleanup(func() { _ = conn.Close() })
		go func() {
			buffer := make([]byte, 1024)
			for n, peer, err := conn.ReadFrom(buffer); err == nil; n, peer, err = conn.ReadFrom(buffer) {
				_, _ = conn.WriteTo(s.answer(buffer[:n]), peer)
			}
		}()
		return dli.NewCarrier(conn.LocalAddr().String(), dli.Motorola)
	}))
}

// faulty answers each message as it is told to, and counts.
type faulty struct {
	answer       func(request kmm.Message, n int) ([]byte, error)
	sent         []kmm.ID
	begun, ended int
}

func (f *faulty) Begin(context.Context) (kmm.Peer, error) {
	f.begun++
	return kmm.Peer{MaxMessage: kmm.MaxSize, PageSize: kmm.MaxPageSize}, nil
}

func (f *faulty) End(context.Context) error { f.ended++; return nil }

func (f *faulty) Exchange(_ context.Context, message []byte) ([]byte, error) {
	request, _ := kmm.Parse(message)
	f.sent = append(f.sent, request.ID)
	return f.answer(request, len(f.sent))
}

func TestLostRepliesAreRetriedOnlySoOften(t *testing.T) {
	radio := &faulty{answer: func(kmm.Message, int) ([]byte, error) { return nil, kmm.ErrReplyLost }}
	keys := Must(keyloader.Place(sampleKeys(t, "mixed.csv"), 1))(t)
	outcomes, err := Must(keyloader.Open(ctx, radio))(t).Load(ctx, keys, keyloader.LoadOptions{})
	ErrorHas(t, err, "again and again")
	Equal(t, [3]int{3, 3, 3}, [3]int{len(radio.sent), radio.begun, radio.ended})
	Equal(t, keyloader.Unknown, outcomes[1].Result)
	Equal(t, keyloader.NotSent, outcomes[2].Result)
}

func TestAChangeoverThatGotThroughIsNotRepeated(t *testing.T) {
	radio := &faulty{answer: func(_ kmm.Message, n int) ([]byte, error) {
		if n == 1 {
			return nil, kmm.ErrReplyLost
		}
		list := kmm.Inventory{Type: kmm.ListActiveKeysets, Active: []p25.Keyset{2}}
		return kmm.Reply(kmm.InventoryReplyID, list.Append(nil)).Append(nil), nil
	}}
	OK(t, Must(keyloader.Open(ctx, radio))(t).Changeover(ctx, 1, 2))
	Equal(t, []kmm.ID{kmm.ChangeoverID, kmm.InventoryID}, radio.sent)
}

func TestAnEndlessInventoryEnds(t *testing.T) {
	for _, keysPerPage := range []int{0, 1} {
		radio := &faulty{answer: func(_ kmm.Message, n int) ([]byte, error) {
			page := kmm.Inventory{Type: kmm.ListKeys, Next: kmm.Marker(n), Keys: []p25.KeyInfo{{SLN: p25.SLN(n)}}[:keysPerPage]}
			return kmm.Reply(kmm.InventoryReplyID, page.Append(nil)).Append(nil), nil
		}}
		_, err := Must(keyloader.Open(ctx, radio))(t).Inventory(ctx)
		ErrorHas(t, err, "never ends")
	}
}

func FuzzReplies(f *testing.F) {
	for line := range strings.Lines(string(Read(f, "vectors/three-wire.txt"))) {
		if strings.HasPrefix(line[1:], " C2") {
			frame := Hex(line[2:])
			f.Add(frame[7], frame[17:len(frame)-2])
		}
	}
	keys := Must(keyloader.Place(sampleKeys(f, "mixed.csv"), 1))(f)
	f.Fuzz(func(t *testing.T, id byte, body []byte) {
		var trace strings.Builder
		radio := &faulty{answer: func(kmm.Message, int) ([]byte, error) {
			return kmm.Reply(kmm.ID(id), body).Append(nil), nil
		}}
		s := Must(keyloader.Open(ctx, kmm.Trace(radio, &trace)))(t)
		outcomes, _ := s.Load(ctx, keys, keyloader.LoadOptions{})
		_, _ = s.Inventory(ctx)
		_, _ = s.Keysets(ctx)
		_, _ = s.Config(ctx)
		_, _, _ = s.Changeover(ctx, 1, 2), s.ChangeRSI(ctx, kmm.RSIChange{New: 1}), s.SetConfig(ctx, kmm.Config{KMF: 1})
		if len(outcomes) != len(keys) || len(radio.sent) > 40 || strings.Contains(strings.ToUpper(trace.String()), "F69980") {
			t.Fatalf("%d outcomes after %d messages:\n%s", len(outcomes), len(radio.sent), &trace)
		}
	})
}
