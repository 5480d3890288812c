package kmm_test

import (
	"bytes"
	"strings"
	"testing"

	. "keywright/internal/testkit"
	"keywright/serialproto/kmm"
)

// A fixedRadio gives one reply to every message.
type fixedRadio struct{ reply []byte }

func (r fixedRadio) Fill([]byte) []byte { return r.reply }
func (fixedRadio) EndFill()             {}

// traced returns the trace of a message and its reply, without the times.
func traced(message, reply []byte) (lines []string) {
	const timeWidth = 9
	var trace strings.Builder
	kmm.TraceHandler(fixedRadio{reply: reply}, &trace).Fill(message)
	for line := range strings.Lines(trace.String()) {
		lines = append(lines, strings.TrimSpace(line[timeWidth:]))
	}
	return lines
}

// Were any form of a key in a trace, two keys would give two traces.
func TestATraceIsTheSameWhateverTheKey(t *testing.T) {
	starts := map[kmm.ID]string{
		kmm.ModifyKeyID:       "0000 800000 01 85 10 01  00 0001 0001",
		kmm.RekeyID:           "00 8450BC 01  00 01 85 10 01  00 0001 0001",
		kmm.UnableToDecryptID: "80 00 841234 06  00 8450BC 10 85  00 0001 0001",
		kmm.LoadAuthKeyID:     "00 800000 00 00000000000000 85 10",
	}
	for id, start := range starts {
		for size := range 20 { // cut short, whole, and too long
			trace := func(fill byte) []string {
				message := kmm.Command(id, append(Hex(start), bytes.Repeat([]byte{fill}, size)...)).Append(nil)
				return traced(message, message) // a faulty radio echoes it
			}
			Equal(t, trace(0x3C), trace(0xA7))
		}
	}
}

func TestATraceShowsEachField(t *testing.T) {
	load := Hex("13 001D 80 FFFFFF FFFFFF  0000 800000 01 81 08 01  00 0003 0011 B3DAA897D934CEDA")
	Equal(t, []string{
		"< 13 modify key, 32 bytes keyset 1, DES-OFB, KEK clear/0",
		"SLN 3, key ID 17, KEK false, erase false, key ................",
		"> no reply",
	}, traced(load, nil))
	Equal(t, []string{
		"< FD load config, 15 bytes {KMF:1234567 MNP:500}",
		"> FC load config reply, 16 bytes {KMF:1234567 MNP:500} done",
	}, traced(Hex("FD 000C 80 FFFFFF FFFFFF 12D687 01F4"), Hex("FC 000D 00 FFFFFF FFFFFF 12D687 01F4 00")))
}

func TestARadiosTextCannotReachTheTerminalThroughATrace(t *testing.T) {
	keysets := kmm.Inventory{Type: kmm.ListKeysets, Keysets: []kmm.KeysetInfo{{Keyset: 1, Name: "\x1b[2J\nA"}}}
	lines := traced(Hex("0D 0008 80 FFFFFF FFFFFF F9"), kmm.Reply(kmm.InventoryReplyID, keysets.Append(nil)).Append(nil))
	Equal(t, 2, len(lines))
	Equal(t, true, strings.Contains(lines[1], `Name:\x1b[2J\nA`))
}
