package native

import (
	"bytes"
	"io"
	"testing"

	"keywright/internal/cable"
	. "keywright/internal/testkit"
	"keywright/serialproto/port"
)

// statusOnly is a radio with one service. No public call can send an unknown
// request, so this test is inside the package.
type statusOnly struct{ Session }

func (statusOnly) Status() (Status, error) { return Status{Serial: "X"}, nil }
func (statusOnly) Close()                  {}

func TestUnknownRequestsAndVersionsAreUnsupported(t *testing.T) {
	laptop, radio := cable.New(cable.Options{})
	go func() { _ = Serve(radio, port.DefaultBaud, func() Session { return statusOnly{} }) }()
	c := Must(Dial(t.Context(), laptop))(t)
	defer func() { _ = c.Close() }()
	for _, message := range []string{"01 FF 00000000", "02 01 00000002 ABCD"} {
		Must(c.conn.Write(Hex(message)))(t)
		if _, err := c.receive(t.Context()); !Refused(err, Unsupported) {
			t.Errorf("%s: %v", message, err)
		}
	}
	Equal(t, "X", Must(c.Status(t.Context()))(t).Serial)
}

func FuzzMessages(f *testing.F) {
	f.Add(Hex("01 0B 00000008 000002 ABCD 000000"))
	f.Fuzz(func(t *testing.T, input []byte) {
		code, body, err := readMessage(bytes.NewReader(input))
		if err != nil {
			return
		}
		var again bytes.Buffer
		OK(t, writeMessage(&again, code, body))
		_, back, err := readMessage(io.Reader(&again))
		OK(t, err)
		Equal(t, body, back)
	})
}
