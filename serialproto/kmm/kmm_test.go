package kmm_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	. "keywright/internal/testkit"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// A recording is one message of a transcript.
type recording struct {
	isCommand bool
	message   []byte
}

// recordings returns the messages of the other loaders' transcripts, without their carriers' framing.
func recordings(t testing.TB) (all []recording) {
	const (
		threeWireHead, crcSize = 7, 2
		udpPreamble            = 14
	)
	for _, name := range []string{"three-wire", "dli-motorola", "authentication"} {
		for line := range strings.Lines(string(Read(t, "vectors/"+name+".txt"))) {
			direction, text, _ := strings.Cut(line, " ")
			isCommand := direction == ">"
			switch {
			case direction == "#":
			case name != "three-wire":
				all = append(all, recording{isCommand: isCommand, message: Hex(text)[udpPreamble:]})
			case strings.HasPrefix(text, "C2"):
				frame := Hex(text)
				all = append(all, recording{isCommand: isCommand, message: frame[threeWireHead : len(frame)-crcSize]})
			}
		}
	}
	return all
}

func TestRecordedMessagesAreReadAndWrittenAgain(t *testing.T) {
	all := recordings(t)
	Equal(t, 106, len(all))
	var command kmm.ID
	for _, r := range all {
		id, body := kmm.ID(r.message[0]), r.message[kmm.HeaderSize:]
		want := kmm.Reply(command.Reply(), body)
		if r.isCommand {
			command = id
			want = kmm.Command(id, body)
		}
		Equal(t, want, Must(kmm.Parse(r.message))(t))
		Equal(t, r.message, want.Append(nil))

		padded := append(bytes.Clone(r.message), 0)
		Equal(t, want, Must(kmm.Parse(padded))(t))
		for size := range len(r.message) {
			checkRefused(t, r.message[:size], kmm.Parse)
		}
	}
}

// This is the header of TIA-102.AACA's example, which has a number and a MAC.
func TestANumberedHeader(t *testing.T) {
	header := Hex("1E 004D A8 643BA8 712B1D 1772")
	body := bytes.Repeat([]byte{0xB0}, 68)
	want := kmm.Message{
		ID: kmm.RekeyID, ReplyNow: true, Destination: 0x643BA8, Source: 0x712B1D,
		Numbered: true, Number: 0x1772, Authenticated: true, Body: body,
	}
	message := append(bytes.Clone(header), body...)
	Equal(t, want, Must(kmm.Parse(message))(t))
	Equal(t, message, want.Append(nil))
	Equal(t, header, kmm.Header(message))
	Equal(t, header[:3], kmm.Header(message[:3]))
	Equal(t, Hex("21 0008 80 FFFFFF FFFFFF"), kmm.Header(Hex("21 0008 80 FFFFFF FFFFFF 00")))
}

func TestAMessageHasAWholeHeaderAndAtMost512Bytes(t *testing.T) {
	largest := kmm.Command(kmm.ModifyKeyID, make([]byte, 502))
	Equal(t, 512, len(largest.Append(nil)))
	Equal(t, largest, Must(kmm.Parse(largest.Append(nil)))(t))
	checkRefused(t, kmm.Command(kmm.ModifyKeyID, make([]byte, 503)).Append(nil), kmm.Parse)
	checkRefused(t, append(Hex("13 FFFF"), make([]byte, 0xFFFF)...), kmm.Parse)

	// Bytes after the stated length do not make up a header.
	checkRefused(t, Hex("21 0006 80 FFFFFF FFFFFF"), kmm.Parse)
	checkRefused(t, Hex("21 0007 A0 FFFFFF FFFFFF 0001"), kmm.Parse)
}

func TestAFullPageOfKeysFitsInAMessage(t *testing.T) {
	page := kmm.Inventory{Type: kmm.ListKeys, Next: 0x010203, Keys: make([]p25.KeyInfo, kmm.MaxPageSize)}
	reply := Must(kmm.Parse(kmm.Reply(kmm.InventoryReplyID, page.Append(nil)).Append(nil)))(t)
	Equal(t, Hex("FD 010203 004E"), reply.Body[:6])
	Equal(t, page, Must(kmm.ParseInventory(reply.Body))(t))
}

