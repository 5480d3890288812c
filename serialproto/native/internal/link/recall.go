package link

import (
	"context"
	"time"

	"keywright/serialproto/port"
)

const recallInterval = 100 * time.Millisecond

// Recall keeps asking for a radio's factory image, until its boot stage answers.
func Recall(ctx context.Context, p port.Port) error {
	// A write blocks for good once a device that reads nothing has filled up.
	done := make(chan error, 1)
	go func() { done <- keepAsking(ctx, p) }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

func keepAsking(ctx context.Context, p port.Port) error {
	for ctx.Err() == nil {
		if err := signal(p, recall); err != nil {
			return err
		}
		if heard, err := listen(p, recalled, recallInterval); heard || err != nil {
			return err
		}
	}
	return context.Cause(ctx)
}

// AnswerRecall listens for a Recall, and reports whether it answered one.
func AnswerRecall(p port.Port) (bool, error) {
	heard, err := listen(p, recall, 5*recallInterval)
	// A line that has just been powered may lose one answer.
	for i := 0; i < 3 && heard && err == nil; i++ {
		err = signal(p, recalled)
		time.Sleep(recallInterval / 3)
	}
	return heard, err
}

// signal leads with a zero, which ends any noise on the line.
func signal(p port.Port, k kind) error {
	_, err := p.Write(append([]byte{0}, encode(noSession, k, nil)...))
	return err
}

func listen(p port.Port, want kind, patience time.Duration) (heard bool, err error) {
	if err := p.SetReadTimeout(recallInterval / 4); err != nil {
		return false, err
	}
	var frames splitter
	buffer := make([]byte, 256)
	for deadline := time.Now().Add(patience); !heard && err == nil && time.Now().Before(deadline); {
		var n int
		n, err = p.Read(buffer)
		frames.feed(buffer[:n], func(f frame) {
			k, _, ok := f.open(noSession)
			heard = heard || ok && k == want
		})
	}
	return heard, err
}
