package kmm

import (
	"context"
	"fmt"
	"io"
	"strings"
	"time"
)

// Trace returns a carrier that writes each message to w, decoded and with
// key bytes blanked.
func Trace(carrier Carrier, w io.Writer) Carrier {
	return &tracer{carrier: carrier, w: w, start: time.Now()}
}

type tracer struct {
	carrier Carrier
	w       io.Writer
	start   time.Time
}

// note writes one line: the text, or the error if there is one. It ignores a
// failure to write, which must not stop a key load.
func (t *tracer) note(text string, err error) {
	if err != nil {
		text = "! " + err.Error()
	}
	_, _ = fmt.Fprintf(t.w, "%8.3f %s\n", time.Since(t.start).Seconds(), text)
}

func (t *tracer) Begin(ctx context.Context) (Peer, error) {
	peer, err := t.carrier.Begin(ctx)
	t.note(fmt.Sprintf("exchange opened %+v", peer), err)
	return peer, err
}

func (t *tracer) Exchange(ctx context.Context, message []byte) ([]byte, error) {
	t.note("> "+describe(message), nil)
	reply, err := t.carrier.Exchange(ctx, message)
	t.note("< "+describe(reply), err)
	return reply, err
}

func (t *tracer) End(ctx context.Context) error {
	err := t.carrier.End(ctx)
	t.note("exchange closed", err)
	return err
}

// TraceHandler is Trace, for the radio's end.
func TraceHandler(handler Handler, w io.Writer) Handler {
	return tracedHandler{handler: handler, tracer: &tracer{w: w, start: time.Now()}}
}

type tracedHandler struct {
	handler Handler
	tracer  *tracer
}

func (t tracedHandler) Fill(message []byte) []byte {
	t.tracer.note("< "+describe(message), nil)
	reply := t.handler.Fill(message)
	t.tracer.note("> "+describe(reply), nil)
	return reply
}

func (t tracedHandler) EndFill() {
	t.handler.EndFill()
	t.tracer.note("exchange closed", nil)
}

// describe prints only fields that it has parsed: raw bytes might be a key
// that a faulty radio echoed.
func describe(message []byte) string {
	if message == nil {
		return "no reply"
	}
	m, err := Parse(message)
	if err != nil {
		return err.Error()
	}
	var fields string
	switch m.ID {
	case ModifyKeyID:
		fields = describeKeys(ParseModifyKey(m.Body))
	case RekeyAckID:
		fields = show(ParseRekeyAck(m.Body))
	case RefusalID:
		fields = show(ParseRefusal(m.Body))
	case InventoryID:
		fields = describeInventoryRequest(m.Body)
	case InventoryReplyID:
		fields = describeInventory(m.Body)
	case ChangeoverID, ChangeoverReplyID:
		fields = show(ParseChangeover(m.Body))
	case ChangeRSIID:
		fields = show(ParseChangeRSI(m.Body))
	case ChangeRSIReplyID:
		fields = show(ParseChangeRSIReply(m.Body))
	case LoadConfigID:
		fields = show(ParseConfig(m.Body))
	case LoadConfigReplyID:
		fields = describeConfigReply(ParseConfigReply(m.Body))
	case LoadAuthKeyID:
		fields = show(ParseLoadAuthKey(m.Body)) // a secret prints as a mask
	case AuthKeyLoadedID:
		fields = show(ParseAuthKeyLoaded(m.Body))
	case DeleteAuthKeyID:
		fields = show(ParseDeleteAuthKey(m.Body))
	case AuthKeyDeletedID:
		fields = show(ParseAuthKeyDeleted(m.Body))
	}
	return strings.TrimSpace(fmt.Sprintf("%02X %v, %d bytes %s", uint8(m.ID), m.ID, len(message), fields))
}

func hasType(body []byte, kind InventoryType) bool {
	return len(body) > 0 && InventoryType(body[0]) == kind
}

func describeInventoryRequest(body []byte) string {
	if hasType(body, ListSUIDs) {
		return show(parseSUIDRequest(body))
	}
	return show(ParseInventoryRequest(body))
}

func describeInventory(body []byte) string {
	if hasType(body, ListActiveSUID) || hasType(body, ListSUIDs) {
		return show(ParseSUIDInventory(body))
	}
	return show(ParseInventory(body))
}

func describeConfigReply(config Config, status Status, err error) string {
	if err != nil {
		return err.Error()
	}
	return fmt.Sprintf("%+v %v", config, status)
}

// show prints a parsed body with its control characters escaped, or the error from parsing it.
func show[T any](body T, err error) string {
	if err != nil {
		return err.Error()
	}
	quoted := fmt.Sprintf("%q", fmt.Sprintf("%+v", body))
	return quoted[1 : len(quoted)-1]
}

func describeKeys(m ModifyKey, err error) string {
	if err != nil {
		return err.Error()
	}
	var text strings.Builder
	fmt.Fprintf(&text, "keyset %v, %v, KEK %v/%d", m.Keyset, m.Algorithm, m.KEK.Algorithm, m.KEK.KeyID)
	for _, item := range m.Items {
		fmt.Fprintf(&text, "\n           SLN %d, key ID %d, KEK %t, erase %t, key %s",
			item.SLN, item.KeyID, item.KEK, item.Erase, strings.Repeat("..", item.Key.Len()))
	}
	return text.String()
}
