package airlog

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"keywright/internal/imbe"
	. "keywright/internal/testkit"
	"keywright/serialproto/p25"
)

func describe(c *Call) string {
	words := fmt.Sprint(c.From)
	if c.Network.IsKnown() {
		words += "@" + c.Network.String()
	}
	if c.Registration {
		return words + " registers"
	}
	words += fmt.Sprint(" on ", c.Talkgroup)
	if c.Patch {
		words += fmt.Sprint(c.Members)
	}
	if c.Protection == Keyed {
		return fmt.Sprint(words, " ", c.Key.Algorithm, " ", c.Key.ID)
	}
	return words + " " + []string{"unknown", "unmarked", "signaled clear", "clear", "encrypted"}[c.Protection]
}

// read words each call and bad line, in the order in which they come.
func read(file string) (said []string, err error) {
	r := Reader{
		Zone:    time.UTC,
		Call:    func(c *Call) error { said = append(said, describe(c)); return nil },
		BadLine: func(line int, err error) { said = append(said, fmt.Sprint("line ", line, ": ", err)) },
	}
	err = r.Read(strings.NewReader(file))
	return said, err
}

func TestSamples(t *testing.T) {
	for name, want := range map[string][]string{
		"right-key.mbe":   {"7001 on 101 AES-256 6673"},
		"unversioned.mbe": {"7001 on 101 AES-256 6673"},
		"clear.mbe":       {"7002 on 101 clear"},
		"20261201_085900.000_0_Hz_Control_call_events.log": {
			"7001 on 101 AES-256 6673", "7002 on 101 signaled clear", "7003 on 101 AES-256 6672", "7004 registers",
			"7001 on 101 AES-256 6673", "7001 on 101 unknown", "7001 on 101 0xE2 48700",
			"7002 on 900[101 102] signaled clear", "7004@BEE00.123 on 101 encrypted",
		},
		"dsd-events.log": {
			"7001@BEE00.123 on 101 AES-256 6673", "7002@BEE00.123 on 101 unmarked",
			"7003@BEE00.123 on 101 AES-256 6672", "7004@BEE00.123 on 101 encrypted",
		},
		"DSDPlus.event": {
			"7001 on 101 AES-256 6673", "7002 on 101 signaled clear", "7003 on 101 AES-256 6672", "7004 registers",
		},
		"real/p25_adp.mbe":    {"1 on 10 ADP 26985"},
		"real/dsd-events.log": {"5548243@BEE00.6EB on 102 ADP 26227", "5544563@BEE00.6EB on 318 unmarked"},
		"real/DSDPlus.event": {
			"16734160@BEE00.169 registers", "16734160@BEE00.169 registers",
			"16734085@BEE00.169 on 63354 AES-256 5125", "300740@BEE00.169 on 0 signaled clear",
		},
		"real/sdrtrunk_call_events.log": {
			"45021 on 3153 ADP 16387", "4051605 on 40016 unknown", "0 on 945 unknown", "4043469 registers",
			"4043469 registers", "4046286 registers", "4305126 on 945 signaled clear", "4305126 on 945 unknown",
			"4038341 registers", "45021 on 3153 ADP 16387", "5007859 on 50702 AES-256 41445", "4325097 registers",
			"4045224 on 1785[2541 1679 1631 2185] signaled clear", "4006732 registers", "45304 on 597[2551] unknown",
		},
	} {
		t.Run(name, func(t *testing.T) {
			file := Must(os.ReadFile(Interop(t, "samples/air/"+name)))(t)
			Equal(t, want, Must(read(string(file)))(t))
		})
	}
}

const eventsHeader = "TIMESTAMP,DURATION_MS,PROTOCOL,EVENT,FROM,TO,CHANNEL_NUMBER,FREQUENCY,TIMESLOT,DETAILS,EVENT_ID\n"

func row(event, from, to, details, id string) string {
	return fmt.Sprintf(`"2026:12:01:09:00:00","","APCO-25","%s","%s","%s","0-1","851.1","","%s","%s"`+"\r\n",
		event, from, to, details, id)
}

