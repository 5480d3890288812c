// Package calls makes recordings and logs of P25 calls, for tests and benchmarks.
package calls

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"time"

	"keywright/devicefw/voice"
	"keywright/internal/airlog"
	"keywright/internal/imbe"
	"keywright/serialproto/p25"
)

// Call is one transmission on a talkgroup. With no Key it is clear.
type Call struct {
	Time      time.Time
	From      p25.UnitID
	Talkgroup p25.TalkgroupID
	KeyID     p25.KeyID
	// Key is for AES-256.
	Key []byte
}

// Voice is some superframes of the call, as they are sent.
func (c Call) Voice(superframes int) *airlog.Voice {
	v := &airlog.Voice{}
	cipher, _ := voice.New(p25.AES256, p25.NewSecret(c.Key)) // nil for a clear call
	var mi p25.MI
	binary.BigEndian.PutUint64(mi[:], uint64(c.Time.Unix())<<24|uint64(c.From))
	for plain := range slices.Chunk(imbe.StandIn(superframes*imbe.Superframe), voice.SuperframeSize) {
		if cipher != nil {
			name := airlog.KeyName{Algorithm: p25.AES256, ID: c.KeyID}
			v.Marks = append(v.Marks, airlog.Mark{Frame: len(v.Frames), Key: name, MI: mi})
			mi = cipher.Superframe((*voice.Superframe)(plain), mi)
		}
		for frame := range slices.Chunk(plain, imbe.FrameSize) {
			v.Frames = append(v.Frames, (*imbe.Frame)(frame).Encode())
		}
	}
	return v
}

// Recording is the call as an .mbe file.
func (c Call) Recording(superframes int) []byte {
	var file bytes.Buffer
	call := airlog.Call{Time: c.Time, From: c.From, Talkgroup: c.Talkgroup, Voice: c.Voice(superframes)}
	_ = airlog.WriteRecording(&file, &call) // a buffer takes anything
	return file.Bytes()
}

// Event is the call as a row of SDRTrunk's call events, in the zone of its time.
func (c Call) Event(id int) string {
	event, details := "Group Call", "PHASE 1 CHANNEL GRANT PRI4 CIRCUIT"
	if c.Key != nil {
		event = "Encrypted Group Call"
		details = fmt.Sprint("PHASE 1 CHANNEL GRANT PRI4 ENCRYPTED CIRCUIT ENCRYPTION:AES-256 KEY:", c.KeyID)
	}
	return fmt.Sprintf(`"%s","2340","APCO-25","%s","%d","[Dispatch] (%d)","0-101","851.637500","","%s","%d"`+"\n",
		c.Time.Format("2006:01:02:15:04:05"), event, c.From, c.Talkgroup, details, id)
}
