// Package air holds the rules about recorded calls: whether one decrypts under a key, what it
// shows of a radio, and how such findings are counted and when they stand.
//
// Nothing on the air is authenticated, and a recording can be replayed, so a finding is about a
// transmitter that uses a radio's ID. No finding changes what a radio is recorded as holding.
package air

import (
	"crypto/rc4" //nolint:staticcheck // ADP is RC4
	"crypto/subtle"
	"slices"

	"keywright/devicefw/voice"
	"keywright/internal/airlog"
	"keywright/internal/imbe"
	"keywright/serialproto/p25"
)

// Cipher decrypts a superframe in place.
type Cipher interface {
	Superframe(frames *voice.Superframe, mi p25.MI) p25.MI
	Wipe()
}

// CanConfirm reports whether calls of an algorithm can be decrypted here.
func CanConfirm(algorithm p25.Algorithm) bool {
	return algorithm == p25.AES256 || algorithm == p25.DES || algorithm == p25.ADP
}

// NewCipher keeps no reference to the key.
func NewCipher(algorithm p25.Algorithm, key p25.Secret) (Cipher, error) {
	if algorithm == p25.ADP && key.Len() == algorithm.KeySize() {
		if _, err := rc4.NewCipher([]byte{0}); err != nil {
			return nil, err // Go's FIPS 140-only mode refuses it
		}
		return &adp{key: key.Clone()}, nil
	}
	cipher, err := voice.New(algorithm, key)
	if err != nil {
		return nil, err
	}
	return cipher, nil
}

// adp is RC4, keyed anew for each superframe with the key and then the MI.
type adp struct{ key p25.Secret }

func (a *adp) Superframe(frames *voice.Superframe, mi p25.MI) p25.MI {
	const (
		dropped      = 256 + imbe.FrameSize
		lowSpeedData = 2
	)
	seed := slices.Concat(a.key.Reveal(), mi[:8])
	defer clear(seed)
	cipher, _ := rc4.NewCipher(seed) // 13 bytes is a valid size
	var whole [dropped + voice.SuperframeSize + 2*lowSpeedData]byte
	defer clear(whole[:])
	cipher.XORKeyStream(whole[:], whole[:])
	*cipher = rc4.Cipher{}
	stream := whole[dropped:]
	for i := range imbe.Superframe {
		if i%9 == 8 {
			stream = stream[lowSpeedData:]
		}
		frame := frames[i*imbe.FrameSize:][:imbe.FrameSize]
		stream = stream[subtle.XORBytes(frame, frame, stream):]
	}
	return voice.NextMI(mi)
}

func (a *adp) Wipe() { a.key.Wipe() }

// Outcome is what trying a key on a call shows.
type Outcome int

// The outcomes.
const (
	Undecided Outcome = iota
	Confirmed
	OtherBytes
)

const (
	// decisive is the evidence that a wrong key reaches once in 2^40 calls at most.
	decisive imbe.Evidence = 40
	// soundNeeded is how many sound superframes it takes to say that a call does not decrypt.
	soundNeeded = 3
	// fewCorrected is the most bits that were corrected in a sound superframe: one a frame.
	fewCorrected = imbe.Superframe
	// longestGap is how many superframes in a row one talker's marks may be lost for.
	longestGap = 8
)

// Sample is the superframes of a recording that a key can be tried on, still encrypted.
type Sample []superframe

type superframe struct {
	frames voice.Superframe
	size   int
	mi     p25.MI
	// isSound is set if it is sure to give speech under the right key: it was well
	// received, and the next mark bears out its own.
	isSound bool
}

// NewSample leaves out any superframe that lost a frame, and those of an earlier talker.
func NewSample(v *airlog.Voice) (sample Sample) {
	marks := lastTalker(v.Marks)
	sample = make(Sample, 0, len(marks))
	for i, mark := range marks {
		isLast := i == len(marks)-1
		isChained := !isLast && marks[i+1].Frame == mark.Frame+imbe.Superframe && marks[i+1].MI == voice.NextMI(mark.MI)
		left := len(v.Frames) - mark.Frame
		if left <= 0 || !isChained && left > imbe.Superframe {
			continue
		}
		s := superframe{mi: mark.MI}
		corrected := 0
		for j := range min(left, imbe.Superframe) {
			frame, bits := v.Frames[mark.Frame+j].Decode()
			s.size += copy(s.frames[s.size:], frame[:])
			corrected += bits
		}
		s.isSound = isChained && corrected <= fewCorrected && !v.Unversioned
		sample = append(sample, s)
	}
	return sample
}

// lastTalker returns the marks that lead to the last. Each talker starts from a new MI.
func lastTalker(all []airlog.Mark) (marks []airlog.Mark) {
	for _, mark := range slices.Backward(all) {
		if len(marks) == 0 || leadsTo(mark, marks[len(marks)-1]) {
			marks = append(marks, mark)
		}
	}
	slices.Reverse(marks)
	return marks
}

func leadsTo(mark, later airlog.Mark) bool {
	for range longestGap {
		mark.MI = voice.NextMI(mark.MI)
		if mark.MI == later.MI {
			return mark.Key == later.Key
		}
	}
	return false
}

// Try decrypts the sample, weighs it as speech, and keeps none of it.
func (s Sample) Try(cipher Cipher) (Outcome, imbe.Evidence) {
	var all, ofSound imbe.Evidence
	sound := 0
	plain := new(voice.Superframe)
	defer clear(plain[:])
	for i := range s {
		*plain = s[i].frames
		cipher.Superframe(plain, s[i].mi)
		evidence := imbe.Speech(plain[:s[i].size])
		all += evidence
		if s[i].isSound {
			ofSound += evidence
			sound++
		}
	}
	switch {
	case all >= decisive:
		return Confirmed, all
	case sound >= soundNeeded && max(all, ofSound) <= -decisive:
		return OtherBytes, all
	}
	return Undecided, all
}
