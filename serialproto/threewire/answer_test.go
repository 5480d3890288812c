package threewire_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	. "keywright/internal/testkit"
	"keywright/serialproto/threewire"
)

// script is a key loader that sends bursts of bytes. An empty burst is a silence.
type script struct {
	bursts [][]byte
	heard  []byte
}

func (s *script) Wake(context.Context) error { return errors.New("a radio sends no key signature") }

func (s *script) Send(_ context.Context, data []byte) error {
	s.heard = append(s.heard, data...)
	return nil
}

func (s *script) Receive(_ context.Context, timeout time.Duration) (byte, error) {
	if len(s.bursts) == 0 {
		return 0, context.Canceled
	}
	burst := s.bursts[0]
	if len(burst) > 0 {
		s.bursts[0] = burst[1:]
		return burst[0], nil
	}
	if timeout < time.Second {
		return 0, threewire.ErrSilent // the next burst is still to come
	}
	s.bursts = s.bursts[1:]
	if len(s.bursts) == 0 || len(s.bursts[0]) == 0 {
		return 0, threewire.ErrSilent
	}
	return s.Receive(context.Background(), timeout)
}

type echo struct{}

func (echo) Fill(message []byte) []byte { return message }
func (echo) EndFill()                   {}

func recordedFrame(t *testing.T) string {
	_, rest, _ := strings.Cut(string(Read(t, "vectors/three-wire.txt")), "> C2")
	frame, _, _ := strings.Cut(rest, "\n")
	return "C2" + frame
}

func TestAnswer(t *testing.T) {
	frame := recordedFrame(t)
	const whole, answered = "00C0 | FRAME | C1 | 92", "D0 FRAME C1 90"
	for name, c := range map[string]struct {
		loader, want string
		err          error
	}{
		"an exchange":           {loader: whole, want: answered},
		"a long wait before it": {loader: "| | |" + whole, want: answered},
		"calls that piled up":   {loader: "00C0 00C0" + whole, want: answered},
		"a check for a radio":   {loader: "00C0 | C1 | 92 |" + whole, want: "D0 C1 90" + answered},
		"a wrong CRC":           {loader: "00C0 | DAMAGED | C1 | 92 |" + whole, want: "D0 C1 90" + answered},
		"a frame cut short":     {loader: "00C0 | C2 0020 00FF | |" + whole, want: "D0" + answered},
		"a pulled cable":        {loader: "00C0 | FRAME", want: "D0 FRAME", err: threewire.ErrLoaderGone},
		"no loader":             {loader: "| |", err: context.Canceled},
	} {
		t.Run(name, func(t *testing.T) {
			expand := strings.NewReplacer("FRAME", frame, "DAMAGED", strings.Replace(frame, "FFFF", "FFFE", 1)).Replace
			line := &script{}
			for burst := range strings.SplitSeq(expand(c.loader), "|") {
				line.bursts = append(line.bursts, Hex(burst))
			}
			if err := threewire.Answer(t.Context(), line, echo{}); !errors.Is(err, c.err) {
				t.Errorf("got %v, want %v", err, c.err)
			}
			Equal(t, Hex(expand(c.want)), line.heard)
		})
	}
}
