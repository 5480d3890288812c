package link

import (
	"bytes"
	"sync"
	"testing"
)

// The CRC keeps a fuzzer from reaching a stream through the port, so this
// test frames its input itself.
func FuzzFrames(f *testing.F) {
	f.Add(Probe())
	f.Add([]byte{byte(data), 0, 1, 0, 0, 'x', 0xFE, byte(ack), 0, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 2})
	f.Add(bytes.Repeat([]byte{3}, 253))
	f.Fuzz(func(t *testing.T, input []byte) {
		Recognize(input)
		l := &Link{}
		l.changed = sync.NewCond(&l.mu)
		s := newStream(l, 7)
		s.unsent = make([]byte, 4*maxSegment)
		for part := range bytes.SplitSeq(input, []byte{0xFE}) {
			if len(part) == 0 || len(part) > maxSegment {
				continue
			}
			var k kind
			var body []byte
			new(splitter).feed(encode(7, kind(part[0]), part[1:]), func(f frame) { k, body, _ = f.open(7) })
			if k != kind(part[0]) || !bytes.Equal(body, part[1:]) {
				t.Fatalf("%X came back as %X %X", part, k, body)
			}
			s.nextFrame()
			s.receive(k, body)
		}
	})
}