func TestClearingAMessageWipesTheKeysReadFromIt(t *testing.T) {
	message := Hex("13 001D 80 FFFFFF FFFFFF  0000 800000 01 81 08 01  00 0003 0011 B3DAA897D934CEDA")
	body := Must(kmm.ParseModifyKey(Must(kmm.Parse(message))(t).Body))(t)
	clear(message)
	Equal(t, make([]byte, 8), body.Items[0].Key.Reveal())
}

func drawKeyBlock(t *rapid.T) kmm.KeyBlock {
	size := rapid.IntRange(0, 40).Draw(t, "key size")
	item := rapid.Custom(func(t *rapid.T) kmm.KeyItem {
		return kmm.KeyItem{
			SLN:   rapid.Make[p25.SLN]().Draw(t, "SLN"),
			KeyID: rapid.Make[p25.KeyID]().Draw(t, "key ID"),
			KEK:   rapid.Bool().Draw(t, "KEK"),
			Erase: rapid.Bool().Draw(t, "erase"),
			Key:   p25.NewSecret(rapid.SliceOfN(rapid.Byte(), size, size).Draw(t, "key")),
			Name:  rapid.StringN(0, -1, kmm.MaxKeyName).Draw(t, "name"),
		}
	})
	return kmm.KeyBlock{
		Keyset:    rapid.Make[p25.Keyset]().Draw(t, "keyset"),
		Algorithm: rapid.Make[p25.Algorithm]().Draw(t, "algorithm"),
		Items:     rapid.SliceOfN(item, 0, 6).Draw(t, "items"),
	}
}

func TestKeysComeBackAsTheyWereSent(t *testing.T) {
	SeedProperties()
	rapid.Check(t, func(t *rapid.T) {
		kek := rapid.Make[kmm.KeyName]().Draw(t, "KEK")
		modify := kmm.ModifyKey{KEK: kek, KeyBlock: drawKeyBlock(t)}
		got := Must(kmm.ParseModifyKey(modify.Append(nil)))(t)
		Equal(t, "", cmp.Diff(modify, got, secretsByValue, cmpopts.EquateEmpty()))

		// A loader fills its messages by these sizes.
		size := kmm.ModifyKeyOverhead
		for _, item := range modify.Items {
			size += kmm.ItemOverhead + item.Key.Len() + len(item.Name)
		}
		Equal(t, size, len(kmm.Command(kmm.ModifyKeyID, modify.Append(nil)).Append(nil)))

		rekey := kmm.Rekey{KEK: kek, Keysets: []kmm.KeyBlock{modify.KeyBlock, drawKeyBlock(t)}}
		gotRekey := Must(kmm.ParseRekey(rekey.Append(nil)))(t)
		Equal(t, "", cmp.Diff(rekey, gotRekey, secretsByValue, cmpopts.EquateEmpty()))
	})
}

// checkStable needs a parser either to refuse a body as malformed, or to read
// what it reads again after writing it.
func checkStable[T interface{ Append([]byte) []byte }](t *testing.T, body []byte, parse func([]byte) (T, error)) {
	first, err := parse(body)
	if err != nil {
		Equal(t, true, errors.Is(err, kmm.ErrMalformed))
		return
	}
	written := first.Append(nil)
	Equal(t, written, Must(parse(written))(t).Append(nil))
}

func FuzzBodies(f *testing.F) {
	for _, r := range recordings(f) {
		f.Add(r.message[kmm.HeaderSize:])
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		checkStable(t, body, kmm.Parse)
		checkStable(t, body, kmm.ParseModifyKey)
		checkStable(t, body, kmm.ParseRekey)
		checkStable(t, body, kmm.ParseRekeyAck)
		checkStable(t, body, kmm.ParseInventoryRequest)
		checkStable(t, body, kmm.ParseInventory)
		checkStable(t, body, kmm.ParseRefusal)
		checkStable(t, body, kmm.ParseChangeRSI)
		checkStable(t, body, kmm.ParseKeysetAttributes)
		checkStable(t, body, kmm.ParsePublicCapabilities)
		checkStable(t, body, kmm.ParseUnableToDecrypt)
		checkStable(t, body, kmm.ParseLoadAuthKey)
	})
}
