package native_test

import (
	"context"
	"testing"

	"keywright/internal/cable"
	. "keywright/internal/testkit"
	"keywright/serialproto/native"
	"keywright/serialproto/port"
)

// fullPort takes no byte, and says when a write has begun.
type fullPort struct {
	port.Port
	writing func()
	closed  <-chan struct{}
}

func (p fullPort) Write([]byte) (int, error) {
	p.writing()
	<-p.closed
	return 0, port.ErrUnplugged
}

func TestARecallCanBeCancelledOnAFullPort(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	ErrorHas(t, native.Recall(ctx, fullPort{writing: cancel, closed: t.Context().Done()}), "canceled")
}

func TestOnlyARecallHoldsTheBootStage(t *testing.T) {
	laptop, radio := cable.New(cable.Options{})
	Must(laptop.Write(native.Probe()))(t)
	Equal(t, false, Must(native.AnswerRecall(radio))(t))

	answered := make(chan error)
	go func() { answered <- native.Recall(t.Context(), laptop) }()
	for !Must(native.AnswerRecall(radio))(t) {
		t.Log("the laptop has not begun yet")
	}
	OK(t, <-answered)

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	ErrorHas(t, native.Recall(cancelled, laptop), "canceled")
}
