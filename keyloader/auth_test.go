package keyloader_test

import (
	"errors"
	"fmt"
	"net"
	"strings"
	"testing"

	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/serialproto/dli"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

const (
	recordedSUID p25.SUID = 0xA4398F1099B584
	preambleHex           = "0000800000000000000000000000"
)

// recording is a request of another loader, and the answer that it got.
type recording struct{ request, reply []byte }

func authRecordings(t *testing.T) (recordings []recording) {
	var request []byte
	for line := range strings.Lines(string(Read(t, "vectors/authentication.txt"))) {
		switch line[0] {
		case '>':
			request = Hex(line[1:])
		case '<':
			recordings = append(recordings, recording{request: request, reply: Hex(line[1:])})
		}
	}
	return recordings
}

// answering opens a session with a port that sends these datagrams for the first that it gets.
func answering(t *testing.T, replies ...[]byte) (_ *keyloader.AuthSession, heard <-chan []byte) {
	conn := Must(net.ListenPacket("udp", "127.0.0.1:0"))(t)
	t.Cleanup(func() { _ = conn.Close() })
	requests := make(chan []byte, 1)
	go func() {
		buffer := make([]byte, 1024)
		n, peer, _ := conn.ReadFrom(buffer)
		requests <- buffer[:n]
		for _, reply := range replies {
			_, _ = conn.WriteTo(reply, peer)
		}
	}()
	session := Must(keyloader.OpenAuth(ctx, dli.NewAuthCarrier(conn.LocalAddr().String())))(t)
	t.Cleanup(func() { OK(t, session.Close(ctx)) })
	return session, requests
}

// authStep words what a session read.
type authStep func(*keyloader.AuthSession) string

func readActive(s *keyloader.AuthSession) string { return fmt.Sprint(s.Active(ctx)) }

func readAll(s *keyloader.AuthSession) string { return fmt.Sprint(s.SUIDs(ctx)) }

func loadAuth(suid p25.SUID, key string) authStep {
	return func(s *keyloader.AuthSession) string {
		taker, err := s.Load(ctx, kmm.LoadAuthKey{SUID: suid, Key: p25.NewSecret(Hex(key))})
		if refusal, isRefusal := errors.AsType[kmm.Refusal](err); isRefusal {
			return fmt.Sprintf("refused %02X", uint8(refusal.Status))
		}
		if err != nil {
			return "in doubt"
		}
		return taker.String()
	}
}

func deleteAuth(request kmm.DeleteAuthKey) authStep {
	return func(s *keyloader.AuthSession) string {
		reply, err := s.Delete(ctx, request)
		return fmt.Sprint(reply.SUID, reply.Deleted, err)
	}
}

func TestAuthenticationTranscript(t *testing.T) {
	const first, second = "000102030405060708090a0b0c0d0e0f", "101112131415161718191a1b1c1d1e1f"
	steps := []struct {
		do   authStep
		want string
		// page is set where we ask for fewer SUIDs at a time than the recorded loader did.
		page bool
	}{
		{do: readActive, want: "{A4398.F10.99B584 true false} <nil>"},
		{do: loadAuth(kmm.ActiveSUID, first), want: "A4398.F10.99B584"},
		{do: readActive, want: "{A4398.F10.99B584 true true} <nil>"},
		{do: deleteAuth(kmm.DeleteAuthKey{}), want: "A4398.F10.99B584 1 <nil>"},
		{do: loadAuth(recordedSUID, second), want: "A4398.F10.99B584"},
		{do: loadAuth(0xA4398F10000007, second), want: "refused 0F"},
		{do: readAll, want: "[{A4398.F10.99B584 true true}] <nil>", page: true},
		{do: deleteAuth(kmm.DeleteAuthKey{SUID: recordedSUID}), want: "A4398.F10.99B584 1 <nil>"},
		{do: deleteAuth(kmm.DeleteAuthKey{All: true}), want: "A4398.F10.99B584 0 <nil>"},
	}
	recordings := authRecordings(t)
	Equal(t, len(steps), len(recordings))
	for i, step := range steps {
		want := recordings[i].request
		if step.page {
			want[len(want)-1] = 5
		}
		session, heard := answering(t, recordings[i].reply)
		Equal(t, step.want, step.do(session))
		Equal(t, want, <-heard)
	}
}

func TestAuthenticationReplies(t *testing.T) {
	reply := func(id kmm.ID, body string) []byte { return kmm.Reply(id, Hex(body)).Append(Hex(preambleHex)) }
	loaded := func(body string) [][]byte { return [][]byte{reply(kmm.AuthKeyLoadedID, body)} }
	load := loadAuth(kmm.ActiveSUID, strings.Repeat("5A", 16))
	for name, c := range map[string]struct {
		do      authStep
		replies [][]byte
		want    string
	}{
		"a short refusal":     {do: load, replies: [][]byte{reply(kmm.RefusalID, "28 09")}, want: "refused 09"},
		"a long refusal":      {do: load, replies: [][]byte{reply(kmm.RefusalID, "28 0000 05")}, want: "refused 05"},
		"done and not loaded": {do: load, replies: loaded("00 A4398F1099B584 00"), want: "refused 01"},
		"loaded and not done": {do: load, replies: loaded("01 A4398F1099B584 05"), want: "in doubt"},
		"cut short":           {do: load, replies: loaded("01 A4398F10"), want: "in doubt"},
		"late answers to other commands, then padding": {
			do: load,
			replies: [][]byte{
				reply(kmm.RefusalID, "0D 01"),
				reply(kmm.InventoryReplyID, "F7 01 A4398F1099B584 00"),
				append(reply(kmm.AuthKeyLoadedID, "01 A4398F1099B584 00"), 0),
			},
			want: "A4398.F10.99B584",
		},
		"a count of two bytes": {
			do:      readAll,
			replies: [][]byte{reply(kmm.InventoryReplyID, "F8 000000 0002 A4398F1099B584 02 00001002000003 01")},
			want:    "[{A4398.F10.99B584 true false} {00001.002.000003 false true}] <nil>",
		},
	} {
		t.Run(name, func(t *testing.T) {
			session, _ := answering(t, c.replies...)
			Equal(t, c.want, c.do(session))
		})
	}
}