func recording(frames int, marks ...Mark) string {
	var file bytes.Buffer
	voice := &Voice{Frames: make([]imbe.Coded, frames), Marks: marks}
	_ = WriteRecording(&file, &Call{Time: time.Unix(1e9, 0), From: 7, Talkgroup: 101, Voice: voice})
	return file.String()
}

const noise = "PRI4 ENCRYPTION:ACCORDIAN 3 KEY:0" //nolint:misspell // SDRTrunk's spelling

var aes = KeyName{Algorithm: p25.AES256, ID: 5}

var made = []struct {
	name, file string
	want       []string
}{
	{
		name: "events that fill in late",
		file: "\xEF\xBB\xBF" + eventsHeader + row("Group Call", "", "", "GRANT PRI4", "1") +
			row("Group Call", "8", `[a ""b"" (9)] (102)`, "GRANT PRI4", "2") +
			row("Group Call", "7", " (101)", "GRANT ENCRYPTION:DES OFB KEY:3", "1") +
			row("Group Call", "7", " (101)", "GRANT PRI4", "1") +
			row("Group Call", "9", " (101)", "GRANT PRIVATE", "1"),
		want: []string{"7 on 101 DES-OFB 3", "8 on 102 signaled clear", "9 on 101 unknown"},
	},
	{
		name: "events that are not what they seem",
		file: eventsHeader + row("Group Call", "16777213", " (101)", noise, "1") +
			row("Unit To Unit Call", "ISSI 1.2.3", " (101)", "PRI4", "2") + row("Page", "4", " (7)", "", "3") +
			row("Register", "", " (ROAM 9(1.2.3))", "", "4") + row("Call", "10.0.0.1", "", "", "5"),
		want: []string{
			"0 on 101 unknown", "3@00001.002 on 0 signaled clear", "3@00001.002 registers", "0 on 0 unknown",
		},
	},
	{
		name: "bad lines among events",
		file: eventsHeader + "\"2026:12\n" + strings.Repeat("x", 2*MaxLine) + "\na,b\n" +
			row("Group Call", "7", " (70000)", "", "1") + row("Group Call", "7", " (101)", "PRI4", "2"),
		want: []string{
			"line 2: its quotes do not pair up", "line 3: it is longer than 64 KiB",
			"line 4: it has 2 cells, and a call event has at least 10",
			"line 5: its talkgroup is not a number of 16 bits or fewer", "7 on 101 signaled clear",
		},
	},
	{
		name: "DSD",
		file: "2026-12-01 09:00:02 [Fire] p25P1 TGT: 00000010; SRC: 00000017; ENC; ALG: 84; KID: 0010; Group;\n" +
			"2026-12-01 09:00:03 [CRC ERR] P25p1 TGT: 00000010; SRC: 00000018; Group;\n" +
			"2026-12-01 09:00:04 DMR TGT: 00000010; SRC: 00000019; Group;\n" +
			"2026-12-01 09:00:05 P25p2 TGT: 00000010; SRC: 00000020; Private; SName: x; SRC: 1;\n" +
			"2026-13-01 09:00:06 P25p1 TGT: 00000010; SRC: 00000021; Group;\n",
		want: []string{"17 on 10 AES-256 16", "20 on 0 unmarked", "line 5: it does not start with a date and time"},
	},
	{
		name: "DSDPlus",
		file: "2026/12/01  09:00:00  Group call; TG=101  RID=7 [Jos\xE9 RID=9]  Ch=1\r\n" +
			"2026/12/01  09:00:01  DCC=1  Group call; TG=101  RID=8  1s\r\n" +
			"2026/12/01  09:00:02  Enc Group call; TG=101  RID=7  Alg=AES  KeyID=10 (16)  2s\r\n",
		want: []string{"7 on 101 AES-256 16"},
	},
	{name: "a fragment too short for a mark", file: recording(17), want: []string{"7 on 101 unknown"}},
	{name: "a clear recording", file: recording(36), want: []string{"7 on 101 clear"}},
	{name: "a keyed recording", file: recording(18, Mark{Key: aes}), want: []string{"7 on 101 AES-256 5"}},
	{name: "a last talker with no mark", file: recording(72, Mark{Key: aes}), want: []string{"7 on 101 unknown"}},
}

