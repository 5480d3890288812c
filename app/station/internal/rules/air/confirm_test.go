package air_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"time"

	"keywright/app/station/internal/rules/air"
	"keywright/internal/airlog"
	. "keywright/internal/testkit"
	"keywright/internal/testkit/calls"
	"keywright/keyloader/keyfile"
	"keywright/serialproto/p25"
)

// sampleKey is that of the samples in testdata.
var sampleKey = Hex("000102030405060708090A0B0C0D0E0F101112131415161718191A1B1C1D1E1F")

func read(t *testing.T, path string, use func(*airlog.Call)) {
	r := airlog.Reader{
		Zone:    time.UTC,
		Call:    func(c *airlog.Call) error { use(c); return nil },
		BadLine: func(line int, err error) { t.Errorf("line %d: %v", line, err) },
	}
	OK(t, r.Read(bytes.NewReader(Must(os.ReadFile(path))(t))))
}

func sampleOf(t *testing.T, path string) (sample air.Sample) {
	read(t, path, func(c *airlog.Call) { sample = air.NewSample(c.Voice) })
	return sample
}

type result struct {
	Outcome air.Outcome
	Score   int
}

func try(t *testing.T, sample air.Sample, algorithm p25.Algorithm, key []byte) result {
	outcome, evidence := sample.Try(Must(air.NewCipher(algorithm, p25.NewSecret(key)))(t))
	return result{Outcome: outcome, Score: int(math.Round(float64(evidence)))}
}

func confirmsNoWrongKey(t *testing.T, sample air.Sample, algorithm p25.Algorithm) {
	random := rand.NewChaCha8([32]byte{31})
	key := make([]byte, algorithm.KeySize())
	best := math.MinInt
	for range 10_000 {
		_, _ = random.Read(key)
		got := try(t, sample, algorithm, key)
		if got.Outcome == air.Confirmed {
			t.Fatalf("wrong key %X is confirmed, with %d bits", key, got.Score)
		}
		best = max(best, got.Score)
	}
	t.Logf("the best wrong key scores %d", best)
}

func TestRealCalls(t *testing.T) {
	list := Must(os.ReadFile(Interop(t, "samples/air/real/keys.csv")))(t)
	keys := Must(keyfile.ReadTable(list, keyfile.Options{}))(t).Keys
	for i, c := range []struct {
		name  string
		score int
	}{{name: "aes256_1", score: 1130}, {name: "des_ofb_1", score: 1252}, {name: "adp", score: 1867}} {
		t.Run(c.name, func(t *testing.T) {
			sample := sampleOf(t, Interop(t, "samples/air/real/p25_"+c.name+".mbe"))
			algorithm, key := keys[i].Algorithm, keys[i].Material.Reveal()
			Equal(t, result{Outcome: air.Confirmed, Score: c.score}, try(t, sample, algorithm, key))
			key[0] ^= 0x80
			Equal(t, air.OtherBytes, try(t, sample, algorithm, key).Outcome)
			confirmsNoWrongKey(t, sample, algorithm)
		})
	}
}

func TestMadeCalls(t *testing.T) {
	for name, want := range map[string]result{
		"right-key":   {Outcome: air.Confirmed, Score: 281},
		"unversioned": {Outcome: air.Confirmed, Score: 281},
		"late-entry":  {Outcome: air.Confirmed, Score: 211},
		"other-bytes": {Outcome: air.OtherBytes, Score: -178},
	} {
		Equal(t, want, try(t, sampleOf(t, Path("air/"+name+".mbe")), p25.AES256, sampleKey))
	}
	confirmsNoWrongKey(t, sampleOf(t, Path("air/right-key.mbe")), p25.AES256)
}

func TestADoubtfulRecordingNeverBlamesTheKey(t *testing.T) {
	otherKey := bytes.Repeat([]byte{7}, 32)
	call := calls.Call{Time: time.Unix(1e9, 0), From: 7, KeyID: 1, Key: otherKey}
	for name, c := range map[string]struct {
		spoil func(*airlog.Voice)
		want  air.Outcome
	}{
		"sound":       {spoil: func(*airlog.Voice) {}, want: air.OtherBytes},
		"unversioned": {spoil: func(v *airlog.Voice) { v.Unversioned = true }},
		"short":       {spoil: func(v *airlog.Voice) { v.Frames, v.Marks = v.Frames[:54], v.Marks[:3] }},
		"a wrong MI":  {spoil: func(v *airlog.Voice) { v.Marks[2].MI[0]++ }},
		"noisy": {spoil: func(v *airlog.Voice) {
			for i := range v.Frames {
				v.Frames[i][0] ^= 0xC0
			}
		}},
		"lost frames": {spoil: func(v *airlog.Voice) {
			v.Frames = slices.Delete(v.Frames, 20, 21)
			v.Marks[2].Frame--
			v.Marks[3].Frame--
		}},
	} {
		t.Run(name, func(t *testing.T) {
			v := call.Voice(4)
			c.spoil(v)
			Equal(t, c.want, try(t, air.NewSample(v), p25.AES256, sampleKey).Outcome)
			Equal(t, air.Confirmed, try(t, air.NewSample(v), p25.AES256, otherKey).Outcome)
		})
	}
}

func TestAnEarlierTalkerInTheFileConfirmsNothing(t *testing.T) {
	v := calls.Call{Time: time.Unix(1e9, 0), From: 7, KeyID: 1, Key: sampleKey}.Voice(30)
	last := calls.Call{Time: time.Unix(1e9, 0), From: 8, KeyID: 1, Key: make([]byte, 32)}.Voice(4)
	for _, mark := range last.Marks {
		mark.Frame += len(v.Frames)
		v.Marks = append(v.Marks, mark)
	}
	v.Frames = append(v.Frames, last.Frames...)
	Equal(t, air.OtherBytes, try(t, air.NewSample(v), p25.AES256, sampleKey).Outcome)
}
