package airlog

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"time"

	"keywright/internal/imbe"
	"keywright/serialproto/p25"
)

// This file reads and writes SDRTrunk's .mbe files, of which each is one transmission.

// MaxRecording is the largest such file, and about an hour of one call.
const MaxRecording = 16 << 20

const (
	phase1 = "APCO25-PHASE1"
	phase2 = "APCO25-PHASE2"
	// frameTime is how long one frame lasts.
	frameTime = 20 * time.Millisecond
	// markLead is how many frames before its superframe a mark stands, in a file with no version.
	markLead = 9
	// surelyMarked is how many frames of an encrypted call are sure to include a mark.
	surelyMarked = 2 * imbe.Superframe
)

type recordingFile struct {
	Protocol  string          `json:"protocol"`
	Version   int             `json:"version,omitempty"`
	CallType  string          `json:"call_type"`
	From      string          `json:"from,omitempty"`
	To        string          `json:"to,omitempty"`
	Encrypted *bool           `json:"encrypted"`
	Frames    []recordedFrame `json:"frames"`
}

type recordedFrame struct {
	Algorithm p25.Algorithm `json:"encryption_algorithm,omitempty"`
	KeyID     p25.KeyID     `json:"encryption_key_id,omitempty"`
	MI        string        `json:"encryption_mi,omitempty"`
	Time      int64         `json:"time"`
	Hex       string        `json:"hex"`
}

// Voice is a recording's frames, still encrypted.
type Voice struct {
	Frames []imbe.Coded
	// Marks are in order. The last has the call's key.
	Marks []Mark
	// Unversioned is set for a file whose marks are placed by a rule that no real file has borne out.
	Unversioned bool
}

// Mark is an encryption header, and the frame at which the superframe that it governs starts.
type Mark struct {
	Frame int
	Key   KeyName
	MI    p25.MI
}

func (r *Reader) readRecording() error {
	r.whole.Reset()
	if _, err := r.whole.ReadFrom(io.LimitReader(r.in, MaxRecording+1)); err != nil {
		return err
	}
	if r.whole.Len() > MaxRecording {
		return fmt.Errorf("it is larger than %d MiB, which no one call is", MaxRecording>>20)
	}
	var file recordingFile
	if err := json.Unmarshal(r.whole.Bytes(), &file); err != nil {
		if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			return fmt.Errorf("its %s is not as SDRTrunk writes it", wrong.Field)
		}
		return errors.New("it is cut short, or is not JSON")
	}
	call, err := file.call()
	if err != nil {
		return err
	}
	return r.Call(call)
}

func (f *recordingFile) call() (*Call, error) {
	switch {
	case f.Protocol != phase1 && f.Protocol != phase2:
		return nil, NotRead("it is a recording of another protocol than P25")
	case f.Version != 0 && f.Version != 2:
		return nil, fmt.Errorf("it is of version %d, and only version 2 and files with none are known", f.Version)
	case len(f.Frames) == 0:
		return nil, errors.New("it has no frames")
	}
	call := &Call{Format: Recording, Time: time.UnixMilli(f.Frames[0].Time).UTC().Truncate(time.Second)}
	if f.Frames[0].Time <= 0 || call.Time.Year() > 9000 {
		return nil, errors.New("its first frame has no believable time")
	}
	var n numbers
	if f.From != "" {
		n.parseUnit(call, f.From)
	}
	if f.CallType == "GROUP" {
		n.parseGroup(call, f.To)
	}
	if n.err != nil {
		return nil, errors.New(n.err.Error()) // the whole file is at fault, and no line
	}
	f.readProtection(call)
	if call.Protection != Keyed || f.Protocol != phase1 {
		return call, nil
	}
	var err error
	call.Voice, err = f.voice()
	return call, err
}

// readProtection goes by the file's end, since a file can hold two talkers, and has the last one's ID.
func (f *recordingFile) readProtection(call *Call) {
	last := len(f.Frames) - 1
	for last >= 0 && f.Frames[last].Algorithm == 0 {
		last--
	}
	unmarked := len(f.Frames) - last - 1
	switch {
	case last >= 0 && f.Protocol == phase1 && unmarked >= surelyMarked:
		// Either marks were lost, or another talker went on in the clear.
	case last >= 0:
		call.setKey(f.Frames[last].Algorithm, f.Frames[last].KeyID)
	case f.Encrypted == nil:
	case *f.Encrypted:
		call.Protection = Encrypted
	case unmarked >= surelyMarked:
		call.Protection = Clear
	}
}

func (f *recordingFile) voice() (*Voice, error) {
	v := &Voice{Frames: make([]imbe.Coded, len(f.Frames)), Unversioned: f.Version == 0}
	for i := range f.Frames {
		frame := &f.Frames[i]
		if !decodeHex(v.Frames[i][:], frame.Hex) {
			return nil, fmt.Errorf("frame %d is not %d bytes in hex", i+1, imbe.CodedSize)
		}
		if frame.Algorithm == 0 {
			continue
		}
		mark := Mark{Frame: i, Key: KeyName{Algorithm: frame.Algorithm, ID: frame.KeyID}}
		if v.Unversioned && i > 0 {
			mark.Frame += markLead
		}
		const counted = 8
		if !decodeHex(mark.MI[:counted], frame.MI[:min(len(frame.MI), 2*counted)]) {
			return nil, fmt.Errorf("frame %d has no message indicator in hex", i+1)
		}
		v.Marks = append(v.Marks, mark)
	}
	return v, nil
}

func decodeHex(into []byte, digits string) bool {
	if len(digits) != 2*len(into) {
		return false
	}
	_, err := hex.Decode(into, []byte(digits))
	return err == nil
}

// WriteRecording writes a Phase 1 call as SDRTrunk does. A clear one has a Voice with no marks.
func WriteRecording(w io.Writer, call *Call) error {
	file := recordingFile{
		Protocol:  phase1,
		Version:   2,
		CallType:  "INDIVIDUAL",
		From:      strconv.Itoa(int(call.From)),
		Encrypted: new(len(call.Voice.Marks) > 0),
	}
	if call.Talkgroup != 0 {
		file.CallType = "GROUP"
		file.To = strconv.Itoa(int(call.Talkgroup))
	}
	for i, coded := range call.Voice.Frames {
		at := call.Time.Add(time.Duration(i) * frameTime)
		file.Frames = append(file.Frames, recordedFrame{Time: at.UnixMilli(), Hex: fmt.Sprintf("%X", coded[:])})
	}
	for _, mark := range call.Voice.Marks {
		frame := &file.Frames[mark.Frame]
		frame.Algorithm = mark.Key.Algorithm
		frame.KeyID = mark.Key.ID
		frame.MI = fmt.Sprintf("%X", mark.MI[:])
	}
	out := json.NewEncoder(w)
	out.SetIndent("", "  ")
	return out.Encode(file)
}
