package devicefw_test

import (
	"testing"

	"keywright/devicefw"
	"keywright/devicefw/otar"
	. "keywright/internal/testkit"
	"keywright/keyloader/rekey"
	"keywright/personality/profile"
	"keywright/serialproto/dli"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

// answerTo sends a body to the fill port, and returns the reply's ID and body.
func answerTo(r *rig, id kmm.ID, body string) []byte {
	defer r.EndFill()
	reply := Must(kmm.Parse(r.Fill(kmm.Command(id, Hex(body)).Append(nil))))(r.t)
	return append([]byte{byte(reply.ID)}, reply.Body...)
}

const allMessages = "0F  01 03 05 08 0A 0C 0D 0F 13 14 1E 20 21 F0 FD"

func TestTheFillPortSpeaksThePublicBodies(t *testing.T) {
	r := readyRig(t, profile.Standard)
	Equal(t, Hex("02  02 81 84  01 06 "+allMessages), answerTo(r, kmm.CapabilitiesID, ""))
	Equal(t, Hex("09  02 81 0066 00 84 0999 02"), answerTo(r, kmm.DeleteKeyID, "02 81 0066 84 0999"))
	Equal(t, Hex("15  02 02 00 03 00"), answerTo(r, kmm.NameKeysetID, "02  02 02 00 4142  01 03 00 43"))
	Equal(t, Hex("15  01 04 00"), answerTo(r, kmm.NameKeysetID, "01  00 04 00"))
	Equal(t, Hex("0B  03 01 00 09 02 04 00"), answerTo(r, kmm.DeleteKeysetID, "03 01 09 04"))

	listing := Must(r.Keys().List())(t)
	Equal(t, nil, listing.Keys)
	Equal(t, []kmm.KeysetInfo{{Keyset: 1}, {Keyset: 2, Name: "AB"}, {Keyset: 3, Name: "C"}}, listing.Keysets)
}

func TestAKeysetWithNoCountIsAnsweredInKind(t *testing.T) {
	r := readyRig(t, profile.Standard)
	// This one also reads as a list, of keyset 0.
	Equal(t, Hex("15 10"), answerTo(r, kmm.NameKeysetID, "01 10 00 41"))
	Equal(t, Hex("15 02"), answerTo(r, kmm.NameKeysetID, "00 02 00"))
	Equal(t, Hex("0B 01"), answerTo(r, kmm.DeleteKeysetID, "01"))
	Equal(t, Hex("16 0A 0000 02"), answerTo(r, kmm.DeleteKeysetID, "09"))
	Equal(t, 0, r.Status().Keys)
}

func TestTheNativeLinkKeepsItsOwnReplies(t *testing.T) {
	carrier := readyRig(t, profile.Standard).owner().Carrier()
	answer := func(id kmm.ID, body string) []byte {
		reply := Must(carrier.Exchange(ctx, kmm.Command(id, Hex(body)).Append(nil)))(t)
		return Must(kmm.Parse(reply))(t).Body
	}
	Equal(t, Hex("02 81 84 "+allMessages), answer(kmm.CapabilitiesID, ""))
	Equal(t, Hex("08 01 81 0066 00"), answer(kmm.DeleteKeyID, "01 81 0066"))
}

func TestTheLaptopReadsEachItemsStatus(t *testing.T) {
	r, kmf := rekeyRig(t, profile.Standard)
	want := []kmm.Status{kmm.NoSuchItem, kmm.Done}
	Equal(t, want, tell(r, kmf, rekey.Command{ID: kmm.DeleteKeyID, Body: Hex("02 84 0999 81 0066")}, 1).Statuses)
	Equal(t, want, tell(r, kmf, rekey.Command{ID: kmm.DeleteKeysetID, Body: Hex("02 09 01")}, 2).Statuses)
}

func TestEachLaptopGetsTheReverseWarmStartThatItReads(t *testing.T) {
	r, kmf := rekeyRig(t, profile.Standard)
	OK(t, r.Keys().Delete(devicefw.KeyChoice{Name: kmm.KeyName{Algorithm: p25.AES256, KeyID: kmf.TEK.ID}}))
	const (
		public   = "80 00 84 0000 06  00 84 FE4C  28 84  00 EFFF FFFE"
		released = "00 84 FE4C 01  80 FF 84 28 01  00 EFFF FFFE"
	)
	releasedHello := otar.Plain(Hex("0C 0008 80 00004D 00002A 00"))
	for name, c := range map[string]struct {
		packet []byte
		start  string
	}{
		"unasked":           {packet: r.Hello(), start: public},
		"today's laptop":    {packet: r.Rekey(kmf.Hello()), start: public},
		"a released laptop": {packet: r.Rekey(releasedHello), start: released},
	} {
		t.Run(name, func(t *testing.T) {
			const wrappedSize = 40
			message, _, err := otar.Parse(c.packet[dli.PreambleSize:])
			OK(t, err)
			Equal(t, kmm.UnableToDecryptID, message.ID)
			Equal(t, Hex(c.start), message.Body[:len(message.Body)-wrappedSize])

			laptop := kmf
			Equal(t, true, Must(laptop.ReadHello(c.packet))(t))
			Equal(t, otar.WarmStartKeyID, laptop.TEK.ID)
		})
	}
}

func TestAnAnswerSaysWhatItAnswers(t *testing.T) {
	r, kmf := rekeyRig(t, profile.Standard)
	load := tell(r, kmf, Must(kmf.Load(placed(key(5, p25.DES))))(t)[0], 1)
	Equal(t, kmm.RekeyAckID, load.ID)
	Equal(t, kmm.RekeyID, load.Answers)
	Equal(t, []kmm.KeyName{{Algorithm: p25.DES, KeyID: 105}}, load.Keys)
	Equal(t, kmm.Changeover{{Old: 1, New: 2}}, tell(r, kmf, rekey.Changeover(1, 2), 2).Changeover)
	Equal(t, kmm.ChangeoverID, tell(r, kmf, rekey.Changeover(7, 8), 3).Answers)
}

func TestAPaddedMessageVerifies(t *testing.T) {
	r, kmf := rekeyRig(t, profile.Standard)
	padded := append(Must(kmf.Seal(rekey.Changeover(1, 2), 1))(t), 0, 0, 0)
	Equal(t, kmm.ChangeoverReplyID, Must(kmf.ReadAnswer(r.Rekey(padded)))(t).ID)
}
