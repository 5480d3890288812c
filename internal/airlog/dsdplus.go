package airlog

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"keywright/serialproto/p25"
)

// The end line of a DSDPlus call is looked for this long after its start line, and among this many calls.
const (
	longestCall = 5 * time.Minute
	openCalls   = 256
)

var (
	dsdPlusAlias    = regexp.MustCompile(`\[[^\]]*\]`)
	dsdPlusDuration = regexp.MustCompile(` \d+s$`)
)

var dsdPlusAlgorithms = map[string]p25.Algorithm{
	"AES": p25.AES256, "AES256": p25.AES256, "DES": p25.DES, "DES-OFB": p25.DES, "ADP": p25.ADP, "RC4": p25.ADP,
}

// dsdPlusLog is DSDPlus.event being read.
type dsdPlusLog struct {
	emit    func(*Call) error
	network Network
	// open are the calls that have had a start line and no end line.
	open []Call
}

func (r *Reader) readDSDPlus() error {
	clock := r.clock("2006/01/02  15:04:05")
	log := dsdPlusLog{emit: r.Call}
	err := r.eachLine(func(line string) error {
		at, rest, err := clock.cut(line)
		if err != nil {
			return err
		}
		return log.read(at, rest)
	})
	for len(log.open) > 0 && err == nil {
		err = log.close(0)
	}
	return err
}

func (l *dsdPlusLog) read(at time.Time, line string) error {
	var n numbers
	kind, items, _ := strings.Cut(line, ";")
	if _, named, isNetwork := strings.Cut(kind, "Current network:"); isNetwork {
		id, _, _ := strings.Cut(strings.TrimSpace(named), " ")
		l.network, _ = n.network(id, ".", 16)
		if n.err != nil {
			l.network = Network{} // another protocol's
		}
		return nil
	}
	call := Call{Format: DSDPlus, Time: at, Network: l.network}
	isGroup := strings.HasSuffix(kind, "Group call")
	switch {
	case strings.Contains(kind, "DCC="), strings.Contains(kind, "RAN="): // DMR and NXDN
		return nil
	case strings.HasSuffix(kind, "Registration"), strings.HasSuffix(kind, "Affiliation"):
		call.Registration = true
	case !isGroup && !strings.HasSuffix(kind, "Private call"):
		return nil
	case strings.Contains(kind, " Enc "):
		call.Protection = Encrypted
	default:
		call.Protection = SignaledClear
	}
	if n.parseDSDPlus(&call, items, isGroup); n.err != nil {
		return n.err
	}
	if call.Registration {
		return l.emit(&call)
	}
	return l.add(&call, dsdPlusDuration.MatchString(items))
}

func (n *numbers) parseDSDPlus(call *Call, items string, isGroup bool) {
	var algorithm p25.Algorithm
	for item := range strings.FieldsSeq(dsdPlusAlias.ReplaceAllString(items, " ")) {
		name, value, _ := strings.Cut(item, "=")
		switch name {
		case "TG", "Tgt":
			if isGroup {
				call.Talkgroup = p25.TalkgroupID(n.read("talkgroup", value, 10, 16))
			}
		case "RID", "Src":
			call.setFrom(n.unit(value))
		case "Alg":
			algorithm = dsdPlusAlgorithms[value]
			call.Protection = Encrypted
		case "KeyID":
			call.setKey(algorithm, p25.KeyID(n.read("key ID", value, 16, 16)))
		}
	}
}

// add joins an end line to its start line.
func (l *dsdPlusLog) add(call *Call, isEnd bool) error {
	i := slices.IndexFunc(l.open, func(c Call) bool { return c.From == call.From && c.Talkgroup == call.Talkgroup })
	if i >= 0 && isEnd && call.Time.Sub(l.open[i].Time) <= longestCall {
		l.open[i].update(call)
		return l.close(i)
	}
	if i >= 0 || len(l.open) == openCalls {
		if err := l.close(max(i, 0)); err != nil {
			return err
		}
	}
	if isEnd {
		return l.emit(call)
	}
	l.open = append(l.open, *call)
	return nil
}

func (l *dsdPlusLog) close(i int) error {
	err := l.emit(&l.open[i])
	l.open = slices.Delete(l.open, i, i+1)
	return err
}
