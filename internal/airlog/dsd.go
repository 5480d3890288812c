package airlog

import (
	"strings"

	"keywright/serialproto/p25"
)

// readDSD reads the event log of DSD-FME or dsd-neo, which has a line for each talker.
func (r *Reader) readDSD() error {
	clock := r.clock("2006-01-02 15:04:05")
	var call Call
	return r.eachLine(func(line string) error {
		if line[0] == ' ' {
			return nil
		}
		at, rest, err := clock.cut(line)
		if err != nil {
			return err
		}
		items, isCall := cutDSDProtocol(rest)
		if !isCall {
			return nil
		}
		call = Call{Format: DSDFME, Time: at, Protection: Unmarked}
		if err := parseDSD(&call, items); err != nil {
			return err
		}
		return r.Call(&call)
	})
}

// cutDSDProtocol is false for another protocol's line, and for one that failed its checksum.
func cutDSDProtocol(line string) (items string, isCall bool) {
	line = strings.TrimSpace(line)
	for strings.HasPrefix(line, "[") {
		tag, rest, _ := strings.Cut(line[1:], "]")
		if tag == "CRC ERR" {
			return "", false
		}
		line = strings.TrimSpace(rest)
	}
	protocol, items, _ := strings.Cut(line, " ")
	return items, strings.EqualFold(protocol, "P25p1") || strings.EqualFold(protocol, "P25p2")
}

// parseDSD stops at the call's type, since the names that follow it are any text.
func parseDSD(call *Call, items string) error {
	var n numbers
	var target, algorithm uint32
	hasSource := false
	for item := range strings.SplitSeq(items, ";") {
		name, value, _ := strings.Cut(strings.TrimSpace(item), ": ")
		switch name {
		case "TGT":
			target = n.read("target", value, 10, 24)
		case "SRC":
			call.setFrom(n.unit(value))
			hasSource = true
		case "NET_STS":
			call.Network, _ = n.network(value, ":", 16)
		case "ENC":
			call.Protection = Encrypted
		case "ALG":
			algorithm = n.read("algorithm", value, 16, 8)
		case "KID":
			call.setKey(p25.Algorithm(algorithm), p25.KeyID(n.read("key ID", value, 16, 16)))
		}
		if name == "Group" && target <= 0xFFFF {
			call.Talkgroup = p25.TalkgroupID(target)
		}
		if name == "Group" || name == "Private" {
			break
		}
	}
	if !hasSource {
		return badLine("it names no source")
	}
	return n.err
}
