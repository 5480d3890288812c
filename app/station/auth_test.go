package station_test

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/hex"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"filippo.io/age"

	"keywright/app/station"
	. "keywright/internal/testkit"
	"keywright/serialproto/dli"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// centreKeys is what the authentication centre would get, by SUID as the radio spells it.
func centreKeys(t *testing.T, s *station.Station) map[string]string {
	identity := Must(age.GenerateX25519Identity())(t)
	file, _, err := s.ExportAuthKeys(station.Officer{}, station.AuthExport{Recipient: identity.Recipient().String()})
	OK(t, err)
	plain := Must(age.Decrypt(bytes.NewReader(file), identity))(t)
	keys := map[string]string{}
	for _, row := range Must(csv.NewReader(plain).ReadAll())(t)[1:] {
		keys[strings.ReplaceAll(row[0], ".", "")] = row[len(row)-1]
	}
	return keys
}

func authStates(t *testing.T, s *station.Station) string {
	var states []string
	for _, key := range Must(s.AuthKeys(true))(t) {
		states = append(states, string(key.State))
	}
	return strings.Join(states, " ")
}

func TestEachSUIDGetsItsOwnKey(t *testing.T) {
	t.Parallel()
	args := []string{"--dli", "auth", "--quirk", "padded", "--quirk", "long-suid-count"}
	const count = 7 // more than a page
	for unit := range count {
		args = append(args, "--suid", fmt.Sprintf("A4398F10%06X", unit+1))
	}
	radio := StartBenchRadio(t, args...)
	s := newStation(t)
	var shown bytes.Buffer
	target := station.Target{Port: radio.Address, Radio: "Unit, 1", Trace: &shown}
	for _, status := range Must(s.ListSUIDs(ctx, target, 0))(t) {
		Must(s.LoadAuthKey(ctx, target, station.AuthLoad{SUID: status.SUID}))(t)
	}
	held := radio.Outcome(t).AuthKeys
	Equal(t, held, centreKeys(t, s))

	fmt.Fprint(&shown, Must(s.Log(station.LogFilter{}))(t), Must(s.AuthKeys(true))(t))
	vault := Must(os.ReadFile(s.Path()))(t)
	distinct := map[string]bool{}
	for _, key := range held {
		distinct[key] = true
		Equal(t, false, strings.Contains(strings.ToUpper(shown.String()), key))
		Equal(t, false, bytes.Contains(vault, Hex(key)))
	}
	Equal(t, count, len(distinct))
	Equal(t, count, len(Must(s.AuditRecord("Unit, 1"))(t).AuthKeys))

	target.Officer = agreeable
	Equal(t, count, Must(s.EraseAuthKeys(ctx, target, station.AuthErasure{All: true}))(t).Erased)
	Equal(t, 0, len(radio.Outcome(t).AuthKeys))
	Equal(t, 0, len(Must(s.AuthKeys(false))(t)))
}

// loadAnswer makes the reply to a load. Nil is silence.
type loadAnswer func(kmm.LoadAuthKey) *kmm.Message

// authPort is a radio with one SUID, which always has a key.
type authPort struct {
	station.Target
	onLoad atomic.Pointer[loadAnswer]
	suid   atomic.Value
}

const portSUID = "A4398F10000001"

func answerWith(id kmm.ID, body string) loadAnswer {
	return func(kmm.LoadAuthKey) *kmm.Message { return new(kmm.Reply(id, Hex(body))) }
}

var acknowledge = answerWith(kmm.AuthKeyLoadedID, "01"+portSUID+"00")

func startAuthPort(t *testing.T) *authPort {
	conn := Must(net.ListenPacket("udp", "127.0.0.1:0"))(t)
	t.Cleanup(func() { _ = conn.Close() })
	p := &authPort{Target: at(conn.LocalAddr().String())}
	p.Radio = "Unit 1"
	p.suid.Store(portSUID)
	go func() {
		buffer := make([]byte, 1024)
		for {
			n, peer, err := conn.ReadFrom(buffer)
			if err != nil {
				return
			}
			m, _ := kmm.Parse(buffer[dli.PreambleSize:n])
			if reply := p.answer(m); reply != nil {
				_, _ = conn.WriteTo(reply.Append(dli.Preamble{Algorithm: p25.Clear}.Append(nil)), peer)
			}
		}
	}()
	return p
}

