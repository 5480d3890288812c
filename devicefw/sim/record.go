package sim

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"keywright/devicefw"
	"keywright/devicefw/voice"
	"keywright/internal/airlog"
	"keywright/internal/files"
	"keywright/internal/imbe"
	"keywright/personality/model"
	"keywright/serialproto/p25"
)

// This file stands in for a receiver with a monitoring program.

// speech is what a vocoder might make of a second and a half of talk. It says nothing.
var speech = imbe.StandIn(4 * imbe.Superframe)

// Speak sends frames that pass for speech, as text does not, so that a recording can confirm
// the key. They have no words for other radios to show, and only the recorder takes them.
func (p *Panel) Speak() error {
	bursts, err := p.bursts(devicefw.Voice, speech)
	if air := p.air.Load(); air != nil && err == nil && bursts[0].Voice != model.Clear {
		air.record(bursts[:len(speech)/voice.SuperframeSize])
	}
	return p.outcome(err, "")
}

// SpeakClear records an unencrypted call. It stands in for another maker's
// radio that was wrongly programmed, since ours refuse on a secure talkgroup.
func (a *Air) SpeakClear(from p25.UnitID, group p25.TalkgroupID) {
	burst := devicefw.Burst{Voice: model.Digital, From: from, Group: group}
	burst.Data = speech
	a.record([]devicefw.Burst{burst})
}

// record keeps a digital voice call, with its frames as they were sent.
func (a *Air) record(bursts []devicefw.Burst) {
	v := &airlog.Voice{}
	for _, burst := range bursts {
		if burst.Voice == model.Private {
			key := airlog.KeyName{Algorithm: burst.Key.Algorithm, ID: burst.Key.KeyID}
			v.Marks = append(v.Marks, airlog.Mark{Frame: len(v.Frames), Key: key, MI: burst.MI})
		}
		for frame := range slices.Chunk(burst.Data, imbe.FrameSize) {
			v.Frames = append(v.Frames, (*imbe.Frame)(frame).Encode())
		}
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	call := airlog.Call{Time: time.Now(), From: bursts[0].From, Talkgroup: bursts[0].Group, Voice: v}
	a.calls = latest(append(a.calls, call))
}

// WriteRecordings writes each of the latest recorded calls into a folder, as SDRTrunk's .mbe file, and counts them.
func (a *Air) WriteRecordings(folder string) (int, error) {
	a.mu.Lock()
	calls := slices.Clone(a.calls)
	a.mu.Unlock()
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return 0, err
	}
	for i, call := range calls {
		name := fmt.Sprintf("%s_%03d_%d_%d.mbe", call.Time.Format("20060102_150405.000"), i+1, call.Talkgroup, call.From)
		write := func(w io.Writer) error { return airlog.WriteRecording(w, &call) }
		if err := files.WriteFrom(filepath.Join(folder, name), write); err != nil {
			return i, err
		}
	}
	return len(calls), nil
}