func TestMadeFiles(t *testing.T) {
	for _, c := range made {
		t.Run(c.name, func(t *testing.T) { Equal(t, c.want, Must(read(c.file))(t)) })
	}
}

func TestEveryEventOfALongLogComesOnce(t *testing.T) {
	var log strings.Builder
	var want []string
	for i := 1; i <= 2*OpenEvents+5; i++ {
		log.WriteString(row("Group Call", fmt.Sprint(i), " (1)", "PRI4", fmt.Sprint(i)))
		log.WriteString(row("Group Call", "", " (1)", "PRI4 ENCRYPTED", fmt.Sprint(max(1, i-100))))
		if i <= 2*OpenEvents+5-100 {
			want = append(want, fmt.Sprint(i, " on 1 encrypted"))
		} else {
			want = append(want, fmt.Sprint(i, " on 1 signaled clear"))
		}
	}
	Equal(t, want, Must(read(log.String()))(t))
}

func TestTimesAreInTheLogsZone(t *testing.T) {
	var at time.Time
	r := Reader{Zone: time.FixedZone("", -6*3600), Call: func(c *Call) error { at = c.Time; return nil }}
	OK(t, r.Read(strings.NewReader(row("Call", "7", "", "", "1"))))
	Equal(t, time.Date(2026, 12, 1, 15, 0, 0, 0, time.UTC), at)
}

func TestFilesThatAreNotReadAreNamed(t *testing.T) {
	for file, why := range map[string]string{
		"":             "empty",
		".imb\x00\x01": "DSD-FME recording",
		`{"talkgroup": 1, "encrypted": 1, "srcList": []}`:     "Trunk Recorder",
		"12/01/26 09:00:00.1 voice update:  tg(101), freq(1)": "OP25",
		"M: 2026-12-01 09:00:00.123 (RF) P25, HDU":            "dvmhost",
		`{"protocol": "DMR", "frames": []}`:                   "another protocol",
	} {
		_, err := read(file)
		_, isNotRead := errors.AsType[NotRead](err)
		Equal(t, true, isNotRead)
		ErrorHas(t, err, why)
	}
}

func TestBadRecordings(t *testing.T) {
	good := recording(18, Mark{Key: aes})
	for file, why := range map[string]string{
		good[:len(good)/2]: "cut short",
		strings.Replace(good, `"version": 2`, `"version": 3`, 1): "version 3",
		strings.Replace(good, `"hex": "00`, `"hex": "`, 1):       "frame 1 is not 18 bytes",
		strings.Replace(good, `132`, `1320`, 1):                  "encryption_algorithm",
		strings.Replace(good, `"7"`, `"x"`, 1):                   "radio ID",
		good + strings.Repeat(" ", MaxRecording):                 "larger than 16 MiB",
	} {
		_, err := read(file)
		ErrorHas(t, err, why)
	}
}

// fuzz gives one reader any bytes, whatever they look like.
func fuzz(f *testing.F, readAs func(*Reader) error) {
	for _, c := range made {
		f.Add(c.file[:min(len(c.file), 4000)])
	}
	f.Fuzz(func(t *testing.T, file string) {
		r := Reader{BadLine: func(int, error) {}, Call: func(c *Call) error {
			if c.From >= firstSystemUnit || c.Protection == Keyed && c.Key.Algorithm == 0 || c.Time.Year() > 10000 {
				t.Errorf("read %+v", c)
			}
			return nil
		}}
		_ = r.Read(strings.NewReader(file))
		r.in.Reset(strings.NewReader(file))
		_ = readAs(&r)
	})
}

func FuzzRecording(f *testing.F)  { fuzz(f, (*Reader).readRecording) }
func FuzzCallEvents(f *testing.F) { fuzz(f, (*Reader).readCallEvents) }
func FuzzDSD(f *testing.F)        { fuzz(f, (*Reader).readDSD) }
func FuzzDSDPlus(f *testing.F)    { fuzz(f, (*Reader).readDSDPlus) }