func (p *authPort) answer(m kmm.Message) *kmm.Message {
	switch {
	case m.ID == kmm.LoadAuthKeyID:
		load, _ := kmm.ParseLoadAuthKey(m.Body)
		return (*p.onLoad.Load())(load)
	case kmm.InventoryType(m.Body[0]) == kmm.ListActiveSUID:
		return new(kmm.Reply(kmm.InventoryReplyID, Hex(fmt.Sprint("F703", p.suid.Load(), "00"))))
	}
	return new(kmm.Reply(kmm.RefusalID, []byte{byte(m.ID), byte(kmm.NotDone)}))
}

func (p *authPort) load(ctx context.Context, s *station.Station, renew bool, answer loadAnswer) error {
	p.onLoad.Store(&answer)
	_, err := s.LoadAuthKey(ctx, p.Target, station.AuthLoad{Renew: renew})
	return err
}

func TestAFailedLoadLosesNoAuthenticationKey(t *testing.T) {
	t.Parallel()
	s := newStation(t)
	port := startAuthPort(t)
	OK(t, port.load(ctx, s, false, acknowledge))
	first := centreKeys(t, s)

	ErrorHas(t, port.load(ctx, s, true, answerWith(kmm.RefusalID, "28 05")), "no room")
	Equal(t, "acknowledged", authStates(t, s))
	Equal(t, first, centreKeys(t, s))

	interrupted, interrupt := context.WithCancel(ctx)
	defer interrupt()
	sent := make(chan string, 1)
	keysWhenSent := make(chan int, 1)
	err := port.load(interrupted, s, true, func(load kmm.LoadAuthKey) *kmm.Message {
		keys, _ := s.AuthKeys(false)
		keysWhenSent <- len(keys)
		sent <- strings.ToUpper(hex.EncodeToString(load.Key.Reveal()))
		interrupt()
		return nil
	})
	ErrorHas(t, err, "is unknown")
	Equal(t, 2, <-keysWhenSent)
	Equal(t, "unknown unknown", authStates(t, s))

	OK(t, port.load(ctx, s, false, acknowledge))
	Equal(t, "replaced acknowledged", authStates(t, s))
	Equal(t, <-sent, centreKeys(t, s)[portSUID])
	Must(s.VerifyLog(""))(t)
}

func TestASwappedRadioIsNotRecorded(t *testing.T) {
	t.Parallel()
	s := newStation(t)
	port := startAuthPort(t)
	port.Confirm = func(station.Question) bool {
		port.suid.Store("A4398F10000002")
		return true
	}
	ErrorHas(t, port.load(ctx, s, false, acknowledge), "another radio may be on the cable")
	Equal(t, "", authStates(t, s))

	// This time the swap comes too late to be seen.
	ErrorHas(t, port.load(ctx, s, false, acknowledge), "was taken by SUID A4398.F10.000001")
	Equal(t, "unknown", authStates(t, s))
	OK(t, port.load(ctx, s, false, answerWith(kmm.AuthKeyLoadedID, "01 A4398F10000002 00")))
	Equal(t, "replaced acknowledged", authStates(t, s))
}

func TestARestoreKeepsAuthenticationKeys(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	vault := filepath.Join(folder, "vault.db")
	backup := filepath.Join(folder, "backup.db")
	s := Must(station.Create(vault, passphrase, "tester"))(t)
	port := startAuthPort(t)
	OK(t, port.load(ctx, s, false, acknowledge))
	OK(t, os.WriteFile(backup, Must(os.ReadFile(vault))(t), 0o600))
	OK(t, port.load(ctx, s, true, acknowledge))
	given := p25.NewSecret(Hex("9F3C51E07A28D4B6C10E85F2374A9D6B"))
	Must(s.AddAuthKey(agreeable, "", 0xA4398F10000009, given))(t)
	want := centreKeys(t, s)
	OK(t, s.Close())

	Must(station.Restore(agreeable, backup, vault, passphrase, "tester"))(t)
	s = Must(station.Open(vault, passphrase, "tester"))(t)
	defer func() { OK(t, s.Close()) }()
	Equal(t, want, centreKeys(t, s))
	Equal(t, "replaced acknowledged waiting", authStates(t, s))
	Equal(t, "Unit 1", Must(s.AuthKeys(false))(t)[0].RadioName)

	file, _, err := s.ExportAuthKeys(agreeable, station.AuthExport{Passphrase: passphrase})
	OK(t, err)
	identity := Must(age.NewScryptIdentity(string(passphrase.Reveal())))(t)
	plain := Must(io.ReadAll(Must(age.Decrypt(bytes.NewReader(file), identity))(t)))(t)
	Equal(t, true, bytes.Contains(plain, []byte(want[portSUID])))
}
